// The library's public face: each operator's types, documentation and argument checks. The work is in operators/.
import { callback, entrySelectors, identity, optionalCallback, rowCount, unary, wholeNumber } from "./arguments.js";
import { INSPECT, Made, READING, showHeld, STEP, type Inspection } from "./inspect.js";
import type { Buckets } from "./keys/buckets.js";
import { equal } from "./keys/equality.js";
import { toCompare } from "./keys/order.js";
import { Concatenation, Union, zip } from "./operators/combining.js";
import { Folds } from "./operators/folds.js";
import { fullJoin } from "./operators/full-join.js";
import { groupsBy } from "./operators/groups.js";
import { bucketsOf, matcher, ordering, orUnmatched, shuffle, sorted, type Ordering } from "./operators/keyed.js";
import { flatten, Projection, select, skip, take, where } from "./operators/projecting.js";
import {
  addEntry,
  Average,
  Count,
  Extreme,
  noRows,
  outOfRange,
  Pick,
  predicateAndDefault,
  Sum,
  sumOfArray,
  type Reducer,
} from "./operators/reducers.js";
import * as steps from "./operators/steps.js";
import { caster, typePredicate } from "./operators/type-tests.js";
import { ArrayPlan, buffered, collect, forEach, PLAN, planOf, pulled, type Plan } from "./plan.js";
import { open } from "./reading.js";
import type { Aggregated, Comparer, ElementOf, Mean, Narrowed, NoInfer, Tested, Total, TypeTest } from "./types.js";

/** What a query is called that was made of rows in memory, such as the matches of a `groupJoin`. */
const HELD = "rows";

/**
 * A lazy sequence. Nothing is read until it is enumerated, and each enumeration reads its sources afresh.
 * @example
 * from([1, 2, 3]).where((n) => n > 1).select((n) => n * 10) // [20, 30]
 */
export class Query<out T> extends Made implements Iterable<T> {
  /** @internal */
  declare readonly [PLAN]: Plan<T>;

  /** @internal */
  constructor(plan: Plan<T>, step = "from(…)", before?: Made) {
    super(step, before);
    this[PLAN] = plan;
  }

  [Symbol.iterator](): Iterator<T> {
    return this[PLAN].rows(Infinity)[Symbol.iterator]();
  }

  /**
   * Keeps the elements for which the predicate is truthy. A type guard narrows them.
   * @example
   * from([1, 2, 3, 4]).where((n) => n % 2 === 0) // [2, 4]
   */
  where<U extends T>(predicate: (element: T, index: number) => element is U): Query<U>;
  where(predicate: (element: T, index: number) => unknown): Query<T>;
  where(predicate: (element: T, index: number) => unknown): Query<T> {
    return derived(this, "where", where(this[PLAN], callback(predicate, "where")));
  }

  /**
   * Turns each element into another.
   * @example
   * from(["a", "b"]).select((letter, index) => letter + index) // ["a0", "b1"]
   */
  select<R>(selector: (element: T, index: number) => R): Query<R> {
    return derived(this, "select", select(this[PLAN], callback(selector, "select")));
  }

  /**
   * Turns each element into a sequence, and gives the elements of them all. `result` sees each with its origin.
   * @example
   * from(["ab", "c"]).selectMany((word) => word, (word, letter) => word + letter) // ["aba", "abb", "cc"]
   */
  selectMany<S extends Iterable<unknown>>(selector: (element: T, index: number) => S): Query<ElementOf<S>>;
  selectMany<S extends Iterable<unknown>, R>(
    selector: (element: T, index: number) => S,
    result: (outer: T, inner: ElementOf<S>) => R,
  ): Query<R>;
  selectMany(
    selector: (element: T, index: number) => Iterable<any>,
    result = (_outer: T, inner: any): any => inner,
  ): Query<any> {
    callback(selector, "selectMany");
    return derived(
      this,
      "selectMany",
      flatten(this[PLAN], () => selector, callback(result, "selectMany")),
    );
  }

  /**
   * Keeps the instances of a class, or the values for which `typeof` gives a word.
   * @example
   * from([1, "a", null, 2]).ofType("number") // [1, 2]
   */
  ofType<Test extends TypeTest>(type: Test): Query<Narrowed<T, Tested<Test>>> {
    return derived(this, "ofType", this.where(typePredicate(type, "ofType"))[PLAN]) as Query<any>;
  }

  /**
   * Changes the elements' type. Given a class or a `typeof` word, it throws at an element that is something else.
   * @example
   * from<unknown>([1, 2]).cast("number").sum() // 3
   */
  cast<Test extends TypeTest>(type: Test): Query<Tested<Test>>;
  cast<U>(): Query<U>;
  cast(type?: TypeTest): Query<any> {
    return derived(this, "cast", this.select(caster(type))[PLAN]);
  }

  /**
   * Pairs each element with its position.
   * @example
   * from(["a", "b"]).index() // [[0, "a"], [1, "b"]]
   */
  index(): Query<[index: number, element: T]> {
    return derived(this, "index", this.select((element, index): [number, T] => [index, element])[PLAN]);
  }

