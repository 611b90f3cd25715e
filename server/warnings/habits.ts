// TypeScript says that a member does not exist. Where it is an array's on a query, or the reverse, this says what to write.
import { inFile } from "../../compiler/refactor/edit-query.js";
import { covers, sameSpan, shifted } from "../../compiler/source/spans.js";
import { queryAt } from "../../compiler/templates.js";
import type { Edit, IndexAccess, MemberAccess, Node, Span } from "../../grammar/index.js";
import type { CheckContext, Problem } from "../checks/problem.js";
import type { WithTypes } from "../typed/typed-file.js";
import { isMethodCall } from "../../compiler/places.js";
import { LAZY, READING, words } from "./operators.js";
import { queryKindOf } from "./query-types.js";
import { sharingTypes } from "./shared-types.js";
import { hasMember, sortOf, type Sorted } from "./sorts.js";
import { insert, replace, Scene, type Verdict } from "./suspects.js";

const OPERATORS = new Set([...LAZY, ...READING].filter((name) => !/^(?:include$|join$|over$|thenBy)/.test(name)));
const ARRAY_METHODS = words(
  `at entries every filter find findIndex findLast findLastIndex flat flatMap forEach includes indexOf join keys lastIndexOf
  length map reduce reduceRight slice some sort toReversed toSorted values`,
);
/** An array's method, and the operator that does the same with the same argument. */
const TWINS: readonly (readonly [method: string, operator: string])[] = [
  ["map", "select"],
  ["filter", "where"],
  ["flatMap", "selectMany"],
  ["some", "any"],
  ["every", "all"],
  ["includes", "contains"],
  ["find", "firstOrDefault"],
];

const NO_MEMBER = /^TS(?:2339|2551)$/;
/** A query's own `join` takes four arguments, and a query has no index. */
const OTHER_SLIPS = /^TS(?:2554|7052|7053)$/;
/** What TypeScript says of an operand that is a function. */
const BAD_OPERAND = /^TS(?:2362|2363|2365|2367)$/;
const IMPLICIT_ANY = /^TS(?:7006|7031)$/;

type Advice = Omit<Verdict, "at">;

/** The same problems, but that each slip is explained, and what only follows from one is left out. */
export async function withHabitsNamed(problems: readonly Problem[], context: CheckContext): Promise<Problem[]> {
  const { templates, source: file } = context.checked;
  const slips: Span[] = [];
  const explained = async (problem: Problem, withTypes: WithTypes): Promise<Problem> => {
    const isSuspect = [NO_MEMBER, OTHER_SLIPS, BAD_OPERAND].some((codes) => codes.test(problem.code));
    const template = isSuspect ? (queryAt(templates, problem.start) ?? queryAt(templates, problem.end)) : undefined;
    if (!template) return problem;
    const scene = new Scene(template, { file, withTypes });
    const advice = await adviceOn(shifted(problem, -template.body.start), problem, scene);
    if (!advice) return problem;
    slips.push({ start: problem.start, end: template.end });
    const { message, hint, fix } = advice;
    return { ...problem, message, hint, fix: fix ? { ...fix, edits: inFile(fix.edits, template) } : undefined };
  };
  const named = await sharingTypes(
    context.withTypes,
    problems.map((problem) => (shared) => explained(problem, shared)),
  );
  return named.filter((problem) => !IMPLICIT_ANY.test(problem.code) || !slips.some((slip) => covers(slip, problem)));
}

async function adviceOn(at: Span, { code, message }: Problem, scene: Scene): Promise<Advice | undefined> {
  if (BAD_OPERAND.test(code)) return uncalledOperator(at, scene);
  const isMeant = (node: Node): node is MemberAccess | IndexAccess =>
    node.kind === "Member"
      ? node.name.start === at.start && (NO_MEMBER.test(code) || node.name.name === "join")
      : node.kind === "Index" && node.start === at.start && node.end === at.end;
  const access = scene.places.nodes.find(isMeant);
  if (!access || !mayBeHabit(access, message)) return undefined;
  const type = await scene.typeOf(access.object);
  const receiver = await sortOf(type);
  if (!receiver) return undefined;
  if (receiver.sort !== "query") return access.kind === "Member" ? onCollection(access, receiver, scene) : undefined;
  const kind = await queryKindOf(await type!.getNonNullableType());
  if (kind !== "sync") return undefined;
  const what = (await hasMember(receiver, "key")) ? "A group" : "A query";
  return access.kind === "Member" ? onQuery(access, receiver, what, scene) : byIndex(access, what, scene);
}

