// The methods of queries and of arrays, inside a query. Either kind of name works on either kind of sequence.
import { aggregate, count, exists, fold, type Aggregate } from "../relations/aggregates.js";
import { element, onlyElement } from "../relations/elements.js";
import { distinct, distinctBy, groupBy } from "../relations/grouping.js";
import { defaultIfEmpty, join } from "../relations/joins.js";
import { toSequence } from "../relations/lists.js";
import { contains } from "../relations/membership.js";
import { indexed, orderBy, orderingsOf, reverse, totallyOrdered } from "../relations/ordering.js";
import { rowCount, skip, slice, take } from "../relations/paging.js";
import { including } from "../relations/rows.js";
import { map, where } from "../relations/sequences.js";
import { setOperation, type SetOperation } from "../relations/sets.js";
import type { Ordering } from "../statement/select.js";
import { spelled, sql, when, type Sql } from "../statement/sql.js";
import { isBlank, NULLISH, presenceOf } from "../values/absence.js";
import { toText } from "../values/arithmetic.js";
import { equal } from "../values/comparisons.js";
import { not, toBoolean } from "../values/conditions.js";
import { literal } from "../values/parameters.js";
import { property } from "../values/properties.js";
import { AFTER_FETCHING, refuse } from "../values/refusal.js";
import { scalar, tuple, type Blank, type Condition, type Scalar, type Sequence, type Value } from "../values/values.js";
import { Arguments } from "./arguments.js";
import { AS_ELEMENT, AS_SEQUENCE, AS_VALUE, asOrder, asQuery } from "./functions.js";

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
    const source = earlier?.source ?? current;
    const keysOf = given.has(0) ? given.lambda(0, asOrder(descending)) : asOrder(descending).ofValue;
    const by = (row: Value): Ordering[] => [...(earlier?.by(row) ?? []), ...keysOf(row)];
    return { ...orderBy(source, by), sorted: { source, by } };
  };
  return [keys, keys, translateCall];
}

const isNullish = (value: Value): Sql =>
  value.kind === "choice"
    ? when(value.condition, isNullish(value.whenTrue), isNullish(value.whenFalse))
    : isBlank(presenceOf(value), NULLISH).sql;

/** In the order in which the first element is the one that `minBy` or `maxBy` gives. */
export function extremeFirst(source: Sequence, given: Arguments, descending: boolean): Sequence {
  const keyOf = given.selector(0);
  return orderBy(source, (row) => {
    const key = keyOf(row);
    return [...orderingsOf(scalar("boolean", isNullish(key)), false), ...orderingsOf(key, descending)];
  });
}

const extremeBy = (descending: boolean): Operator => [
  1,
  1,
  (source, given) => element(extremeFirst(source, given, descending), "empty"),
];