  /**
   * Pairs each element with those of `inner` that have an equal key. A `null` or `undefined` key matches nothing.
   * @example
   * from([1, 2, 3]).join(["a", "bb", "c"], (n) => n, (word) => word.length, (n, word) => n + word) // ["1a", "1c", "2bb"]
   */
  join<S extends Iterable<unknown>, R>(
    inner: S,
    outerKey: (outer: T) => unknown,
    innerKey: (inner: ElementOf<S>) => unknown,
    result: (outer: T, inner: ElementOf<S>) => R,
  ): Query<R> {
    return derived(this, "join", joined(this, inner, outerKey, innerKey, result, identity, "join"));
  }

  /**
   * Like `join`, but an element that matches nothing is paired with `undefined`.
   * @example
   * from([1, 3]).leftJoin(["a"], (n) => n, (word) => word.length, (n, word) => [n, word]) // [[1, "a"], [3, undefined]]
   */
  leftJoin<S extends Iterable<unknown>, R>(
    inner: S,
    outerKey: (outer: T) => unknown,
    innerKey: (inner: ElementOf<S>) => unknown,
    result: (outer: T, inner: ElementOf<S> | undefined) => R,
  ): Query<R> {
    return derived(this, "leftJoin", joined(this, inner, outerKey, innerKey, result, orUnmatched, "leftJoin"));
  }

  /**
   * Like `join`, but in the order of `inner`, whose elements are paired with `undefined` if they match nothing.
   * @example
   * from([1]).rightJoin(["a", "bb"], (n) => n, (word) => word.length, (n, word) => [n, word]) // [[1, "a"], [undefined, "bb"]]
   */
  rightJoin<S extends Iterable<unknown>, R>(
    inner: S,
    outerKey: (outer: T) => unknown,
    innerKey: (inner: ElementOf<S>) => unknown,
    result: (outer: T | undefined, inner: ElementOf<S>) => R,
  ): Query<R> {
    callback(result, "rightJoin");
    return derived(
      this,
      "rightJoin",
      joined(inner, this, innerKey, outerKey, (right, left) => result(left, right), orUnmatched, "rightJoin"),
    );
  }

  /**
   * Like `leftJoin`, and then gives the elements of `inner` that matched nothing, each paired with `undefined`.
   * @example
   * from([1, 3]).fullJoin(["a", "bb"], (n) => n, (word) => word.length, (n, word) => [n, word]) // [[1, "a"], [3, undefined], [undefined, "bb"]]
   */
  fullJoin<S extends Iterable<unknown>, R>(
    inner: S,
    outerKey: (outer: T) => unknown,
    innerKey: (inner: ElementOf<S>) => unknown,
    result: (outer: T | undefined, inner: ElementOf<S> | undefined) => R,
  ): Query<R> {
    for (const f of [outerKey, innerKey, result]) callback(f, "fullJoin");
    return derived(
      this,
      "fullJoin",
      fullJoin(this[PLAN], planOf(inner as Iterable<any>, "fullJoin"), outerKey, innerKey, result),
    );
  }

  /**
   * Pairs each element with the sequence, perhaps empty, of the elements of `inner` that have an equal key.
   * @example
   * from([1, 3]).groupJoin(["a", "b"], (n) => n, (word) => word.length, (n, words) => words.count()) // [2, 0]
   */
  groupJoin<S extends Iterable<unknown>, R>(
    inner: S,
    outerKey: (outer: T) => unknown,
    innerKey: (inner: ElementOf<S>) => unknown,
    result: (outer: T, matches: Query<ElementOf<S>>) => R,
  ): Query<R> {
    return derived(
      this,
      "groupJoin",
      joined(
        this,
        inner,
        outerKey,
        innerKey,
        result,
        (rows) => [arrayQuery(rows.length > 1 ? rows : [...rows])],
        "groupJoin",
      ),
    );
  }

  /**
   * Sorts by a key, keeping the order of ties. `null` and `undefined` come first, then `NaN`.
   * @example
   * from(["ccc", "a", "bb"]).orderBy((word) => word.length) // ["a", "bb", "ccc"]
   */
  orderBy<Key = any>(key: (element: T) => Key, comparer?: Comparer<NoInfer<Key>>): OrderedQuery<T> {
    return new OrderedQuery(this[PLAN], [ordering(key, comparer, 1, "orderBy")], this);
  }

  /**
   * Sorts by a key, greatest first, keeping the order of ties.
   * @example
   * from(["a", "bb", "c"]).orderByDescending((word) => word.length) // ["bb", "a", "c"]
   */
  orderByDescending<Key = any>(key: (element: T) => Key, comparer?: Comparer<NoInfer<Key>>): OrderedQuery<T> {
    return new OrderedQuery(this[PLAN], [ordering(key, comparer, -1, "orderByDescending")], this);
  }

  /**
   * Sorts by the elements themselves.
   * @example
   * from([10, 9, 1]).order() // [1, 9, 10]
   */
  order(comparer?: Comparer<T>): OrderedQuery<T> {
    return new OrderedQuery(this[PLAN], [ordering(identity, comparer, 1, "order")], this);
  }

  /**
   * Sorts by the elements themselves, greatest first.
   * @example
   * from([9, 10, 1]).orderDescending() // [10, 9, 1]
   */
  orderDescending(comparer?: Comparer<T>): OrderedQuery<T> {
    return new OrderedQuery(this[PLAN], [ordering(identity, comparer, -1, "orderDescending")], this);
  }

