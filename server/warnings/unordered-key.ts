import { TypeFlags, type Type } from "typescript/async";
import type { Expression } from "../../grammar/index.js";
import { isKeyOfLinqua } from "./own-keys.js";
import { isMethodCall, isPath, rootOf, type Key } from "../../compiler/places.js";
import { elementsOf, hasMember, sortOf, type Sorted } from "./sorts.js";
import { IN_MEMORY, inQueries, replace, type Scene, type Verdict } from "./suspects.js";
import type { Warning } from "./warning.js";

export const unorderedKey: Warning = {
  code: "LQ5011",
  name: "unordered-key",
  severity: "warning",
  find: inQueries(IN_MEMORY, (scene) =>
    scene.places.keys
      .filter(({ use, owner }) => use === "order" && !(owner.kind === "Ordering" && owner.comparer))
      .flatMap((key) => scene.doubtfulParts(key.value, false).map((part) => judge(part, key, scene))),
  ),
};

const MOST_DEPTH = 3;

async function judge(part: Expression, key: Key, scene: Scene): Promise<Verdict | undefined> {
  const sorted = await sortOf(await scene.typeOf(part));
  if (!sorted || !(await hasNoOrder(sorted, scene, 0)) || !(await isKeyOfLinqua(key, scene))) return undefined;
  // A function has a warning of its own, whether it is an outside one or a method.
  if (sorted.sort === "function" && isPath(part) && (rootOf(part).kind === "Hole" || part.kind === "Member"))
    return undefined;
  const comparer = isMethodCall(key.owner) ? "pass a comparer after the key" : "give a comparer with 'using'";
  return {
    at: part,
    message: `${scene.named(part, "This key")} is ${DESCRIPTIONS[sorted.sort] ?? `a ${sorted.sort}`}, which has no order, so the query throws when it runs.`,
    hint: `Order by its members, or ${comparer}.`,
    fix: asSeveralKeys(part, key, scene),
  };
}

const DESCRIPTIONS: Readonly<Record<string, string>> = {
  object: "an object",
  array: "an array of objects",
  bytes: "a typed array",
};

async function hasNoOrder(sorted: Sorted, scene: Scene, depth: number): Promise<boolean> {
  if (sorted.sort === "array") {
    const elements = depth < MOST_DEPTH ? await Promise.all((await elementsOf(sorted)).map(sortOf)) : [];
    const answers = await Promise.all(elements.map((it) => it !== undefined && hasNoOrder(it, scene, depth + 1)));
    return answers.length > 0 && answers.every(Boolean);
  }
  if (sorted.sort !== "object") return ["symbol", "query", "bytes", "set", "map", "function"].includes(sorted.sort);
  const answers = await Promise.all(sorted.members.map((member) => mayHaveOrder(member, sorted, scene)));
  return !answers.includes(true);
}

/** It has if its `valueOf` gives a number, and may have if a primitive or an array fits its type, as one fits `{}`. */
function mayHaveOrder(type: Type, sorted: Sorted, scene: Scene): Promise<boolean> {
  return scene.typed(async ({ checker }) => {
    const own = { ...sorted, members: [type] };
    if (await hasMember(own, "valueOf")) {
      const [signature] = (await (await checker.getTypeOfPropertyOfType(type, "valueOf"))?.getCallSignatures()) ?? [];
      const result = await signature?.getReturnType();
      return !result || !(result.flags & (TypeFlags.StringLike | TypeFlags.Never | TypeFlags.Object));
    }
    const primitives = await Promise.all([checker.getStringType(), checker.getNumberType()]);
    const fits = await Promise.all(primitives.map((primitive) => checker.isTypeAssignableTo(primitive, type)));
    return fits.includes(true) || /^(?:Iterable|ArrayLike)$/.test((await type.getSymbol())?.name ?? "");
  });
}

/** `orderby { a, b }` as `orderby a, b`. */
function asSeveralKeys(part: Expression, { value, owner }: Key, scene: Scene): Verdict["fix"] {
  if (part !== value || part.kind !== "Object" || owner.kind !== "Ordering") return undefined;
  const values = part.properties.flatMap((it) =>
    it.kind === "Property" && it.value.kind !== "Function" ? it.value : [],
  );
  const hasComment = scene.template.query.comments.some(({ start }) => owner.start < start && start < owner.end);
  if (values.length === 0 || values.length < part.properties.length || hasComment) return undefined;
  const keys = values.map((it) => scene.text(it) + (owner.descending ? " descending" : ""));
  return { title: "Order by each member in turn", edits: [replace(owner, keys.join(", "))] };
}
