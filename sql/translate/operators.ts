// The methods of queries and of arrays, inside a query. Either kind of name works on either kind of sequence.
import type { ExpressionNode } from "../../runtime/providers/index.js";
import type { SetOperation } from "../recipe.js";
import { aggregate, count, exists, fold, type Aggregate } from "../relations/aggregates.js";
import { element, onlyElement } from "../relations/elements.js";
import { distinct, groupBy } from "../relations/grouping.js";
import { defaultIfEmpty, selectMany } from "../relations/joins.js";
import { contains, toSequence } from "../relations/lists.js";
import { map, orderBy, orderingsOf, reverse, skip, take, where } from "../relations/sequences.js";
import { setOperation } from "../relations/sets.js";
import type { Ordering } from "../statement/select.js";
import { spelled, sql, when, type Sql } from "../statement/sql.js";
import { isBlank, NULLISH, presenceOf } from "../values/absence.js";
import { toText } from "../values/arithmetic.js";
import { not, toBoolean } from "../values/conditions.js";
import { constant, type Outside } from "../values/outside.js";
import { literal } from "../values/parameters.js";
import { AFTER_FETCHING, at, refuse } from "../values/refusal.js";
import { isAny, isNumber, scalar, type Blank, type Sequence, type Value } from "../values/values.js";
import { bind } from "./bindings.js";
import type { CallNode } from "./calls.js";
import { rowCount } from "./captured.js";
import { sourceOf } from "./clauses.js";
import { translate } from "./expressions.js";
import { test } from "./logic.js";
import { blamed, type Scope } from "./scope.js";

/** The arguments of one call, each read as what the operator takes it for. */
class Arguments {
  constructor(
    private readonly name: string,
    private readonly nodes: readonly ExpressionNode[],
    private readonly scope: Scope,
  ) {}

  has(position: number): boolean {
    return position < this.nodes.length;
  }

  value(position: number): Value {
    return translate(this.nodes[position]!, this.scope);
  }

  sequence(position: number): Sequence {
    return sourceOf(this.nodes[position]!, this.scope);
  }

  /** A number that is the same for every row. */
  number(position: number): Outside {
    const value = this.value(position);
    if (isAny(value)) return constant(1);
    if (value.kind === "scalar" && value.outside && isNumber(value.type)) return value.outside;
    return this.reject(
      position,
      `'${this.name}' needs a number that is the same for every row.`,
      "Use a literal or a hole.",
    );
  }

  lambda<Result>(position: number, read: (body: ExpressionNode, scope: Scope) => Result): (element: Value) => Result {
    const node = this.nodes[position]!;
    if (node.kind !== "lambda") {
      const what = node.kind === "opaque" ? node.description : "a function from outside the query";
      this.reject(position, `SQL cannot run ${what}.`, "Write an arrow function here, whose body is one expression.");
    }
    const [parameter, index] = node.parameters;
    if (index) at(index, this.scope.text, () => refuse("Rows of a database have no index.", AFTER_FETCHING));
    return (element) => read(node.body, parameter ? bind(parameter, element, this.scope) : this.scope);
  }

  /** The identity, if it is left out. */
  selector(position: number): (element: Value) => Value {
    return this.has(position) ? this.lambda(position, translate) : (element) => element;
  }

  filtered(source: Sequence): Sequence {
    return this.has(0) ? where(source, this.lambda(0, test)) : source;
  }

  reject(position: number, message: string, hint: string): never {
    return at(this.nodes[position]!, this.scope.text, () => refuse(message, hint));
  }
}

/** The fewest and the most arguments, and the translation. */
type Operator = readonly [number, number, (source: Sequence, given: Arguments) => Value];

const aggregating = (name: Aggregate): Operator => [
  0,
  1,
  (source, given) => aggregate(name, map(source, given.selector(0))),
];
const combining = (name: SetOperation): Operator => [
  1,
  1,
  (source, given) => setOperation(name, source, given.sequence(0)),
];
const first = (ifEmpty: Blank): Operator => [0, 1, (source, given) => element(given.filtered(source), ifEmpty)];
const last = (ifEmpty: Blank): Operator => [0, 1, (source, given) => element(reverse(given.filtered(source)), ifEmpty)];
const single = (ifEmpty: Blank): Operator => [0, 1, (source, given) => onlyElement(given.filtered(source), ifEmpty)];
const isNegative = (index: number): boolean => index < 0;

function elementAt(ifEmpty: Blank, fromEnd = false): Operator {
  const translateCall = (source: Sequence, given: Arguments): Value => {
    const index = given.number(0);
    if (!index.ask(isNegative)) return element(skip(source, rowCount(index)), ifEmpty);
    if (!fromEnd) return element(take(source, sql("0")), ifEmpty);
    return element(skip(reverse(source), rowCount(index.derive((back) => -back - 1, "fromEnd"))), ifEmpty);
  };
  return [1, 1, translateCall];
}

function sorting(descending: boolean, { keys = 1, isTieBreak = false } = {}): Operator {
  const translateCall = (current: Sequence, given: Arguments): Value => {
    const earlier = isTieBreak
      ? (current.sorted ?? refuse("'thenBy' must follow 'orderBy' directly.", "Add the key to the 'orderby' clause."))
      : undefined;
    const [source, keyOf] = [earlier?.source ?? current, given.selector(0)];
    const by = (row: Value): Ordering[] => [...(earlier?.by(row) ?? []), ...orderingsOf(keyOf(row), descending)];
    return { ...orderBy(source, by), sorted: { source, by } };
  };
  return [keys, keys, translateCall];
}