  /**
   * Gives the elements last to first.
   * @example
   * from([1, 2, 3]).reverse() // [3, 2, 1]
   */
  reverse(): Query<T> {
    return derived(
      this,
      "reverse",
      buffered(() => this.toArray().reverse()),
    );
  }

  /**
   * Gives the elements in a random order, a new one for each enumeration. It uses `Math.random`.
   * @example
   * from([1, 2, 3]).shuffle().order() // [1, 2, 3]
   */
  shuffle(): Query<T> {
    return derived(
      this,
      "shuffle",
      buffered(() => shuffle(this.toArray())),
    );
  }

  /**
   * Groups the elements, or what `element` makes of them, by a key. Groups come in first-seen order.
   * @example
   * from(["a", "bb", "c"]).groupBy((word) => word.length).select((g) => [g.key, g.count()]) // [[1, 2], [2, 1]]
   */
  groupBy<Key>(key: (element: T) => Key): Query<Grouping<Key, T>>;
  groupBy<Key, E>(key: (element: T) => Key, element: (element: T) => E): Query<Grouping<Key, E>>;
  groupBy<Key, E, R>(
    key: (element: T) => Key,
    element: (element: T) => E,
    result: (key: Key, group: Query<E>) => R,
  ): Query<R>;
  groupBy(
    key: (element: T) => unknown,
    element: (element: T) => unknown = identity,
    result?: (key: any, group: Query<any>) => unknown,
  ): Query<unknown> {
    for (const f of [key, element]) callback(f, "groupBy");
    const groups = derived(
      this,
      "groupBy",
      buffered(() => groupsBy(this[PLAN], key, element, (key, rows) => new Grouping(key, rows))),
    );
    return optionalCallback(result, "groupBy")
      ? derived(this, "groupBy", groups.select((group) => result!(group.key, group))[PLAN])
      : groups;
  }

  /**
   * Counts the elements with each key, in first-seen order.
   * @example
   * from(["a", "bb", "c"]).countBy((word) => word.length) // [[1, 2], [2, 1]]
   */
  countBy<Key>(key: (element: T) => Key): Query<[key: Key, count: number]> {
    return derived(this, "countBy", this.aggregateBy(callback(key, "countBy"), 0, (count) => count + 1)[PLAN]);
  }

  /**
   * Folds the elements with each key, without keeping them. A `seed` that is a function makes each key's own.
   * @example
   * from(["a", "bb", "c"]).aggregateBy((word) => word.length, "", (all, word) => all + word) // [[1, "ac"], [2, "bb"]]
   */
  aggregateBy<Key, A>(
    key: (element: T) => Key,
    seed: A | ((key: Key) => A),
    fold: (accumulator: A, element: T) => A,
  ): Query<[key: Key, value: A]> {
    for (const f of [key, fold]) callback(f, "aggregateBy");
    return derived(
      this,
      "aggregateBy",
      buffered(() => {
        const folds = new Folds<Key, A>(seed);
        forEach(this[PLAN], (element) => {
          const entry = folds.entry(key(element));
          entry[1] = fold(entry[1], element);
        });
        return folds.entries;
      }),
    );
  }

  /**
   * Gives the first `count` elements, and reads no further. After a sort, only so many are kept in memory.
   * @example
   * from([1, 2, 3]).take(2) // [1, 2]
   */
  take(count: number): Query<T> {
    return derived(this, "take", take(this[PLAN], rowCount(count, "take")));
  }

  /**
   * Gives the last `count` elements.
   * @example
   * from([1, 2, 3]).takeLast(2) // [2, 3]
   */
  takeLast(count: number): Query<T> {
    const kept = rowCount(count, "takeLast");
    return stepped(this, "takeLast", () => steps.takeLast(kept));
  }

  /**
   * Gives elements until the predicate first fails.
   * @example
   * from([1, 2, 3, 1]).takeWhile((n) => n < 3) // [1, 2]
   */
  takeWhile<U extends T>(predicate: (element: T, index: number) => element is U): Query<U>;
  takeWhile(predicate: (element: T, index: number) => unknown): Query<T>;
  takeWhile(predicate: (element: T, index: number) => unknown): Query<T> {
    return stepped(this, "takeWhile", steps.takeWhile<T>, callback(predicate, "takeWhile"));
  }

  /**
   * Leaves out the first `count` elements.
   * @example
   * from([1, 2, 3]).skip(2) // [3]
   */
  skip(count: number): Query<T> {
    return derived(this, "skip", skip(this[PLAN], rowCount(count, "skip")));
  }

  /**
   * Leaves out the last `count` elements.
   * @example
   * from([1, 2, 3]).skipLast(2) // [1]
   */
  skipLast(count: number): Query<T> {
    const skipped = rowCount(count, "skipLast");
    return stepped(this, "skipLast", () => steps.skipLast(skipped));
  }

  /**
   * Leaves out elements until the predicate first fails.
   * @example
   * from([1, 2, 3, 1]).skipWhile((n) => n < 3) // [3, 1]
   */
  skipWhile(predicate: (element: T, index: number) => unknown): Query<T> {
    return stepped(this, "skipWhile", steps.skipWhile<T>, callback(predicate, "skipWhile"));
  }

