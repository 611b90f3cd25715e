import type { Expression } from "../../grammar/index.js";
import { isKeyOfLinqua } from "./own-keys.js";
import { definitionOf, type Key } from "../../compiler/places.js";
import { elementsOf, hasMember, isPlatformFile, sortOf, type Sorted } from "./sorts.js";
import { appending, IN_MEMORY, inQueries, type Scene, type Verdict } from "./suspects.js";
import type { Warning } from "./warning.js";

export const identityKey: Warning = {
  code: "LQ5016",
  name: "identity-key",
  severity: "warning",
  find: inQueries(IN_MEMORY, (scene) =>
    scene.places.keys.filter(({ use }) => use === "equality").map((key) => judge(key, scene)),
  ),
};

const EQUALITY_METHODS = ["equals", "eq", "isEqual", "isEqualTo", "isSame"];
const PLATFORM_VALUES = /^(?:(?:Shared)?ArrayBuffer|DataView|RegExp|URL|URLSearchParams)$/;

interface Suspect {
  readonly part: Expression;
  readonly what: string;
  /** The call that gives a key which is compared by value. */
  readonly conversion: string | undefined;
}

/** A join is judged once, by its left key, and both keys are mended together. */
async function judge(key: Key, scene: Scene): Promise<Verdict | undefined> {
  const { owner } = key;
  if (owner.kind === "Join" && key.value.start >= owner.innerKey.start) return undefined;
  const sides = owner.kind === "Join" ? [owner.outerKey, owner.innerKey] : [key.value];
  const lists = await Promise.all(
    sides.map(async (side) => {
      const found = await Promise.all(scene.doubtfulParts(side, true).map((part) => suspectOf(part, scene)));
      return found.filter((it) => it !== undefined);
    }),
  );
  const suspects = lists.flat();
  const [first] = suspects;
  if (!first || !(await isKeyOfLinqua(key, scene))) return undefined;
  const isResult = owner.kind === "Distinct" && !owner.key;
  const canConvert =
    !isResult &&
    lists.every(({ length }) => length === lists[0]!.length) &&
    suspects.every(({ part, conversion }) => conversion && isWrittenIn(part, sides, scene));
  return {
    at: first.part,
    message: `${first.what} equals only itself as a key, so two that hold the same value never match.`,
    hint: `Use a key that is a primitive, a date, an array or a plain object${first.conversion ? `, such as its '${first.conversion.replace(/^\??\./, "")}'` : ""}.`,
    fix: canConvert && {
      title: "Compare by value",
      edits: suspects.flatMap(({ part, conversion }) => appending(part, conversion!, scene)),
    },
  };
}

/** Not in a `let`, whose other uses would change, nor as a shorthand property. */
function isWrittenIn(part: Expression, sides: readonly Expression[], { places }: Scene): boolean {
  const parent = places.parents.get(part);
  const isShorthand = parent?.kind === "Property" && parent.form === "shorthand";
  return !isShorthand && sides.some(({ start, end }) => start <= part.start && part.end <= end);
}

async function suspectOf(part: Expression, scene: Scene): Promise<Suspect | undefined> {
  const sorted = await sortOf(await scene.typeOf(part));
  if (!sorted) return undefined;
  if (sorted.sort === "array") {
    const [element] = await Promise.all((await elementsOf(sorted)).map(sortOf));
    const inner = element && (await identityOf(element, false, scene));
    return inner && { part, what: inner.what, conversion: undefined };
  }
  const found = await identityOf(sorted, definitionOf(part, scene.template.query).kind === "New", scene);
  return (
    found && { part, what: found.what, conversion: found.call && `${sorted.mayBeAbsent ? "?." : "."}${found.call}` }
  );
}

/** Rows and other objects with no notion of equality are joined by identity on purpose. */
async function identityOf(
  sorted: Sorted,
  isNew: boolean,
  scene: Scene,
): Promise<{ what: string; call?: string } | undefined> {
  const { sort, members } = sorted;
  if (sort === "bytes") return { what: "A typed array", call: "join()" };
  if (sort === "query") return { what: "A query", call: "toArray()" };
  if (sort === "set" || sort === "map") return { what: `A ${sort}` };
  if (sort !== "object") return undefined;
  const [symbol, hasText, ...equalities] = await Promise.all([
    members[0]!.getSymbol(),
    ...["toString", ...EQUALITY_METHODS].map((name) => hasMember(sorted, name)),
  ]);
  const name = symbol && !symbol.name.startsWith("__") ? symbol.name : undefined;
  const isPlatformValue =
    PLATFORM_VALUES.test(name ?? "") && symbol!.declarations.some(({ path }) => isPlatformFile(path));
  const method = EQUALITY_METHODS.find((_, index) => equalities[index]);
  if (!isPlatformValue && !isNew && !(method && (await isMethod(method, sorted, scene)))) return undefined;
  const what = name ? `An instance of '${name}'` : "An object with methods";
  return { what, call: hasText || name === "RegExp" ? "toString()" : undefined };
}

function isMethod(name: string, { members }: Sorted, scene: Scene): Promise<boolean> {
  return scene.typed(async ({ checker }) => {
    const type = await checker.getTypeOfPropertyOfType(members[0]!, name);
    return (await sortOf(type))?.sort === "function";
  });
}
