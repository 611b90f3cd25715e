// The places in a query where a value is put to a use that not every value is fit for: as a condition, or as a key.
import {
  walk,
  type AnalyzedQuery,
  type Call,
  type Clause,
  type Expression,
  type MemberAccess,
  type Node,
  type Ordering,
} from "../grammar/index.js";

/** A call of a method, such as `g.any(…)`. */
export type MethodCall = Call & { readonly callee: MemberAccess };

/** An operand of which only the truth counts. It has no parentheses around it. */
export interface Test {
  readonly value: Expression;
  /** The whole condition. */
  readonly condition: Expression;
  /** Whether it stands under an odd number of `!`. */
  readonly isNegated: boolean;
  /** The clause or the call that is handed this very value, and so could await it. */
  readonly takenBy: Clause | MethodCall | undefined;
}

export interface Key {
  /** It has no parentheses around it. */
  readonly value: Expression;
  readonly use: "order" | "equality";
  readonly owner: Clause | Ordering | MethodCall;
}

export interface Places {
  readonly nodes: readonly Node[];
  readonly parents: ReadonlyMap<Node, Node | undefined>;
  readonly tests: readonly Test[];
  readonly keys: readonly Key[];
}

const words = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

/** Of arrays and of queries. */
export const PREDICATE_METHODS = words(
  `all any count every filter find findIndex findLast findLastIndex first firstOrDefault last lastOrDefault single
  singleOrDefault skipWhile some takeWhile where`,
);
const ORDER_METHODS = words("max maxBy min minBy orderBy orderByDescending thenBy thenByDescending");
const EQUALITY_METHODS = words("aggregateBy countBy distinctBy groupBy toLookup");

export function bare(value: Expression): Expression {
  let inner = value;
  while (inner.kind === "Parenthesized") inner = inner.expression;
  return inner;
}

export function isMethodCall(node: Node | undefined): node is MethodCall {
  return node?.kind === "Call" && node.callee.kind === "Member";
}

/** The operands of `a && b && c`, or of another operator's run. */
export function operandsOf(value: Expression, operator: string): Expression[] {
  const operands: Expression[] = [];
  let rest = value;
  for (; rest.kind === "Binary" && rest.operator === operator; rest = rest.left) operands.push(rest.right);
  return [rest, ...operands.reverse()];
}

/** What `a.b[c].d` starts with. */
export function rootOf(value: Expression): Expression {
  let root = value;
  while ("object" in root || root.kind === "Parenthesized" || root.kind === "Typed")
    root = "object" in root ? root.object : root.expression;
  return root;
}

/** Whether it is a name, a hole or a literal, or a path that starts with one. Reading it does nothing. */
export function isPath(value: Expression): boolean {
  const inner = bare(value);
  if (inner.kind === "Member") return isPath(inner.object);
  if (inner.kind === "Typed") return isPath(inner.expression);
  return ["Identifier", "Hole", "Literal", "Contextual"].includes(inner.kind);
}

/** Whether the syntax alone shows that it is a boolean. */
export function isComparison(value: Expression): boolean {
  const inner = bare(value);
  if (inner.kind === "Unary") return inner.operator === "!";
  return inner.kind === "Binary" && /^(?:[!=]==?|[<>]=?|in|instanceof)$/.test(inner.operator);
}

/** The value of the `let` that declares a name, at any remove. Anything else is itself. */
export function definitionOf(value: Expression, query: AnalyzedQuery): Expression {
  const variable = value.kind === "Identifier" ? query.scopes.variableOf.get(value) : undefined;
  return variable?.clause.kind === "Let" && variable.clause.binding === variable.declaration
    ? definitionOf(bare(variable.clause.value), query)
    : value;
}

/** Whatever they are called on, these give a primitive. */
const PRIMITIVE_METHODS = new Set(
  `charAt endsWith every getDate getDay getFullYear getHours getMonth getTime getUTCDate getUTCFullYear getUTCMonth includes
  indexOf isArray isFinite isInteger isNaN localeCompare some startsWith substring toFixed toISOString toLowerCase toString
  toUpperCase trim`.split(/\s+/),
);