  /**
   * Splits the elements into arrays of `size`. The last may be shorter.
   * @example
   * from([1, 2, 3]).chunk(2) // [[1, 2], [3]]
   */
  chunk(size: number): Query<T[]> {
    wholeNumber(size, 1, "chunk");
    return stepped(this, "chunk", () => steps.chunk(size));
  }

  /**
   * Gives these elements, then those of `other`.
   * @example
   * from([1, 2]).concat([3]) // [1, 2, 3]
   */
  concat<U = T>(other: Iterable<U>): Query<T | U> {
    return derived(this, "concat", new Concatenation<T | U>([this[PLAN], planOf(other, "concat")]));
  }

  /**
   * Adds an element at the end.
   * @example
   * from([1, 2]).append(3) // [1, 2, 3]
   */
  append<U = T>(element: U): Query<T | U> {
    return derived(this, "append", this.concat([element])[PLAN]);
  }

  /**
   * Adds an element at the start.
   * @example
   * from([1, 2]).prepend(0) // [0, 1, 2]
   */
  prepend<U = T>(element: U): Query<T | U> {
    return derived(this, "prepend", arrayQuery([element]).concat(this)[PLAN]);
  }

  /**
   * Gives the elements or, if there are none, one default value.
   * @example
   * empty<number>().defaultIfEmpty(0) // [0]
   */
  defaultIfEmpty(): Query<T | undefined>;
  defaultIfEmpty<D = T>(defaultValue: D): Query<T | D>;
  defaultIfEmpty(defaultValue?: unknown): Query<unknown> {
    return stepped(this, "defaultIfEmpty", () => steps.defaultIfEmpty(defaultValue));
  }

  /**
   * Combines the elements at the same position in two or three sequences, until the shortest ends.
   * @example
   * from([1, 2, 3]).zip(["a", "b"]) // [[1, "a"], [2, "b"]]
   */
  zip<U>(second: Iterable<U>): Query<[T, U]>;
  zip<U, R>(second: Iterable<U>, result: (first: T, second: U) => R): Query<R>;
  zip<U, V>(second: Iterable<U>, third: Iterable<V>): Query<[T, U, V]>;
  zip(
    second: Iterable<unknown>,
    last: Iterable<unknown> | ((first: T, second: any) => unknown) = (a, b) => [a, b],
  ): Query<unknown> {
    if (typeof last !== "function")
      return derived(this, "zip", this.zip(second).zip(last, (pair, third) => [...pair, third])[PLAN]);
    return derived(this, "zip", zip(this[PLAN], planOf(second, "zip"), last));
  }

  /**
   * Leaves out repeats. Dates, plain objects and arrays are compared by value.
   * @example
   * from([{ x: 1 }, { x: 1 }, { x: 2 }]).distinct() // [{ x: 1 }, { x: 2 }]
   */
  distinct(): Query<T> {
    return stepped(this, "distinct", steps.distinct<T>);
  }

  /**
   * Keeps the first element with each key.
   * @example
   * from(["a", "bb", "c"]).distinctBy((word) => word.length) // ["a", "bb"]
   */
  distinctBy(key: (element: T) => unknown): Query<T> {
    return stepped(this, "distinctBy", steps.distinct<T>, unary(key, "distinctBy"));
  }

  /**
   * Gives the distinct elements of both sequences.
   * @example
   * from([1, 2]).union([2, 3]) // [1, 2, 3]
   */
  union<U = T>(other: Iterable<U>): Query<T | U> {
    return derived(this, "union", new Union<T | U>(this[PLAN], planOf(other, "union")));
  }

  /**
   * Gives the first element with each key in both sequences.
   * @example
   * from(["a"]).unionBy(["b", "cc"], (word) => word.length) // ["a", "cc"]
   */
  unionBy<U = T>(other: Iterable<U>, key: (element: T | U) => unknown): Query<T | U> {
    return derived(
      this,
      "unionBy",
      this.concat(new Query(planOf(other, "unionBy"))).distinctBy(callback(key, "unionBy"))[PLAN],
    );
  }

  /**
   * Gives the distinct elements that are also in `other`.
   * @example
   * from([1, 2, 2, 3]).intersect([2, 3, 4]) // [2, 3]
   */
  intersect(other: Iterable<T>): Query<T> {
    return against(this, other, identity, steps.intersect, "intersect");
  }

  /**
   * Gives the first element with each key that is among `keys`.
   * @example
   * from(["a", "bb", "c"]).intersectBy([1], (word) => word.length) // ["a"]
   */
  intersectBy<Key>(keys: Iterable<Key>, key: (element: T) => Key): Query<T> {
    return against(this, keys, key, steps.intersect, "intersectBy");
  }

  /**
   * Gives the distinct elements that are not in `other`.
   * @example
   * from([1, 1, 2, 3]).except([2]) // [1, 3]
   */
  except(other: Iterable<T>): Query<T> {
    return against(this, other, identity, steps.distinct, "except");
  }

