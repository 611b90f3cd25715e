import { TypeFlags, type Type } from "typescript/async";
import { removalOf, textOf, triedEdits } from "../../compiler/refactor/edit-query.js";
import { Effect, someIn, type Effects } from "../../compiler/refactor/effects.js";
import { valuesAround } from "../../compiler/refactor/names-to-holes.js";
import { covers, shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import {
  unwrap,
  type Binary,
  type Edit,
  type Expression,
  type FromClause,
  type Node,
  type Query,
  type RangeVariable,
  type WhereClause,
} from "../../grammar/index.js";
import { withEffects } from "../typed/effects/index.js";
import type { TypedFile } from "../typed/typed-file.js";
import { membersOf } from "./query-types.js";
import { fixOf, queriesIn, type Finding, type Warning, type WarningContext } from "./warning.js";

/** A `from` whose rows are then matched with the earlier ones by equality. */
interface Candidate {
  readonly template: Template;
  readonly query: Query;
  readonly from: FromClause;
  readonly where: WhereClause;
  /** The operands of the condition's `&&`. */
  readonly conjuncts: readonly Expression[];
  readonly index: number;
  readonly test: Binary;
  /** The key of the earlier variables, and that of the joined one. */
  readonly keys: readonly [Expression, Expression];
  /** The clauses between `from` and `where`. */
  readonly between: Query["clauses"];
}

/** How a join would compare the keys, next to how the `where` does. */
type Likeness = "same" | "same but for null" | "same but narrows" | "different";

export const preferJoin: Warning = {
  code: "LQ5002",
  name: "prefer-join",
  severity: "warning",
  async find(context) {
    // A database plans the two alike.
    const inMemory = context.sound.filter(({ kind }) => kind === "sync" || kind === "async");
    const candidates = inMemory.flatMap((template) => queriesIn(template).flatMap((it) => candidatesIn(it, template)));
    if (candidates.length === 0) return [];
    const likenesses = await context.withTypes((typed) =>
      Promise.all(
        candidates.map(async (candidate) => {
          const spans = candidate.keys.map((key) => shifted(key, candidate.template.body.start));
          const mayBeAbsent = await Promise.all(candidate.keys.map((key) => isUnproven(key, candidate, typed)));
          return likenessOf(await typed.typesOf(spans), mayBeAbsent, candidate);
        }),
      ),
    );
    const alike = candidates.filter((_, index) => likenesses[index] !== "different");
    const firsts = alike.filter((candidate) => alike.find(({ from }) => from === candidate.from) === candidate);
    const areMovable = await withEffects(context.withTypes, (effects) => firsts.map((it) => onlyReads(it, effects)));
    return firsts.map((candidate, index): Finding => {
      const likeness = likenesses[candidates.indexOf(candidate)];
      return {
        ...shifted(candidate.test, candidate.template.body.start),
        message: "This compares every pair of rows, where a 'join' would look each key up.",
        hint: "Write 'join … on … equals …'.",
        fix: () =>
          likeness === "same but narrows" || !areMovable[index]
            ? undefined
            : fixOf("Convert to 'join'", asJoin(candidate, likeness === "same but for null", context)),
      };
    });
  },
};

function candidatesIn(query: Query, template: Template): Candidate[] {
  const own = template.query.scopes.variables.filter((variable) => variable.query === query);
  const usedIn = (part: Expression): RangeVariable[] =>
    own.filter(({ references }) => references.some((use) => covers(part, use)));
  return query.clauses.flatMap((from, position) => {
    if (from.kind !== "From" || position === 0 || usedIn(from.source).length > 0) return [];
    const isKeyOf = (key: Expression, isWanted: (variable: RangeVariable) => boolean): boolean =>
      usedIn(key).length > 0 && usedIn(key).every(isWanted);
    const later = query.clauses.slice(position + 1);
    const end = later.findIndex(({ kind }) => kind !== "Where" && kind !== "From" && kind !== "Let");
    return later.slice(0, end).flatMap((where, distance) => {
      if (where.kind !== "Where") return [];
      const conjuncts = conjunctsOf(where.condition);
      return conjuncts.flatMap((conjunct, index): Candidate | [] => {
        const test = unwrap(conjunct);
        if (test.kind !== "Binary" || (test.operator !== "===" && test.operator !== "==")) return [];
        const keys = (
          [
            [test.left, test.right],
            [test.right, test.left],
          ] as const
        ).find(
          ([outer, inner]) =>
            isKeyOf(outer, ({ clause }) => clause.start < from.start) &&
            isKeyOf(inner, ({ clause }) => clause === from),
        );
        return keys
          ? { template, query, from, where, conjuncts, index, test, keys, between: later.slice(0, distance) }
          : [];
      });
    });
  });
}

function conjunctsOf(condition: Expression): Expression[] {
  const conjuncts: Expression[] = [];
  let rest = condition;
  for (; rest.kind === "Binary" && rest.operator === "&&"; rest = rest.left) conjuncts.unshift(rest.right);
  return [rest, ...conjuncts];
}

const PRIMITIVES = [TypeFlags.StringLike, TypeFlags.NumberLike, TypeFlags.BigIntLike, TypeFlags.BooleanLike];

/** A join compares dates and objects by value, matches `NaN`, and never matches `null` or `undefined`. */
async function likenessOf(
  types: readonly (Type | undefined)[],
  mayBeAbsent: readonly boolean[],
  { test, keys, template }: Candidate,
): Promise<Likeness> {
  const sides = await Promise.all(types.map(async (type) => (type ? flagsOf(type) : [TypeFlags.Any])));
  const present = sides.flat().filter((flags) => !(flags & TypeFlags.Nullable));
  const kinds = new Set(present.map((flags) => PRIMITIVES.find((primitive) => flags & primitive)));
  const mayBeNaN = kinds.has(TypeFlags.NumberLike) && keys.every((key) => !rootOfPath(key));
  const areNullable = sides.every(
    (side, index) => mayBeAbsent[index] || side.some((flags) => flags & TypeFlags.Nullable),
  );
  if (kinds.has(undefined) || mayBeNaN || (test.operator === "==" && (kinds.size > 1 || areNullable)))
    return "different";
  const isLeanedOn = (key: Expression, side: number): boolean =>
    sides[side]!.length > 1 && template.query.source.text.includes(textOf(template.query, key), test.end);
  return keys.some(isLeanedOn) ? "same but narrows" : areNullable ? "same but for null" : "same";
}

/** Whether a key may be null or undefined though its type does not say so. */
async function isUnproven(key: Expression, { template }: Candidate, typed: TypedFile): Promise<boolean> {
  const { strict, strictNullChecks = strict ?? true } = typed.project.program.getCompilerOptions();
  if (!strictNullChecks) return true;
  const members: number[] = [];
  const restsOnTrust = (node: Node): boolean => {
    if (node.kind === "Member") members.push(template.body.start + node.name.start);
    if (node.kind !== "Identifier")
      return node.kind === "Index" || (node.kind === "Typed" && node.operator !== "satisfies");
    const clause = template.query.scopes.variableOf.get(node)?.clause;
    if (!clause || !("binding" in clause)) return false;
    if (clause.kind === "Let" && someIn(clause.value, restsOnTrust)) return true;
    return clause.kind === "Into" || someIn(clause.binding, ({ kind }) => kind === "ArrayPattern");
  };
  if (someIn(key, restsOnTrust)) return true;
  return (await Promise.all(members.map((at) => typed.declaresName(at)))).includes(false);
}

/** A join reads all its source and each key once, and before the clauses after it have run for any row. */
function onlyReads({ template, query, from, keys }: Candidate, effects: Effects): boolean {
  return (
    keys.every((key) => effects.of(key, template) === Effect.None) &&
    !(effects.of(from, template) & Effect.Endless) &&
    !query.clauses.slice(1).some((clause) => effects.mayAct(clause, template))
  );
}

/** Whether it takes a member of what may not be there. A join reads its keys even where the other side has no row. */
function mayThrow(key: Expression): boolean {
  return someIn(key, (node) => {
    const isRead = (node.kind === "Member" || node.kind === "Index") && !node.optional;
    return isRead && someIn(node.object, ({ kind }) => kind === "Index" || kind === "Typed");
  });
}

/** Of each member of a union. A branded primitive counts as the primitive. */
async function flagsOf(type: Type): Promise<TypeFlags[]> {
  return Promise.all(
    (await membersOf(type)).map(async (member) => {
      const parts = member.isIntersectionType() ? await member.getTypes() : [member];
      return parts.reduce((flags, part) => flags | part.flags, TypeFlags.None);
    }),
  );
}

/** What `a.b.c` starts with. Undefined for anything that is computed. */
function rootOfPath(expression: Expression): Expression | undefined {
  const inner = unwrap(expression);
  if (inner.kind === "Member") return rootOfPath(inner.object);
  return inner.kind === "Identifier" || inner.kind === "Hole" || inner.kind === "Contextual" ? inner : undefined;
}

function asJoin(candidate: Candidate, matchesNull: boolean, context: WarningContext): Edit[] | undefined {
  const { template, from, where, conjuncts, index, keys, between } = candidate;
  const { query } = template;
  const guards = [...between, ...conjuncts.slice(0, index)];
  if (!isFixedSource(candidate, context) || keys.some((key) => mayThrow(key) || mayNeed(key, guards, query)))
    return undefined;

  // A key that is an array matches on `null` too.
  const [left, right] = keys.map((key) => (matchesNull ? `[${textOf(query, key)}]` : textOf(query, key)));
  const [previous, conjunct, next] = [conjuncts[index - 1], conjuncts[index]!, conjuncts[index + 1]];
  const removal = previous
    ? { start: previous.end, end: conjunct.end, text: "" }
    : next
      ? { start: conjunct.start, end: next.start, text: "" }
      : removalOf(where, query);
  const { start, end } = from.keywords[0]!;
  const edits = [
    { start, end, text: "join" },
    { start: from.end, end: from.end, text: ` on ${left} equals ${right}` },
  ];
  const { length } = query.scopes.outsideNames;
  return triedEdits([...edits, removal], template, context.file, ({ scopes }) => scopes.outsideNames.length === length);
}

/** Whether a key may be safe to read only for the rows that pass `guards`, which a join would read it before. */
function mayNeed(
  key: Expression,
  guards: readonly (Expression | Query["clauses"][number])[],
  query: Template["query"],
): boolean {
  const tests = guards.filter(({ kind }) => kind !== "From" && kind !== "Let").map((it) => textOf(query, it));
  const inner = unwrap(key);
  if (tests.length === 0 || inner.kind === "Identifier") return false;
  if (inner.kind !== "Member" || inner.object.kind !== "Identifier") return true;
  // The variable is tested as a whole, or a property of it against a literal, which may tell its kind.
  const name = inner.object.name.replaceAll("$", "\\$");
  const narrows = new RegExp(`(?<![\\w$.])${name}(?![\\w$.])|\\b${name}\\.\\w+\\s*[!=]==?\\s*["']`);
  return tests.some((test) => narrows.test(test));
}

/** A join's source is evaluated when the query is made, and that of a `from` for each row. */
function isFixedSource({ from, template }: Candidate, context: WarningContext): boolean {
  const root = rootOfPath(from.source);
  if (!root) return false;
  const source = unwrap(from.source);
  const isAssigned =
    source.kind === "Member" &&
    new RegExp(`\\.${source.name.name.replaceAll("$", "\\$")}\\s*=(?!=)`).test(context.file.text);
  if (root.kind !== "Identifier" || !template.query.scopes.outsideNames.includes(root)) return !isAssigned;
  return !isAssigned && valuesAround(context)?.isSteady({ name: root.name, at: template, isUsedAsApi: false }) === true;
}