/** Whether the syntax alone shows that it is no object. */
export function isPrimitive(value: Expression): boolean {
  if (value.kind === "Binary") return !["&&", "||", "??", ","].includes(value.operator);
  if (value.kind === "Unary") return value.operator !== "await";
  if (value.kind === "Member") return value.name.name === "length";
  if (value.kind === "Template") return !value.tag;
  if (!isMethodCall(value)) return value.kind === "Literal" || value.kind === "Update";
  const { object, name } = value.callee;
  return PRIMITIVE_METHODS.has(name.name) || (object.kind === "Identifier" && object.name === "Math");
}

/** A key itself or, where it is written out as an array or (if `inObjects`) an object, its members at any depth. */
export function partsOf(key: Expression, query: AnalyzedQuery, inObjects: boolean): Expression[] {
  const value = bare(key);
  const written = definitionOf(value, query);
  const members =
    written.kind === "Array"
      ? written.elements
      : written.kind === "Object" && inObjects
        ? written.properties
        : undefined;
  if (!members) return isPrimitive(written) ? [] : [value];
  return members.flatMap((member) =>
    member.kind === "Spread" || member.kind === "Elision"
      ? []
      : partsOf(member.kind === "Property" ? member.value : member, query, inObjects),
  );
}

/** A query whose text has not changed is not read again. */
const known = new WeakMap<AnalyzedQuery, Places>();

export function placesIn(query: AnalyzedQuery): Places {
  if (!known.has(query)) known.set(query, findPlaces(query));
  return known.get(query)!;
}

function findPlaces({ tree }: AnalyzedQuery): Places {
  const parents = new Map<Node, Node | undefined>();
  const tests: Test[] = [];
  const keys: Key[] = [];
  const inConditions = new Set<Expression>();
  const condition = (whole: Expression, takenBy?: Test["takenBy"]): void => {
    const pending = [{ value: whole, isNegated: false, takenBy }];
    for (const part of pending) {
      const value = bare(part.value);
      if (inConditions.has(value)) continue;
      inConditions.add(value);
      if (value.kind === "Unary" && value.operator === "!")
        pending.push({ value: value.operand, isNegated: !part.isNegated, takenBy: undefined });
      else if (value.kind === "Binary" && (value.operator === "&&" || value.operator === "||"))
        pending.push({ ...part, value: value.left, takenBy: undefined }, { ...part, value: value.right });
      else if (value.kind === "Conditional")
        pending.push({ ...part, value: value.whenTrue }, { ...part, value: value.whenFalse });
      else tests.push({ ...part, value, condition: whole });
    }
  };
  const key = (value: Expression, use: Key["use"], owner: Key["owner"]): number =>
    keys.push({ value: bare(value), use, owner });

  walk(tree, (node, parent) => {
    parents.set(node, parent);
    if (node.kind === "Where" || node.kind === "SliceWhile") condition(node.condition, node);
    else if (node.kind === "Conditional") condition(node.condition);
    else if (node.kind === "Unary" && node.operator === "!") condition(node);
    else if (node.kind === "Call" && node.callee.kind === "Identifier" && node.callee.name === "Boolean") {
      const [given] = node.arguments;
      if (given && given.kind !== "Spread") condition(given);
    } else if (node.kind === "Ordering") key(node.key, "order", node);
    else if (node.kind === "Join") for (const side of [node.outerKey, node.innerKey]) key(side, "equality", node);
    else if (node.kind === "Group") key(node.key, "equality", node);
    else if (node.kind === "Distinct") {
      const clauses = parent?.kind === "Query" ? parent.clauses.slice(0, parent.clauses.indexOf(node)) : [];
      const result = clauses.findLast(({ kind }) => kind === "Select" || kind === "Group");
      const value = node.key ?? (result?.kind === "Select" ? result.value : undefined);
      if (value) key(value, "equality", node);
    } else if (isMethodCall(node)) {
      const [first, second] = node.arguments;
      if (first?.kind !== "Function" || first.body.kind === "Block") return;
      const { name } = node.callee.name;
      if (PREDICATE_METHODS.has(name)) condition(first.body, node);
      else if (ORDER_METHODS.has(name) && !second) key(first.body, "order", node);
      else if (EQUALITY_METHODS.has(name)) key(first.body, "equality", node);
    }
  });
  return { nodes: [...parents.keys()], parents, tests, keys };
}