  /**
   * Gives the first element with each key that is not among `keys`.
   * @example
   * from(["a", "bb", "c"]).exceptBy([2], (word) => word.length) // ["a"]
   */
  exceptBy<Key>(keys: Iterable<Key>, key: (element: T) => Key): Query<T> {
    return against(this, keys, key, steps.distinct, "exceptBy");
  }

  /**
   * Applies an operator of your own. If it returns an iterator, as a generator function does, the result is a query
   * that calls it again for each enumeration. Any other result is returned as it is.
   * @example
   * from([1, 2]).pipe(function* (numbers) { for (const n of numbers) yield* [n, n]; }).take(3) // [1, 1, 2]
   */
  pipe<R>(operator: (source: this) => R): Piped<R> {
    return piped(this, callback(operator, "pipe")) as Piped<R>;
  }

  /**
   * Counts the elements, or those that pass a predicate.
   * @example
   * from([1, 2, 3]).count((n) => n > 1) // 2
   */
  count(predicate?: (element: T) => unknown): number {
    const plan = filtered(this, predicate, "count");
    return plan instanceof ArrayPlan ? (plan.size ?? plan.array.length) : reduce(plan, new Count());
  }

  /**
   * Adds up the elements, or a value of each, skipping `null` and `undefined`. The sum of nothing is 0.
   * @example
   * from([{ price: 2 }, { price: null }, { price: 3 }]).sum((item) => item.price) // 5
   */
  sum(this: Iterable<number | null | undefined>): number;
  sum(this: Iterable<bigint | null | undefined>): bigint | 0;
  sum<V extends number | bigint | null | undefined = number>(selector: (element: T) => V): Total<V>;
  sum(selector?: (element: T) => unknown): unknown {
    optionalCallback(selector, "sum");
    const plan = this[PLAN];
    // With the selector handed on as it is, the engine can inline it and the loop into the caller.
    if (plan instanceof ArrayPlan) return sumOfArray(plan.array, selector);
    if (plan instanceof Projection && !plan.selector && plan.source instanceof ArrayPlan)
      return sumOfArray(plan.source.array, selector, plan.predicate);
    return reduce(plan, new Sum("sum", selector));
  }

  /**
   * The mean of the elements, or of a value of each, skipping `null` and `undefined`. Throws if there is no element.
   * @example
   * from([1, null, 2]).average() // 1.5
   */
  average(this: Iterable<number | bigint | null | undefined>): Mean<T>;
  average<V extends number | bigint | null | undefined>(selector: (element: T) => V): Mean<V>;
  average(selector?: (element: T) => unknown): unknown {
    return reduce(this[PLAN], new Average("average", optionalCallback(selector, "average")));
  }

  /**
   * The least element, or the least of a value of each, skipping `null` and `undefined`. Throws if there is no element.
   * @example
   * from(["ccc", "a"]).min((word) => word.length) // 1
   */
  min(this: Iterable<{}>): T;
  min(): Aggregated<T>;
  min(selector: undefined, comparer: Comparer<NonNullable<T>>): Aggregated<T>;
  min<V = any>(selector: (element: T) => NonNullable<V>, comparer?: Comparer<NoInfer<NonNullable<V>>>): V;
  min<V = any>(selector: (element: T) => V, comparer?: Comparer<NoInfer<NonNullable<V>>>): Aggregated<V>;
  min(selector?: (element: T) => unknown, comparer?: Comparer<any>): unknown {
    return reduce(mapped(this, selector, "min"), new Extreme(toCompare(comparer, "min"), 1, "min"));
  }

  /**
   * The greatest element, or the greatest of a value of each, skipping `null` and `undefined`. Throws if there is no
   * element.
   * @example
   * from([1, null, 3]).max() // 3
   */
  max(this: Iterable<{}>): T;
  max(): Aggregated<T>;
  max(selector: undefined, comparer: Comparer<NonNullable<T>>): Aggregated<T>;
  max<V = any>(selector: (element: T) => NonNullable<V>, comparer?: Comparer<NoInfer<NonNullable<V>>>): V;
  max<V = any>(selector: (element: T) => V, comparer?: Comparer<NoInfer<NonNullable<V>>>): Aggregated<V>;
  max(selector?: (element: T) => unknown, comparer?: Comparer<any>): unknown {
    return reduce(mapped(this, selector, "max"), new Extreme(toCompare(comparer, "max"), -1, "max"));
  }

  /**
   * The first element with the least key that is not `null` or `undefined`. Throws if there is no element.
   * @example
   * from(["ccc", "a", "b"]).minBy((word) => word.length) // "a"
   */
  minBy<Key = any>(key: (element: T) => Key, comparer?: Comparer<NoInfer<NonNullable<Key>>>): T {
    return extremeBy(this, key, comparer, 1, "minBy");
  }

  /**
   * The first element with the greatest key that is not `null` or `undefined`. Throws if there is no element.
   * @example
   * from(["a", "bb", "cc"]).maxBy((word) => word.length) // "bb"
   */
  maxBy<Key = any>(key: (element: T) => Key, comparer?: Comparer<NoInfer<NonNullable<Key>>>): T {
    return extremeBy(this, key, comparer, -1, "maxBy");
  }