/** `g.count > 1` */
async function uncalledOperator(at: Span, scene: Scene): Promise<Advice | undefined> {
  const marked = scene.places.nodes.findLast((node) => sameSpan(node, at));
  const member = (marked?.kind === "Binary" ? [marked.left, marked.right] : [marked]).find(
    (node): node is MemberAccess => node?.kind === "Member" && /^(?:average|count|max|min|sum)$/.test(node.name.name),
  );
  if (!member || (await sortOf(await scene.typeOf(member.object)))?.sort !== "query") return undefined;
  const call = `${member.name.name}()`;
  const message = `A query's '${member.name.name}' is not a property, but a method.`;
  return { message, hint: `Write '${call}'.`, fix: using(call, insert(member.end, "()")) };
}

/** Most missing members are only half typed, and a keystroke should not wait for their types. */
function mayBeHabit(access: MemberAccess | IndexAccess, message: string): boolean {
  if (access.kind === "Index") return true;
  const name = lowered(access.name.name);
  if (OPERATORS.has(name) || ARRAY_METHODS.has(name) || ["size", "has", "containsKey"].includes(name)) return true;
  return message.includes("'Grouping<") && !["key", ...OPERATORS].some((member) => member.startsWith(name));
}

/** The call of a member, and the name of the member that is read from its result. */
function useOf(member: MemberAccess, { places }: Scene): { count?: number; end: number; next?: string } {
  const parent = places.parents.get(member);
  if (!isMethodCall(parent) || parent.callee !== member) return { end: member.end };
  const after = places.parents.get(parent);
  const next = after?.kind === "Member" ? after.name.name : after?.kind === "Index" ? "at" : undefined;
  return { count: parent.arguments.length, end: parent.end, next };
}

/** C# writes `Sum` and `Count`. */
const lowered = (name: string): string => name.charAt(0).toLowerCase() + name.slice(1);
const using = (name: string, ...edits: Edit[]): Advice["fix"] => ({ title: `Use '${name}'`, edits });

async function onQuery(member: MemberAccess, query: Sorted, what: string, scene: Scene): Promise<Advice | undefined> {
  const name = lowered(member.name.name);
  const { count, next } = useOf(member, scene);
  const message = `${what} is not an array, so it has no '${member.name.name}'${name === "join" ? " that makes a text" : ""}.`;
  if (name === "length" || name === "size" || (name === "count" && count === undefined)) {
    const fix = using("count()", replace(member.name, count === undefined ? "count()" : "count"));
    return { message, hint: "Write 'count()'.", fix };
  }
  const operator = TWINS.find(([method]) => method === name)?.[1];
  if (operator && count === 1 && !ARRAY_METHODS.has(next ?? ""))
    return {
      message,
      hint: `Its operator for that is '${operator}'.`,
      fix: using(operator, replace(member.name, operator)),
    };
  if (ARRAY_METHODS.has(name)) {
    if (name === "join" && (count ?? 0) > 1) return undefined;
    const fix = using("toArray()", replace(member.name, `toArray().${name}`));
    return { message, hint: `Read it into one first: 'toArray().${name}'.`, fix };
  }
  return what === "A group" ? ofRows(member, query, scene) : undefined;
}