const isNullish = (value: Value): Sql =>
  value.kind === "choice"
    ? when(value.condition, isNullish(value.whenTrue), isNullish(value.whenFalse))
    : isBlank(presenceOf(value), NULLISH).sql;

function extremeBy(descending: boolean): Operator {
  const translateCall = (source: Sequence, given: Arguments): Value => {
    const keyOf = given.selector(0);
    const by = (row: Value): Ordering[] => {
      const key = keyOf(row);
      return [...orderingsOf(scalar("boolean", isNullish(key)), false), ...orderingsOf(key, descending)];
    };
    return element(orderBy(source, by), "empty");
  };
  return [1, 1, translateCall];
}

function slice(source: Sequence, given: Arguments): Value {
  const [start, end] = [0, 1].map((position) => {
    const bound = given.has(position) ? given.number(position) : undefined;
    if (bound?.ask(isNegative))
      given.reject(position, "SQL cannot count rows from the end.", "Sort the other way, and take from the start.");
    return bound && rowCount(bound);
  });
  const head = end ? take(source, end) : source;
  return start ? skip(head, start) : head;
}

function joinAsText(source: Sequence, given: Arguments): Value {
  const separator = toText(given.has(0) ? given.value(0) : literal(","));
  return fold(source, (item, { call }) => {
    const text = when(isNullish(item), literal("").sql, toText(item));
    return scalar("string", sql("coalesce($0, '')", call(spelled("joinText"), [text, separator], true)));
  });
}

const WHERE: Operator = [1, 1, (source, given) => given.filtered(source)];
const SELECT: Operator = [1, 1, (source, given) => map(source, given.selector(0))];
const SELECT_MANY: Operator = [1, 1, (source, given) => selectMany(source, given.lambda(0, sourceOf))];
const ANY_MATCH: Operator = [0, 1, (source, given) => toBoolean(exists(given.filtered(source)))];
const ALL: Operator = [
  1,
  1,
  (source, given) =>
    toBoolean(
      not(
        exists(
          where(
            source,
            given.lambda(0, (body, scope) => not(test(body, scope))),
          ),
        ),
      ),
    ),
];

const OPERATORS: Readonly<Record<string, Operator>> = {
  where: WHERE,
  filter: WHERE,
  select: SELECT,
  map: SELECT,
  selectMany: SELECT_MANY,
  flatMap: SELECT_MANY,
  orderBy: sorting(false),
  orderByDescending: sorting(true),
  thenBy: sorting(false, { isTieBreak: true }),
  thenByDescending: sorting(true, { isTieBreak: true }),
  order: sorting(false, { keys: 0 }),
  orderDescending: sorting(true, { keys: 0 }),
  reverse: [0, 0, reverse],
  toReversed: [0, 0, reverse],
  skip: [1, 1, (source, given) => skip(source, rowCount(given.number(0)))],
  take: [1, 1, (source, given) => take(source, rowCount(given.number(0)))],
  slice: [0, 2, slice],
  distinct: [0, 0, distinct],
  concat: combining("concat"),
  union: combining("union"),
  intersect: combining("intersect"),
  except: combining("except"),
  groupBy: [1, 2, (source, given) => groupBy(source, given.selector(0), given.selector(1))],
  defaultIfEmpty: [0, 0, defaultIfEmpty],
  toArray: [0, 0, ({ open, members }) => ({ kind: "sequence", open, members })],
  count: [0, 1, (source, given) => count(given.filtered(source))],
  any: ANY_MATCH,
  some: ANY_MATCH,
  all: ALL,
  every: ALL,
  sum: aggregating("sum"),
  min: aggregating("min"),
  max: aggregating("max"),
  average: aggregating("average"),
  minBy: extremeBy(false),
  maxBy: extremeBy(true),
  first: first("empty"),
  firstOrDefault: first("undefined"),
  find: first("undefined"),
  last: last("empty"),
  lastOrDefault: last("undefined"),
  findLast: last("undefined"),
  single: single("empty"),
  singleOrDefault: single("undefined"),
  elementAt: elementAt("empty"),
  elementAtOrDefault: elementAt("undefined"),
  at: elementAt("undefined", true),
  join: [0, 1, joinAsText],
};

const MEMBERSHIP = ["includes", "contains", "has"];

export const OPERATOR_NAMES = [...Object.keys(OPERATORS), ...MEMBERSHIP];

const ALTERNATIVES: Readonly<Record<string, string>> = {
  reduce: "Use a nested query with 'sum', 'min', 'max' or 'count'.",
  aggregate: "Use 'sum', 'min', 'max', 'average' or 'count'.",
  sort: "Use a nested query with 'orderby'.",
  toSorted: "Use a nested query with 'orderby'.",
};

export function callOperator(receiver: Value, name: string, node: CallNode, scope: Scope): Value {
  const nodes = node.arguments.filter((argument) => argument.kind !== "spread");
  const given = new Arguments(name, nodes, scope);
  if (!OPERATOR_NAMES.includes(name)) {
    refuse(
      `'${name}' of a sequence has no translation to SQL.`,
      Object.hasOwn(ALTERNATIVES, name) ? ALTERNATIVES[name] : AFTER_FETCHING,
    );
  }
  const [fewest, most, translateCall] = OPERATORS[name] ?? [1, 1];
  if (nodes.length < node.arguments.length || nodes.length < fewest || nodes.length > most) {
    refuse(`'${name}' with these arguments has no translation to SQL.`, AFTER_FETCHING);
  }
  if (!translateCall) return toBoolean(contains(receiver, given.value(0)));
  const result = translateCall(toSequence(receiver), given);
  return result.kind === "sequence" ? blamed(node, scope, result) : result;
}