  /**
   * Folds the elements into one value. Without a seed it starts from the first element, and throws if there is none.
   * @example
   * from([1, 2, 3]).aggregate("", (text, n) => text + n) // "123"
   */
  aggregate(fold: (accumulator: T, element: T) => T): T;
  aggregate<A>(seed: A, fold: (accumulator: A, element: T) => A): A;
  aggregate<A, R>(seed: A, fold: (accumulator: A, element: T) => A, result: (accumulator: A) => R): R;
  aggregate(...args: any[]): unknown {
    let started = args.length > 1;
    const [seed, fold, result = identity] = started ? args : [undefined, ...args];
    for (const f of [fold, result]) callback(f, "aggregate");
    let accumulator = seed;
    forEach(this[PLAN], (element) => {
      accumulator = started ? fold(accumulator, element) : element;
      started = true;
    });
    if (!started) throw noRows("aggregate");
    return result(accumulator);
  }

  /**
   * Whether there is any element, or any that passes a predicate. It reads no further than the first.
   * @example
   * from([1, 2, 3]).any((n) => n > 2) // true
   */
  any(predicate?: (element: T) => unknown): boolean {
    return pick(this, predicate, 1, "any").count > 0;
  }

  /**
   * Whether every element passes a predicate, as all of none do.
   * @example
   * from([1, 2, 3]).all((n) => n > 2) // false
   */
  all(predicate: (element: T) => unknown): boolean {
    callback(predicate, "all");
    return !this.any((element) => !predicate(element));
  }

  /**
   * Whether an element equals `value`. Dates, plain objects and arrays are compared by value.
   * @example
   * from([[1, 2], [3, 4]]).contains([3, 4]) // true
   */
  contains(value: T): boolean {
    return this.any((element) => equal(element, value));
  }

  /**
   * Whether both sequences have equal elements in the same order.
   * @example
   * from([1, 2]).sequenceEqual(new Set([1, 2])) // true
   */
  sequenceEqual(other: Iterable<T>): boolean {
    const others = new Query(planOf(other, "sequenceEqual"));
    return this.append(steps.STOP).zip(others.append(steps.STOP), equal).all(identity);
  }

  /**
   * The first element, or the first that passes a predicate. Throws if there is none.
   * @example
   * from([1, 2, 3]).first((n) => n > 1) // 2
   */
  first<U extends T>(predicate: (element: T) => element is U): U;
  first(predicate?: (element: T) => unknown): T;
  first(predicate?: (element: T) => unknown): T {
    return pick(this, predicate, 1, "first").result();
  }

  /**
   * Like `first`, but gives `undefined` or a default value if there is none.
   * @example
   * from([1, 2, 3]).firstOrDefault((n) => n > 5) // undefined
   */
  firstOrDefault<U extends T>(predicate: (element: T) => element is U): U | undefined;
  firstOrDefault(predicate?: (element: T) => unknown): T | undefined;
  firstOrDefault<D = T>(predicate: (element: T) => unknown, defaultValue: D): T | D;
  firstOrDefault(defaultValue: T): T;
  firstOrDefault(first?: unknown, second?: unknown): unknown {
    const [predicate, defaultValue] = predicateAndDefault(first, second);
    return pick(this, predicate, 1, "firstOrDefault").orElse(defaultValue);
  }

  /**
   * The last element, or the last that passes a predicate. Throws if there is none.
   * @example
   * from([1, 2, 3]).last((n) => n < 3) // 2
   */
  last<U extends T>(predicate: (element: T) => element is U): U;
  last(predicate?: (element: T) => unknown): T;
  last(predicate?: (element: T) => unknown): T {
    return pick(this, predicate, Infinity, "last").result();
  }

  /**
   * Like `last`, but gives `undefined` or a default value if there is none.
   * @example
   * from([1, 2, 3]).lastOrDefault((n) => n > 5, 0) // 0
   */
  lastOrDefault<U extends T>(predicate: (element: T) => element is U): U | undefined;
  lastOrDefault(predicate?: (element: T) => unknown): T | undefined;
  lastOrDefault<D = T>(predicate: (element: T) => unknown, defaultValue: D): T | D;
  lastOrDefault(defaultValue: T): T;
  lastOrDefault(first?: unknown, second?: unknown): unknown {
    const [predicate, defaultValue] = predicateAndDefault(first, second);
    return pick(this, predicate, Infinity, "lastOrDefault").orElse(defaultValue);
  }

  /**
   * The only element, or the only one that passes a predicate. Throws if there is none, or more than one.
   * @example
   * from([1, 2, 3]).single((n) => n > 2) // 3
   */
  single<U extends T>(predicate: (element: T) => element is U): U;
  single(predicate?: (element: T) => unknown): T;
  single(predicate?: (element: T) => unknown): T {
    return pick(this, predicate, 2, "single").only().result();
  }

  /**
   * Like `single`, but gives `undefined` or a default value if there is none. It still throws at more than one.
   * @example
   * from([1, 2, 3]).singleOrDefault((n) => n > 5) // undefined
   */
  singleOrDefault<U extends T>(predicate: (element: T) => element is U): U | undefined;
  singleOrDefault(predicate?: (element: T) => unknown): T | undefined;
  singleOrDefault<D = T>(predicate: (element: T) => unknown, defaultValue: D): T | D;
  singleOrDefault(defaultValue: T): T;
  singleOrDefault(first?: unknown, second?: unknown): unknown {
    const [predicate, defaultValue] = predicateAndDefault(first, second);
    return pick(this, predicate, 2, "singleOrDefault").only().orElse(defaultValue);
  }