function sliceOfArray(source: Sequence, given: Arguments): Value {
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

function select(source: Sequence, given: Arguments): Value {
  const { rows, apply } = given.indexing(source, AS_ELEMENT);
  return map(rows, apply);
}

function flatten(source: Sequence, given: Arguments): Value {
  const { rows, apply } = given.indexing(source, AS_SEQUENCE);
  const result = given.has(1) ? given.lambda(1, AS_ELEMENT, 2) : (_: Value, inner: Value): Value => inner;
  return join(rows, { inner: apply, result: ([outer], inner) => result(outer!, inner) });
}

function joining(form: "inner" | "left" | "group"): Operator {
  const translateCall = (source: Sequence, given: Arguments): Value => {
    const inner = given.sequence(0);
    const [outerKey, innerKey, result] = [given.selector(1), given.selector(2), given.lambda(3, AS_ELEMENT, 2)];
    const on = (outer: Value, other: Value): Condition => equal(outerKey(outer), innerKey(other), "join");
    if (form !== "group") return join(source, { inner: () => inner, on, left: form === "left", result });
    return map(source, (outer) =>
      result(
        outer,
        where(inner, (other) => on(outer, other)),
      ),
    );
  };
  return [4, 4, translateCall];
}

function grouping(source: Sequence, given: Arguments): Value {
  const groups = groupBy(source, given.selector(0), given.selector(1));
  if (!given.has(2)) return groups;
  const result = given.lambda(2, AS_VALUE, 2);
  return map(groups, (group) => result(property(group, "key"), group));
}

function countBy(source: Sequence, given: Arguments): Value {
  return map(
    groupBy(source, given.selector(0), (row) => row),
    (group) => tuple([property(group, "key"), count(group as Sequence)]),
  );
}

/** As `indexOf` and `lastIndexOf`. */
function finding(name: "min" | "max"): Operator {
  const translateCall = (source: Sequence, given: Arguments): Value => {
    const sought = given.value(0);
    const indexes = map(
      where(indexed(source), ([item]) => equal(item, sought, "strict")),
      ([, index]): Value => index,
    );
    return fold(indexes, (index, { call }) =>
      scalar("integer", sql("coalesce($0, -1)", call(name, [(index as Scalar).sql]))),
    );
  };
  return [1, 1, translateCall];
}

const paging = (name: "skip" | "take"): Operator => [1, 1, (source, given) => slice(name, source, given.value(0))];
const SAME: Operator = [0, 0, asQuery];
const WHERE: Operator = [1, 1, (source, given) => given.filtered(source)];
const ANY_MATCH: Operator = [0, 1, (source, given) => toBoolean(exists(given.filtered(source)))];
const ALL: Operator = [1, 1, (source, given) => toBoolean(not(exists(given.filtered(source, false))))];

const OPERATORS: Readonly<Record<string, Operator>> = {
  where: WHERE,
  filter: WHERE,
  select: [1, 1, select],
  map: [1, 1, select],
  selectMany: [1, 2, flatten],
  flatMap: [1, 1, flatten],
  index: [0, 0, (source) => map(indexed(source), ([row, index]) => tuple([index, row]))],
  leftJoin: joining("left"),
  groupJoin: joining("group"),
  orderBy: sorting(false),
  orderByDescending: sorting(true),
  thenBy: sorting(false, { isTieBreak: true }),
  thenByDescending: sorting(true, { isTieBreak: true }),
  order: sorting(false, { keys: 0 }),
  orderDescending: sorting(true, { keys: 0 }),
  reverse: [0, 0, reverse],
  toReversed: [0, 0, reverse],
  skip: paging("skip"),
  take: paging("take"),
  slice: [0, 2, sliceOfArray],
  distinct: [0, 0, distinct],
  distinctBy: [
    1,
    1,
    (source, given) => ({ ...distinctBy(source, given.selector(0)), distinctOf: map(source, given.selector(0)) }),
  ],
  concat: combining("concat"),
  union: combining("union"),
  intersect: combining("intersect"),
  except: combining("except"),
  groupBy: [1, 3, grouping],
  countBy: [1, 1, countBy],
  defaultIfEmpty: [0, 0, defaultIfEmpty],
  toArray: SAME,
  asQuery: SAME,
  over: [1, 1, (_, given) => given.sequence(0)],
  include: [1, 1, (source, given) => map(source, (row) => including(row, given.value(0)))],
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
  indexOf: finding("min"),
  lastIndexOf: finding("max"),
  join: [0, 1, joinAsText],
};

const MEMBERSHIP = ["includes", "contains", "has"];

export const OPERATOR_NAMES = [...Object.keys(OPERATORS), ...MEMBERSHIP];

const JOIN = joining("inner");
/** What only the library calls. */
const INTERNAL: Readonly<Record<string, Operator>> = { totalOrder: [0, 0, totallyOrdered] };

export const NO_WHILE = "Write 'where'. On sorted rows, a condition on the sort key keeps the same ones.";

const ALTERNATIVES: Readonly<Record<string, string>> = {
  reduce: "Use a nested query with 'sum', 'min', 'max' or 'count'.",
  aggregate: "Use 'sum', 'min', 'max', 'average' or 'count'.",
  takeWhile: NO_WHILE,
  skipWhile: NO_WHILE,
  rightJoin: "Swap the two sides, and use 'leftJoin'.",
  fullJoin: "Use 'leftJoin', and 'concat' the rows of the other side that match nothing.",
  sort: "Use a nested query with 'orderby'.",
  toSorted: "Use a nested query with 'orderby'.",
};

export function callOperator(receiver: Value, given: Arguments): Value {
  const { name } = given;
  if (!OPERATOR_NAMES.includes(name) && !Object.hasOwn(INTERNAL, name)) {
    refuse(
      `'${name}' of a sequence has no translation to SQL.`,
      Object.hasOwn(ALTERNATIVES, name) ? ALTERNATIVES[name] : AFTER_FETCHING,
    );
  }
  // An array's `join` takes a separator, and a query's another sequence.
  const [fewest, most, translateCall] =
    name === "join" && given.length > 1 ? JOIN : (OPERATORS[name] ?? INTERNAL[name] ?? [1, 1]);
  if (given.length < fewest || given.length > most)
    refuse(`'${name}' with these arguments has no translation to SQL.`, AFTER_FETCHING);
  return translateCall ? translateCall(toSequence(receiver), given) : toBoolean(contains(receiver, given.value(0)));
}
