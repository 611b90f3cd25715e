import { TypeFlags } from "typescript/async";
import { covers } from "../../compiler/source/spans.js";
import type { Expression, Identifier } from "../../grammar/index.js";
import { bare, isMethodCall, isPath, rootOf, type Key } from "../../compiler/places.js";
import { hasMember, sortOf, type Sorted } from "./sorts.js";
import { ANY_TAG, inQueries, insert, replace, type Scene, type Verdict } from "./suspects.js";
import type { Warning } from "./warning.js";

export const constantKey: Warning = {
  code: "LQ5010",
  name: "constant-key",
  severity: "warning",
  find: inQueries(ANY_TAG, (scene) =>
    scene.places.keys.map((key) => (isSuspect(key, scene) ? judge(key, scene) : negatedText(key, scene))),
  ),
};

const EFFECTS: Readonly<Record<string, string>> = {
  Ordering: "it sorts nothing",
  Group: "all rows fall into one group",
  Distinct: "only the first row is kept",
  Join: "either every pair of rows matches or none does",
};

const NAMES_PROPERTY = /attr|by|col|dimension|field|group|key|member|prop/i;

function isConstant(value: Expression, scene: Scene): boolean {
  const inner = bare(value);
  if (inner.kind === "Unary" && inner.operator === "-") return isConstant(inner.operand, scene);
  if (!isPath(inner)) return false;
  const query = scene.queryAround(inner);
  return !scene.template.query.scopes.variables.some(
    (variable) => variable.query === query && variable.references.some((use) => covers(inner, use)),
  );
}

/** `orderby 0`, `group p by 1` and a join with one fixed side are how those things are said on purpose. */
function isSuspect({ value, owner }: Key, scene: Scene): boolean {
  if (isMethodCall(owner) || (owner.kind === "Distinct" && !owner.key) || !isConstant(value, scene)) return false;
  if (owner.kind === "Join") return isConstant(owner.outerKey, scene) && isConstant(owner.innerKey, scene);
  // A nested query may label its one group with a value of the outer row.
  const root = rootOf(value);
  if (owner.kind !== "Ordering" && root.kind === "Identifier" && scene.template.query.scopes.variableOf.has(root))
    return false;
  if (value.kind !== "Literal" || typeof value.value === "string") return scene.text(value) !== "undefined";
  return owner.kind === "Ordering" && !owner.comparer && typeof value.value === "number" && value.value > 0;
}

async function judge({ value, owner }: Key, scene: Scene): Promise<Verdict | undefined> {
  const type = await scene.typeOf(value);
  const bound = type?.isTypeParameter() ? await type.getConstraint() : type;
  const key: Sorted | undefined = bound?.isIndexType()
    ? { sort: "string", members: [], mayBeAbsent: false }
    : await sortOf(type);
  const variables = scene.variablesAt(value);
  const message = `This key is the same for every row, so ${EFFECTS[owner.kind]}.`;
  const only = variables.length === 1 ? variables[0] : undefined;
  const example = variables[0]?.name ?? "row";
  if (key?.sort === "function") {
    const fix = only && { title: `Call it with '${only.name}'`, edits: [insert(value.end, `(${only.name})`)] };
    return { at: value, message, hint: `It is a function. Call it, as in '${scene.text(value)}(${example})'.`, fix };
  }
  if (key?.sort !== "string") {
    const hint = `Write what to sort by, as in '${example}.name'.`;
    return owner.kind === "Ordering" && !owner.comparer ? { at: value, message, hint } : undefined;
  }

  const names = key.members.flatMap((member) => (member.isStringLiteralType() ? member.value : []));
  const holders = await holdersOf(names, variables, scene);
  // Such as `group p by "all"`.
  if (owner.kind !== "Ordering" && names.length > 0 && holders.length === 0) return undefined;
  const written = scene.text(value);
  const isAnyString = key.members.some(({ flags }) => flags & TypeFlags.String);
  // Any text may label one group, so only its name can tell that a property was meant.
  if (owner.kind === "Group" && isAnyString && !NAMES_PROPERTY.test(written)) return undefined;
  const holder = names.length === 0 ? only : holders.length === 1 ? holders[0] : undefined;
  const { name } = holder ?? { name: example };
  const isWide = isAnyString && scene.context.file.dialect.types;
  const read =
    value.kind === "Literal" && /^[A-Za-z_$][\w$]*$/.test(names[0] ?? "")
      ? `${name}.${names[0]}`
      : `${name}[${written}${isWide ? ` as keyof typeof ${name}` : ""}]`;
  return {
    at: value,
    message,
    hint: `A string is a value, not the name of a property. To read that property, write '${name}[${written}]'.`,
    fix: holder && { title: `Read the property of '${name}'`, edits: [replace(value, read)] },
  };
}

async function holdersOf(names: readonly string[], variables: Identifier[], scene: Scene): Promise<Identifier[]> {
  const holds = async (row: Sorted | undefined): Promise<boolean> =>
    row !== undefined && (await Promise.all(names.map((name) => hasMember(row, name)))).every(Boolean);
  const answers = await Promise.all(variables.map(async (it) => holds(await sortOf(await scene.typeOf(it)))));
  return variables.filter((_, index) => answers[index]);
}

/** `orderby -p.name`, by the habit of numbers. */
function negatedText({ value, owner }: Key, scene: Scene): Promise<Verdict | undefined> | undefined {
  if (owner.kind !== "Ordering" || value.kind !== "Unary" || value.operator !== "-") return undefined;
  const isPlain = owner.key === value && owner.end === value.end;
  const edits = [replace({ start: value.start, end: value.start + 1 }, ""), insert(value.end, " descending")];
  const verdict = {
    at: value,
    message: "The negative of a text is NaN, unless the text is a number, so this key sorts nothing.",
    hint: "Write 'descending' after the key. For digits, write '-Number(…)'.",
    fix: isPlain && { title: "Use 'descending'", edits },
  };
  return scene
    .typeOf(value.operand)
    .then(async (type) => ((await sortOf(type))?.sort === "string" ? verdict : undefined));
}