  /**
   * The element at a position, counted from 0. Throws if there is none.
   * @example
   * from(["a", "b"]).elementAt(1) // "b"
   */
  elementAt(index: number): T {
    const found = at(this, index, "elementAt");
    if (!found) throw outOfRange(index);
    return found.result();
  }

  /**
   * The element at a position, or `undefined` if there is none.
   * @example
   * from(["a", "b"]).elementAtOrDefault(2) // undefined
   */
  elementAtOrDefault(index: number): T | undefined {
    return at(this, index, "elementAtOrDefault")?.result();
  }

  /**
   * Reads the elements into a new array.
   * @example
   * from("abc").toArray() // ["a", "b", "c"]
   */
  toArray(): T[] {
    return collect(this[PLAN]);
  }

  /**
   * Reads the elements into a `Set`, which compares objects by identity.
   * @example
   * from([1, 2, 1]).toSet() // new Set([1, 2])
   */
  toSet(): Set<T> {
    const set = new Set<T>();
    forEach(this[PLAN], (element) => set.add(element));
    return set;
  }

  /**
   * Reads the elements into a `Map`. Without arguments they must be `[key, value]` pairs. Throws at a duplicate key.
   * @example
   * from(["a", "bb"]).toMap((word) => word, (word) => word.length) // new Map([["a", 1], ["bb", 2]])
   */
  toMap<Key, V>(this: Iterable<readonly [Key, V]>): Map<Key, V>;
  toMap<Key>(key: (element: T) => Key): Map<Key, T>;
  toMap<Key, V>(key: (element: T) => Key, value: (element: T) => V): Map<Key, V>;
  toMap(key?: (element: T) => unknown, value?: (element: T) => unknown): Map<unknown, unknown> {
    const [keyOf, valueOf] = entrySelectors(key, value);
    const map = new Map();
    forEach(this[PLAN], (element) => addEntry(map, keyOf(element), valueOf(element)));
    return map;
  }

  /**
   * Groups the elements now, for look-up by key.
   * @example
   * from(["a", "bb", "c"]).toLookup((word) => word.length).get(1) // ["a", "c"]
   */
  toLookup<Key>(key: (element: T) => Key): Lookup<Key, T>;
  toLookup<Key, E>(key: (element: T) => Key, element: (element: T) => E): Lookup<Key, E>;
  toLookup(key: (element: T) => unknown, element: (element: T) => unknown = identity): Lookup<unknown, unknown> {
    return new Lookup(bucketsOf(this[PLAN], callback(key, "toLookup"), callback(element, "toLookup")));
  }

  /**
   * Makes `JSON.stringify` write a query as an array, and a group as `{ key, items }`.
   * @example
   * JSON.stringify(from([1, 2])) // "[1,2]"
   */
  toJSON(): unknown {
    return this.toArray();
  }

  /** @internal */
  override [INSPECT](...inspection: Inspection): unknown {
    if (this[STEP] === HELD) return showHeld("Query", this.toArray(), READING, inspection);
    return super[INSPECT](...inspection);
  }
}

/** A sorted query, whose ties can be sorted by further keys. */
export class OrderedQuery<out T> extends Query<T> {
  /** @internal */
  constructor(
    /** @internal */ private readonly unsorted: Plan<T>,
    /** @internal */ private readonly orderings: readonly Ordering<T>[],
    before: Made,
  ) {
    super(sorted(unsorted, orderings), orderings.at(-1)!.operator, before);
  }

  /**
   * Sorts the ties of the earlier keys by another.
   * @example
   * from(["b", "cc", "a"]).orderBy((word) => word.length).thenBy((word) => word) // ["a", "b", "cc"]
   */
  thenBy<Key = any>(key: (element: T) => Key, comparer?: Comparer<NoInfer<Key>>): OrderedQuery<T> {
    return new OrderedQuery(this.unsorted, [...this.orderings, ordering(key, comparer, 1, "thenBy")], this);
  }

  /**
   * Sorts the ties of the earlier keys by another, greatest first.
   * @example
   * from(["a", "cc", "b"]).orderBy((word) => word.length).thenByDescending((word) => word) // ["b", "a", "cc"]
   */
  thenByDescending<Key = any>(key: (element: T) => Key, comparer?: Comparer<NoInfer<Key>>): OrderedQuery<T> {
    return new OrderedQuery(this.unsorted, [...this.orderings, ordering(key, comparer, -1, "thenByDescending")], this);
  }
}

/** The elements that share a key. */
export class Grouping<out Key, out T> extends Query<T> {
  /** The key that the group's elements share. */
  declare readonly key: Key;

  /** @internal */
  constructor(key: Key, rows: ArrayPlan<T>) {
    super(rows, "group");
    this.key = key;
  }

  override toJSON(): { key: Key; items: T[] } {
    return { key: this.key, items: this.toArray() };
  }

  /** @internal */
  override [INSPECT](...inspection: Inspection): unknown {
    return showHeld("Grouping", this.toJSON(), READING, inspection);
  }
}