/** `g.town`, by the habit of SQL. */
async function ofRows(member: MemberAccess, { members }: Sorted, scene: Scene): Promise<Advice | undefined> {
  const { name } = member.name;
  const [group] = members;
  const [key, row] = group?.isTypeReference()
    ? await scene.typed(({ checker }) => checker.getTypeArguments(group))
    : [];
  const has = async (type: typeof key): Promise<boolean> => {
    const sorted = await sortOf(type);
    return sorted?.sort === "object" && hasMember(sorted, name);
  };
  const [inKey, inRow] = await Promise.all([has(key), has(row)]);
  if (!inKey && !inRow) return undefined;
  const own = scene.text(member.object);
  const variable = member.object.kind === "Identifier" && scene.template.query.scopes.variableOf.get(member.object);
  const clause = variable
    ? variable.query.clauses.findLast((it) => it.kind === "Group" && it.end <= variable.clause.start)
    : undefined;
  const isKey = clause?.kind === "Group" && clause.key.kind === "Member" && clause.key.name.name === name;
  const path = isKey ? "key" : inKey ? `key.${name}` : undefined;
  return {
    message: `'${own}' is a group of rows, so it has no '${name}' of its own.`,
    hint: path
      ? `Write '${own}.${path}'.`
      : `Read it from the rows, as in '${own}.first().${name}' or '${own}.max((row) => row.${name})'.`,
    fix: path !== undefined && using(path, replace(member.name, path)),
  };
}

function byIndex(access: IndexAccess, what: string, scene: Scene): Advice | undefined {
  const { object, index } = access;
  if (index.kind === "Literal" && typeof index.value !== "number") return undefined;
  const call = scene.text(index) === "0" ? "first()" : `elementAt(${scene.text(index)})`;
  const edit = replace({ start: object.end, end: access.end }, `${access.optional ? "?." : "."}${call}`);
  return {
    message: `${what} is not an array, so it cannot be indexed.`,
    hint: `Write '${call}'.`,
    fix: using(call, edit),
  };
}

const COLLECTIONS: Partial<Record<Sorted["sort"], readonly [what: string, size: string, contains: string]>> = {
  array: ["An array", "length", "includes"],
  bytes: ["A typed array", "length", "includes"],
  string: ["A string", "length", "includes"],
  set: ["A set", "size", "has"],
  map: ["A map", "size", "has"],
};

function onCollection(member: MemberAccess, { sort, mayBeAbsent }: Sorted, scene: Scene): Advice | undefined {
  const [what, size, contains] = COLLECTIONS[sort] ?? [];
  if (!what || !size || !contains) return undefined;
  const name = lowered(member.name.name);
  const { count, end, next } = useOf(member, scene);
  if (["count", "length", "size"].includes(name) && !count) {
    const fix = using(size, replace({ start: member.name.start, end }, size));
    return { message: `${what} has no '${member.name.name}'.`, hint: `Write '${size}'.`, fix };
  }
  const isBorrowed = (sort === "set" || sort === "map") && name !== "includes" && ARRAY_METHODS.has(name);
  if (isBorrowed) {
    const edits = [insert(member.object.start, "[..."), insert(member.object.end, "]")];
    const fix = !mayBeAbsent && { title: "Spread it into an array", edits };
    return {
      message: `${what} is not an array, so it has no '${name}'.`,
      hint: "Spread it into one: '[...items]'.",
      fix,
    };
  }
  const asksForMember = ["contains", "containsKey", "includes", "has"].includes(name);
  if (!asksForMember && (!OPERATORS.has(name) || sort === "string")) return undefined;
  const message = `${what} is not a query, so it has no '${member.name.name}'.`;
  const twin = sort === "array" && count === 1 && !OPERATORS.has(next ?? "") && TWINS.find(([, it]) => it === name);
  const method = asksForMember ? contains : twin && twin[0];
  if (method)
    return { message, hint: `Its method for that is '${method}'.`, fix: using(method, replace(member.name, method)) };

  const { text } = scene.template.query.source;
  let item = "x";
  for (let suffix = 2; new RegExp(`\\b${item}\\b`).test(text); suffix++) item = `x${suffix}`;
  const edits = [
    insert(member.object.start, `(from ${item} in `),
    replace({ start: member.object.end, end: member.end }, `${mayBeAbsent ? " ?? []" : ""} select ${item}).${name}`),
  ];
  return {
    message,
    hint: `Make it one, with a nested query or with 'from(…)': '(from ${item} in … select ${item}).${name}(…)'.`,
    fix: { title: "Make it a query", edits },
  };
}