/** Groups that have been read, and can be found by key. */
export class Lookup<out Key, out T> extends Query<Grouping<Key, T>> {
  /** @internal */
  constructor(/** @internal */ private readonly buckets: Buckets<Key, T>) {
    super(new ArrayPlan(groupsOf(buckets)), "lookup");
  }

  /** The number of keys. */
  get size(): number {
    return this.buckets.keys.length;
  }

  /**
   * The elements with a key. There are none for a key that was not seen.
   * @example
   * from(["a"]).toLookup((word) => word.length).get(5) // []
   */
  get(key: Key): Query<T> {
    return arrayQuery(this.buckets.rows(this.buckets.find(key)));
  }

  /**
   * Whether any element has the key.
   * @example
   * from(["a"]).toLookup((word) => word.length).has(1) // true
   */
  has(key: Key): boolean {
    return this.buckets.find(key) >= 0;
  }

  /** @internal */
  override [INSPECT](...inspection: Inspection): unknown {
    const { buckets } = this;
    const groups = buckets.keys.map((key, bucket) => ({ key, items: buckets.rows(bucket) }));
    return showHeld("Lookup", groups, `.get(key), ${READING}`, inspection);
  }
}

/** What `pipe` makes of an operator's result. */
export type Piped<R> = R extends IterableIterator<infer U> ? Query<U> : R;

export function arrayQuery<T>(rows: readonly T[]): Query<T> {
  return new Query(new ArrayPlan(rows), HELD);
}

export function groupAt<Key, T>(buckets: Buckets<Key, T>, bucket: number): Grouping<Key, T> {
  return new Grouping(buckets.keys[bucket]!, new ArrayPlan(buckets.rows(bucket)));
}

export function groupsOf<Key, T>(buckets: Buckets<Key, T>): Grouping<Key, T>[] {
  return buckets.keys.map((key, bucket) => new Grouping(key, new ArrayPlan(buckets.rows(bucket))));
}

function piped<Q extends Made>(source: Q, operator: (source: Q) => any): unknown {
  let unread = operator(source);
  if (typeof unread?.next !== "function" || !unread[Symbol.iterator]) return unread;
  return derived(
    source,
    "pipe",
    pulled(() => {
      const iterator = unread ?? operator(source);
      unread = undefined;
      return open(iterator, "pipe");
    }),
  );
}

function derived<R>(source: Made, operator: string, plan: Plan<R>): Query<R> {
  return new Query(plan, operator, source);
}

function stepped<T, R>(
  source: Query<T>,
  operator: string,
  start: () => steps.Step<T, R>,
  keyOf?: (row: T, index: number) => unknown,
): Query<R> {
  return derived(source, operator, steps.stepped(source[PLAN], start, keyOf));
}

function against<T>(
  source: Query<T>,
  keys: Iterable<unknown>,
  key: (row: T) => unknown,
  start: (keys: unknown[]) => steps.Step<T>,
  operator: string,
): Query<T> {
  const plan = planOf(keys, operator);
  return stepped(source, operator, () => start(collect(plan)), unary(key, operator));
}

function joined<R>(
  outer: Iterable<any>,
  inner: Iterable<any>,
  outerKey: (row: any) => unknown,
  innerKey: (row: any) => unknown,
  result: (outer: any, inner: any) => R,
  partners: (matches: readonly unknown[]) => readonly unknown[],
  operator: string,
): Plan<R> {
  const plan = planOf(inner, operator);
  for (const f of [outerKey, innerKey, result]) callback(f, operator);
  const start = (): ((row: unknown) => readonly unknown[]) => {
    const matches = matcher(plan, outerKey, innerKey);
    return (row) => partners(matches(row));
  };
  return flatten(planOf(outer, operator), start, result);
}

function filtered<T>(source: Query<T>, predicate: ((row: T) => unknown) | undefined, operator: string): Plan<T> {
  return predicate === undefined ? source[PLAN] : where(source[PLAN], unary(predicate, operator));
}

function mapped<T>(source: Query<T>, selector: ((row: T) => unknown) | undefined, operator: string): Plan<unknown> {
  return selector === undefined ? source[PLAN] : select(source[PLAN], unary(selector, operator));
}

function reduce<T, R>(plan: Plan<T>, reducer: Reducer<T, R>): R {
  plan.each(reducer, Infinity);
  return reducer.result();
}

function pick<T>(
  source: Query<T>,
  predicate: ((row: T) => unknown) | undefined,
  most: number,
  operator: string,
): Pick<T> {
  const picked = new Pick<T>(most, operator);
  filtered(source, predicate, operator).each(picked, most);
  return picked;
}

function at<T>(source: Query<T>, index: number, operator: string): Pick<T> | undefined {
  if (rowCount(index, operator) !== index) return undefined;
  const picked = pick(source, undefined, index + 1, operator);
  return picked.count > index ? picked : undefined;
}

function extremeBy<T>(
  source: Query<T>,
  key: (row: T) => unknown,
  comparer: Comparer<any> | undefined,
  sign: number,
  operator: string,
): T {
  callback(key, operator);
  const extreme = new Extreme<T>(toCompare(comparer, operator), sign, operator);
  forEach(source[PLAN], (row) => extreme.offer(row, key(row)));
  return extreme.result();
}
