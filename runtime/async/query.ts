// The asynchronous twin of Query: each operator's types, documentation and argument checks.
import { callback, entrySelectors, identity, optionalCallback, rowCount, unary, wholeNumber } from "../arguments.js";
import { Column } from "../column.js";
import { Made } from "../inspect.js";
import type { Buckets } from "../keys/buckets.js";
import { equal } from "../keys/equality.js";
import { toCompare } from "../keys/order.js";
import { Folds } from "../operators/folds.js";
import { orUnmatched, shuffle } from "../operators/keyed.js";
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
} from "../operators/reducers.js";
import * as steps from "../operators/steps.js";
import { caster, typePredicate } from "../operators/type-tests.js";
import { arrayQuery, groupsOf, Lookup, type Grouping, type Query } from "../query.js";
import type {
  Aggregated,
  AsyncElementOf,
  AsyncSource,
  Awaitable,
  Comparer,
  Mean,
  Narrowed,
  NoInfer,
  Tested,
  Total,
  TypeTest,
} from "../types.js";
import {
  bucketsOf,
  Concatenation,
  flatten,
  fullJoin,
  ordering,
  select,
  skip,
  sorted,
  stepped,
  take,
  where,
  zip,
  type Ordering,
} from "./operators.js";
import { ASYNC_PLAN, asyncPlanOf, asyncRowCount, buffered, drain, type AsyncPlan } from "./plan.js";

type Numeric = number | bigint | null | undefined;

/**
 * Starts a query over an async or plain iterable, or a promise of one.
 * @example
 * await fromAsync(Promise.resolve([1, 2])).select(async (n) => n * 10).toArray() // [10, 20]
 */
export function fromAsync<T = any>(source: AsyncSource<T>): AsyncQuery<Awaited<T>>;
export function fromAsync<S extends AsyncSource>(source: S): AsyncQuery<AsyncElementOf<S>>;
export function fromAsync(source: AsyncSource): AsyncQuery<unknown> {
  return new AsyncQuery(asyncPlanOf(source, "fromAsync"));
}

/**
 * A lazy sequence that is read with `for await`. It has the operators of `Query`, and awaits what their callbacks
 * return, one element at a time.
 * @example
 * await fromAsync([1, 2, 3]).where(async (n) => n > 1).sum() // 5
 */
export class AsyncQuery<out T> extends Made implements AsyncIterable<T> {
  /** @internal */
  declare readonly [ASYNC_PLAN]: AsyncPlan<T>;

  /** @internal */
  constructor(plan: AsyncPlan<T>, step = "fromAsync(…)", before?: Made) {
    super(step, before);
    this[ASYNC_PLAN] = plan;
  }

  [Symbol.asyncIterator](): AsyncIterator<T> {
    return this[ASYNC_PLAN].rows(Infinity)[Symbol.asyncIterator]();
  }

  /**
   * Keeps the elements for which the predicate is truthy. A type guard narrows them.
   * @example
   * await fromAsync([1, 2, 3, 4]).where((n) => n % 2 === 0).toArray() // [2, 4]
   */
  where<U extends T>(predicate: (element: T, index: number) => element is U): AsyncQuery<U>;
  where(predicate: (element: T, index: number) => unknown): AsyncQuery<T>;
  where(predicate: (element: T, index: number) => unknown): AsyncQuery<T> {
    return derived(this, "where", where(this[ASYNC_PLAN], callback(predicate, "where")));
  }

  /**
   * Turns each element into another.
   * @example
   * await fromAsync(["a", "b"]).select((letter, index) => letter + index).toArray() // ["a0", "b1"]
   */
  select<R>(selector: (element: T, index: number) => R): AsyncQuery<Awaited<R>> {
    return derived(this, "select", select(this[ASYNC_PLAN], callback(selector, "select")));
  }

  /**
   * Turns each element into a sequence, and gives the elements of them all. `result` sees each with its origin.
   * @example
   * await fromAsync(["ab", "c"]).selectMany((word) => word, (word, letter) => word + letter).toArray() // ["aba", "abb", "cc"]
   */
  selectMany<S extends AsyncSource>(selector: (element: T, index: number) => S): AsyncQuery<AsyncElementOf<S>>;
  selectMany<S extends AsyncSource, R>(
    selector: (element: T, index: number) => S,
    result: (outer: T, inner: AsyncElementOf<S>) => R,
  ): AsyncQuery<Awaited<R>>;
  selectMany(
    selector: (element: T, index: number) => AsyncSource,
    result = (_outer: T, inner: any): any => inner,
  ): AsyncQuery<any> {
    callback(selector, "selectMany");
    return derived(
      this,
      "selectMany",
      flatten(this[ASYNC_PLAN], () => selector, callback(result, "selectMany")),
    );
  }

  /**
   * Keeps the instances of a class, or the values for which `typeof` gives a word.
   * @example
   * await fromAsync([1, "a", null, 2]).ofType("number").toArray() // [1, 2]
   */
  ofType<Test extends TypeTest>(type: Test): AsyncQuery<Narrowed<T, Tested<Test>>> {
    return derived(this, "ofType", this.where(typePredicate(type, "ofType"))[ASYNC_PLAN]) as AsyncQuery<any>;
  }

  /**
   * Changes the elements' type. Given a class or a `typeof` word, it throws at an element that is something else.
   * @example
   * await fromAsync<unknown>([1, 2]).cast("number").sum() // 3
   */
  cast<Test extends TypeTest>(type: Test): AsyncQuery<Tested<Test>>;
  cast<U>(): AsyncQuery<U>;
  cast(type?: TypeTest): AsyncQuery<any> {
    return derived(this, "cast", this.select(caster(type))[ASYNC_PLAN]);
  }

  /**
   * Pairs each element with its position.
   * @example
   * await fromAsync(["a", "b"]).index().toArray() // [[0, "a"], [1, "b"]]
   */
  index(): AsyncQuery<[index: number, element: T]> {
    return derived(this, "index", this.select((element, index): [number, T] => [index, element])[ASYNC_PLAN]);
  }

  /**
   * Pairs each element with those of `inner` that have an equal key. A `null` or `undefined` key matches nothing.
   * @example
   * await fromAsync([1, 2, 3]).join(["a", "bb", "c"], (n) => n, (word) => word.length, (n, word) => n + word).toArray() // ["1a", "1c", "2bb"]
   */
  join<S extends AsyncSource, R>(
    inner: S,
    outerKey: (outer: T) => unknown,
    innerKey: (inner: AsyncElementOf<S>) => unknown,
    result: (outer: T, inner: AsyncElementOf<S>) => R,
  ): AsyncQuery<Awaited<R>> {
    return derived(this, "join", joined(this, inner, outerKey, innerKey, result, identity, "join"));
  }

  /**
   * Like `join`, but an element that matches nothing is paired with `undefined`.
   * @example
   * await fromAsync([1, 3]).leftJoin(["a"], (n) => n, (word) => word.length, (n, word) => [n, word]).toArray() // [[1, "a"], [3, undefined]]
   */
  leftJoin<S extends AsyncSource, R>(
    inner: S,
    outerKey: (outer: T) => unknown,
    innerKey: (inner: AsyncElementOf<S>) => unknown,
    result: (outer: T, inner: AsyncElementOf<S> | undefined) => R,
  ): AsyncQuery<Awaited<R>> {
    return derived(this, "leftJoin", joined(this, inner, outerKey, innerKey, result, orUnmatched, "leftJoin"));
  }

  /**
   * Like `join`, but in the order of `inner`, whose elements are paired with `undefined` if they match nothing.
   * @example
   * await fromAsync([1]).rightJoin(["a", "bb"], (n) => n, (word) => word.length, (n, word) => [n, word]).toArray() // [[1, "a"], [undefined, "bb"]]
   */
  rightJoin<S extends AsyncSource, R>(
    inner: S,
    outerKey: (outer: T) => unknown,
    innerKey: (inner: AsyncElementOf<S>) => unknown,
    result: (outer: T | undefined, inner: AsyncElementOf<S>) => R,
  ): AsyncQuery<Awaited<R>> {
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
   * await fromAsync([1, 3]).fullJoin(["a", "bb"], (n) => n, (word) => word.length, (n, word) => [n, word]).toArray() // [[1, "a"], [3, undefined], [undefined, "bb"]]
   */
  fullJoin<S extends AsyncSource, R>(
    inner: S,
    outerKey: (outer: T) => unknown,
    innerKey: (inner: AsyncElementOf<S>) => unknown,
    result: (outer: T | undefined, inner: AsyncElementOf<S> | undefined) => R,
  ): AsyncQuery<Awaited<R>> {
    for (const f of [outerKey, innerKey, result]) callback(f, "fullJoin");
    return derived(
      this,
      "fullJoin",
      fullJoin(this[ASYNC_PLAN], asyncPlanOf(inner, "fullJoin"), outerKey, innerKey, result),
    );
  }

  /**
   * Pairs each element with the sequence, perhaps empty, of the elements of `inner` that have an equal key.
   * @example
   * await fromAsync([1, 3]).groupJoin(["a", "b"], (n) => n, (word) => word.length, (n, words) => words.count()).toArray() // [2, 0]
   */
  groupJoin<S extends AsyncSource, R>(
    inner: S,
    outerKey: (outer: T) => unknown,
    innerKey: (inner: AsyncElementOf<S>) => unknown,
    result: (outer: T, matches: Query<AsyncElementOf<S>>) => R,
  ): AsyncQuery<Awaited<R>> {
    return derived(
      this,
      "groupJoin",
      joined(this, inner, outerKey, innerKey, result, (matches) => [arrayQuery(matches)], "groupJoin"),
    );
  }

  /**
   * Sorts by a key, keeping the order of ties. `null` and `undefined` come first, then `NaN`.
   * @example
   * await fromAsync(["ccc", "a", "bb"]).orderBy((word) => word.length).toArray() // ["a", "bb", "ccc"]
   */
  orderBy<Key = any>(
    key: (element: T) => Key,
    comparer?: Awaitable<Comparer<NoInfer<Awaited<Key>>>>,
  ): OrderedAsyncQuery<T> {
    return new OrderedAsyncQuery(this[ASYNC_PLAN], [ordering(key, comparer, 1, "orderBy")], this);
  }

  /**
   * Sorts by a key, greatest first, keeping the order of ties.
   * @example
   * await fromAsync(["a", "bb", "c"]).orderByDescending((word) => word.length).toArray() // ["bb", "a", "c"]
   */
  orderByDescending<Key = any>(
    key: (element: T) => Key,
    comparer?: Awaitable<Comparer<NoInfer<Awaited<Key>>>>,
  ): OrderedAsyncQuery<T> {
    return new OrderedAsyncQuery(this[ASYNC_PLAN], [ordering(key, comparer, -1, "orderByDescending")], this);
  }

  /**
   * Sorts by the elements themselves.
   * @example
   * await fromAsync([10, 9, 1]).order().toArray() // [1, 9, 10]
   */
  order(comparer?: Comparer<T>): OrderedAsyncQuery<T> {
    return new OrderedAsyncQuery(this[ASYNC_PLAN], [ordering(identity, comparer, 1, "order")], this);
  }

  /**
   * Sorts by the elements themselves, greatest first.
   * @example
   * await fromAsync([9, 10, 1]).orderDescending().toArray() // [10, 9, 1]
   */
  orderDescending(comparer?: Comparer<T>): OrderedAsyncQuery<T> {
    return new OrderedAsyncQuery(this[ASYNC_PLAN], [ordering(identity, comparer, -1, "orderDescending")], this);
  }

  /**
   * Gives the elements last to first.
   * @example
   * await fromAsync([1, 2, 3]).reverse().toArray() // [3, 2, 1]
   */
  reverse(): AsyncQuery<T> {
    return derived(
      this,
      "reverse",
      buffered(async () => (await this.toArray()).reverse()),
    );
  }

  /**
   * Gives the elements in a random order, a new one for each enumeration. It uses `Math.random`.
   * @example
   * await fromAsync([1, 2, 3]).shuffle().order().toArray() // [1, 2, 3]
   */
  shuffle(): AsyncQuery<T> {
    return derived(
      this,
      "shuffle",
      buffered(async () => shuffle(await this.toArray())),
    );
  }

  /**
   * Groups the elements, or what `element` makes of them, by a key. Groups come in first-seen order.
   * @example
   * await fromAsync(["a", "bb", "c"]).groupBy((word) => word.length).select((g) => [g.key, g.count()]).toArray() // [[1, 2], [2, 1]]
   */
  groupBy<Key>(key: (element: T) => Key): AsyncQuery<Grouping<Awaited<Key>, T>>;
  groupBy<Key, E>(key: (element: T) => Key, element: (element: T) => E): AsyncQuery<Grouping<Awaited<Key>, Awaited<E>>>;
  groupBy<Key, E, R>(
    key: (element: T) => Key,
    element: (element: T) => E,
    result: (key: Awaited<Key>, group: Query<Awaited<E>>) => R,
  ): AsyncQuery<Awaited<R>>;
  groupBy(
    key: (element: T) => unknown,
    element: (element: T) => unknown = identity,
    result?: (key: any, group: Query<any>) => unknown,
  ): AsyncQuery<unknown> {
    for (const f of [key, element]) callback(f, "groupBy");
    const groups = derived(
      this,
      "groupBy",
      buffered(async () => groupsOf(await bucketsOf(this[ASYNC_PLAN], key, element))),
    );
    return optionalCallback(result, "groupBy")
      ? derived(this, "groupBy", groups.select((group) => result!(group.key, group))[ASYNC_PLAN])
      : groups;
  }

  /**
   * Counts the elements with each key, in first-seen order.
   * @example
   * await fromAsync(["a", "bb", "c"]).countBy((word) => word.length).toArray() // [[1, 2], [2, 1]]
   */
  countBy<Key>(key: (element: T) => Key): AsyncQuery<[key: Awaited<Key>, count: number]> {
    return derived(this, "countBy", this.aggregateBy(callback(key, "countBy"), 0, (count) => count + 1)[ASYNC_PLAN]);
  }

  /**
   * Folds the elements with each key, without keeping them. A `seed` that is a function makes each key's own.
   * @example
   * await fromAsync(["a", "bb", "c"]).aggregateBy((word) => word.length, "", (all, word) => all + word).toArray() // [[1, "ac"], [2, "bb"]]
   */
  aggregateBy<Key, A>(
    key: (element: T) => Key,
    seed: A | ((key: Awaited<Key>) => Awaitable<A>),
    fold: (accumulator: A, element: T) => Awaitable<A>,
  ): AsyncQuery<[key: Awaited<Key>, value: A]> {
    for (const f of [key, fold]) callback(f, "aggregateBy");
    return derived(
      this,
      "aggregateBy",
      buffered(async () => {
        const folds = new Folds<Awaited<Key>, any>(seed);
        for await (const element of this) {
          const entry = folds.entry(await key(element));
          entry[1] = await fold(await entry[1], element);
        }
        return folds.entries;
      }),
    );
  }

  /**
   * Gives the first `count` elements, and reads no further. After a sort, only so many are kept in memory.
   * @example
   * await fromAsync([1, 2, 3]).take(2).toArray() // [1, 2]
   */
  take(count: Awaitable<number>): AsyncQuery<T> {
    return derived(this, "take", take(this[ASYNC_PLAN], asyncRowCount(count, "take")));
  }

  /**
   * Gives the last `count` elements.
   * @example
   * await fromAsync([1, 2, 3]).takeLast(2).toArray() // [2, 3]
   */
  takeLast(count: number): AsyncQuery<T> {
    const kept = rowCount(count, "takeLast");
    return through(this, "takeLast", () => steps.takeLast(kept));
  }

  /**
   * Gives elements until the predicate first fails.
   * @example
   * await fromAsync([1, 2, 3, 1]).takeWhile((n) => n < 3).toArray() // [1, 2]
   */
  takeWhile<U extends T>(predicate: (element: T, index: number) => element is U): AsyncQuery<U>;
  takeWhile(predicate: (element: T, index: number) => unknown): AsyncQuery<T>;
  takeWhile(predicate: (element: T, index: number) => unknown): AsyncQuery<T> {
    return through(this, "takeWhile", steps.takeWhile<T>, callback(predicate, "takeWhile"));
  }

  /**
   * Leaves out the first `count` elements.
   * @example
   * await fromAsync([1, 2, 3]).skip(2).toArray() // [3]
   */
  skip(count: Awaitable<number>): AsyncQuery<T> {
    return derived(this, "skip", skip(this[ASYNC_PLAN], asyncRowCount(count, "skip")));
  }

  /**
   * Leaves out the last `count` elements.
   * @example
   * await fromAsync([1, 2, 3]).skipLast(2).toArray() // [1]
   */
  skipLast(count: number): AsyncQuery<T> {
    const skipped = rowCount(count, "skipLast");
    return through(this, "skipLast", () => steps.skipLast(skipped));
  }

  /**
   * Leaves out elements until the predicate first fails.
   * @example
   * await fromAsync([1, 2, 3, 1]).skipWhile((n) => n < 3).toArray() // [3, 1]
   */
  skipWhile(predicate: (element: T, index: number) => unknown): AsyncQuery<T> {
    return through(this, "skipWhile", steps.skipWhile<T>, callback(predicate, "skipWhile"));
  }

  /**
   * Splits the elements into arrays of `size`. The last may be shorter.
   * @example
   * await fromAsync([1, 2, 3]).chunk(2).toArray() // [[1, 2], [3]]
   */
  chunk(size: number): AsyncQuery<T[]> {
    wholeNumber(size, 1, "chunk");
    return through(this, "chunk", () => steps.chunk<T>(size));
  }

  /**
   * Gives these elements, then those of `other`.
   * @example
   * await fromAsync([1, 2]).concat([3]).toArray() // [1, 2, 3]
   */
  concat<U = T>(other: AsyncSource<U>): AsyncQuery<T | Awaited<U>> {
    return derived(this, "concat", new Concatenation([this[ASYNC_PLAN], asyncPlanOf(other, "concat")]));
  }

  /**
   * Adds an element at the end.
   * @example
   * await fromAsync([1, 2]).append(3).toArray() // [1, 2, 3]
   */
  append<U = T>(element: U): AsyncQuery<T | Awaited<U>> {
    return derived(this, "append", this.concat([element])[ASYNC_PLAN]);
  }

  /**
   * Adds an element at the start.
   * @example
   * await fromAsync([1, 2]).prepend(0).toArray() // [0, 1, 2]
   */
  prepend<U = T>(element: U): AsyncQuery<T | Awaited<U>> {
    return derived(this, "prepend", new Concatenation([asyncPlanOf([element], "prepend"), this[ASYNC_PLAN]]));
  }

  /**
   * Gives the elements or, if there are none, one default value.
   * @example
   * await fromAsync<number>([]).defaultIfEmpty(0).toArray() // [0]
   */
  defaultIfEmpty(): AsyncQuery<T | undefined>;
  defaultIfEmpty<D = T>(defaultValue: D): AsyncQuery<T | Awaited<D>>;
  defaultIfEmpty(defaultValue?: unknown): AsyncQuery<unknown> {
    return through(this, "defaultIfEmpty", () => steps.defaultIfEmpty(defaultValue));
  }

  /**
   * Combines the elements at the same position in two or three sequences, until the shortest ends.
   * @example
   * await fromAsync([1, 2, 3]).zip(["a", "b"]).toArray() // [[1, "a"], [2, "b"]]
   */
  zip<U>(second: AsyncSource<U>): AsyncQuery<[T, Awaited<U>]>;
  zip<U, R>(second: AsyncSource<U>, result: (first: T, second: Awaited<U>) => R): AsyncQuery<Awaited<R>>;
  zip<U, V>(second: AsyncSource<U>, third: AsyncSource<V>): AsyncQuery<[T, Awaited<U>, Awaited<V>]>;
  zip(
    second: AsyncSource,
    last: AsyncSource | ((first: T, second: any) => unknown) = (a, b) => [a, b],
  ): AsyncQuery<unknown> {
    if (typeof last !== "function")
      return derived(this, "zip", this.zip(second).zip(last, (pair, third) => [...pair, third])[ASYNC_PLAN]);
    return derived(this, "zip", zip(this[ASYNC_PLAN], asyncPlanOf(second, "zip"), last));
  }

  /**
   * Leaves out repeats. Dates, plain objects and arrays are compared by value.
   * @example
   * await fromAsync([{ x: 1 }, { x: 1 }, { x: 2 }]).distinct().toArray() // [{ x: 1 }, { x: 2 }]
   */
  distinct(): AsyncQuery<T> {
    return through(this, "distinct", steps.distinct<T>);
  }

  /**
   * Keeps the first element with each key.
   * @example
   * await fromAsync(["a", "bb", "c"]).distinctBy((word) => word.length).toArray() // ["a", "bb"]
   */
  distinctBy(key: (element: T) => unknown): AsyncQuery<T> {
    return through(this, "distinctBy", steps.distinct<T>, unary(key, "distinctBy"));
  }

  /**
   * Gives the distinct elements of both sequences.
   * @example
   * await fromAsync([1, 2]).union([2, 3]).toArray() // [1, 2, 3]
   */
  union<U = T>(other: AsyncSource<U>): AsyncQuery<T | Awaited<U>> {
    return derived(this, "union", this.concat<U>(new AsyncQuery(asyncPlanOf(other, "union"))).distinct()[ASYNC_PLAN]);
  }

  /**
   * Gives the first element with each key in both sequences.
   * @example
   * await fromAsync(["a"]).unionBy(["b", "cc"], (word) => word.length).toArray() // ["a", "cc"]
   */
  unionBy<U = T>(other: AsyncSource<U>, key: (element: T | Awaited<U>) => unknown): AsyncQuery<T | Awaited<U>> {
    return derived(
      this,
      "unionBy",
      this.concat<U>(new AsyncQuery(asyncPlanOf(other, "unionBy"))).distinctBy(callback(key, "unionBy"))[ASYNC_PLAN],
    );
  }

  /**
   * Gives the distinct elements that are also in `other`.
   * @example
   * await fromAsync([1, 2, 2, 3]).intersect([2, 3, 4]).toArray() // [2, 3]
   */
  intersect(other: AsyncSource<T>): AsyncQuery<T> {
    return against(this, other, identity, steps.intersect, "intersect");
  }

  /**
   * Gives the first element with each key that is among `keys`.
   * @example
   * await fromAsync(["a", "bb", "c"]).intersectBy([1], (word) => word.length).toArray() // ["a"]
   */
  intersectBy<Key>(keys: AsyncSource<Key>, key: (element: T) => Awaitable<Key>): AsyncQuery<T> {
    return against(this, keys, key, steps.intersect, "intersectBy");
  }

  /**
   * Gives the distinct elements that are not in `other`.
   * @example
   * await fromAsync([1, 1, 2, 3]).except([2]).toArray() // [1, 3]
   */
  except(other: AsyncSource<T>): AsyncQuery<T> {
    return against(this, other, identity, steps.distinct, "except");
  }

  /**
   * Gives the first element with each key that is not among `keys`.
   * @example
   * await fromAsync(["a", "bb", "c"]).exceptBy([2], (word) => word.length).toArray() // ["a"]
   */
  exceptBy<Key>(keys: AsyncSource<Key>, key: (element: T) => Awaitable<Key>): AsyncQuery<T> {
    return against(this, keys, key, steps.distinct, "exceptBy");
  }

  /**
   * Applies an operator of your own. If it returns an async iterator, as an async generator function does, the result
   * is a query that calls it again for each enumeration. Any other result is returned as it is.
   * @example
   * await fromAsync([1, 2]).pipe(async function* (numbers) { for await (const n of numbers) yield -n; }).toArray() // [-1, -2]
   */
  pipe<R>(operator: (source: this) => R): R extends AsyncIterableIterator<infer U> ? AsyncQuery<U> : R;
  pipe(operator: (source: this) => any): unknown {
    let unread = callback(operator, "pipe")(this);
    if (typeof unread?.next !== "function" || !unread[Symbol.asyncIterator]) return unread;
    return derived(this, "pipe", {
      rows: (limit) => {
        const iterator = unread ?? operator(this);
        unread = undefined;
        return asyncPlanOf(iterator, "pipe").rows(limit);
      },
    });
  }

  /**
   * Counts the elements, or those that pass a predicate.
   * @example
   * await fromAsync([1, 2, 3]).count((n) => n > 1) // 2
   */
  async count(predicate?: (element: T) => unknown): Promise<number> {
    return (await drain(filtered(this, predicate, "count"), new Count())).result();
  }

  /**
   * Adds up the elements, or a value of each, skipping `null` and `undefined`. The sum of nothing is 0.
   * @example
   * await fromAsync([{ price: 2 }, { price: null }, { price: 3 }]).sum((item) => item.price) // 5
   */
  sum(this: AsyncIterable<number | null | undefined>): Promise<number>;
  sum(this: AsyncIterable<bigint | null | undefined>): Promise<bigint | 0>;
  sum<V extends Numeric = number>(selector: (element: T) => Awaitable<V>): Promise<Total<V>>;
  async sum(selector?: (element: T) => unknown): Promise<unknown> {
    return (await drain(mapped(this, selector, "sum"), new Sum("sum"))).result();
  }

  /**
   * The mean of the elements, or of a value of each, skipping `null` and `undefined`. Throws if there is no element.
   * @example
   * await fromAsync([1, null, 2]).average() // 1.5
   */
  average(this: AsyncIterable<Numeric>): Promise<Mean<T>>;
  average<V extends Numeric>(selector: (element: T) => Awaitable<V>): Promise<Mean<V>>;
  async average(selector?: (element: T) => unknown): Promise<unknown> {
    return (await drain(mapped(this, selector, "average"), new Average("average"))).result();
  }

  /**
   * The least element, or the least of a value of each, skipping `null` and `undefined`. Throws if there is no element.
   * @example
   * await fromAsync(["ccc", "a"]).min((word) => word.length) // 1
   */
  min(this: AsyncIterable<{}>): Promise<T>;
  min(): Promise<Aggregated<T>>;
  min(selector: undefined, comparer: Comparer<NonNullable<T>>): Promise<Aggregated<T>>;
  min<V = any>(
    selector: (element: T) => Awaitable<NonNullable<V>>,
    comparer?: Comparer<NoInfer<NonNullable<Awaited<V>>>>,
  ): Promise<Awaited<V>>;
  min<V = any>(
    selector: (element: T) => V,
    comparer?: Comparer<NoInfer<NonNullable<Awaited<V>>>>,
  ): Promise<Aggregated<Awaited<V>>>;
  async min(selector?: (element: T) => unknown, comparer?: Comparer<any>): Promise<unknown> {
    return (await drain(mapped(this, selector, "min"), new Extreme(toCompare(comparer, "min"), 1, "min"))).result();
  }

  /**
   * The greatest element, or the greatest of a value of each, skipping `null` and `undefined`. Throws if there is no
   * element.
   * @example
   * await fromAsync([1, null, 3]).max() // 3
   */
  max(this: AsyncIterable<{}>): Promise<T>;
  max(): Promise<Aggregated<T>>;
  max(selector: undefined, comparer: Comparer<NonNullable<T>>): Promise<Aggregated<T>>;
  max<V = any>(
    selector: (element: T) => Awaitable<NonNullable<V>>,
    comparer?: Comparer<NoInfer<NonNullable<Awaited<V>>>>,
  ): Promise<Awaited<V>>;
  max<V = any>(
    selector: (element: T) => V,
    comparer?: Comparer<NoInfer<NonNullable<Awaited<V>>>>,
  ): Promise<Aggregated<Awaited<V>>>;
  async max(selector?: (element: T) => unknown, comparer?: Comparer<any>): Promise<unknown> {
    return (await drain(mapped(this, selector, "max"), new Extreme(toCompare(comparer, "max"), -1, "max"))).result();
  }

  /**
   * The first element with the least key that is not `null` or `undefined`. Throws if there is no element.
   * @example
   * await fromAsync(["ccc", "a", "b"]).minBy((word) => word.length) // "a"
   */
  minBy<Key = any>(key: (element: T) => Key, comparer?: Comparer<NoInfer<NonNullable<Awaited<Key>>>>): Promise<T> {
    return extremeBy(this, key, comparer, 1, "minBy");
  }

  /**
   * The first element with the greatest key that is not `null` or `undefined`. Throws if there is no element.
   * @example
   * await fromAsync(["a", "bb", "cc"]).maxBy((word) => word.length) // "bb"
   */
  maxBy<Key = any>(key: (element: T) => Key, comparer?: Comparer<NoInfer<NonNullable<Awaited<Key>>>>): Promise<T> {
    return extremeBy(this, key, comparer, -1, "maxBy");
  }

  /**
   * Folds the elements into one value. Without a seed it starts from the first element, and throws if there is none.
   * @example
   * await fromAsync([1, 2, 3]).aggregate("", (text, n) => text + n) // "123"
   */
  aggregate(fold: (accumulator: T, element: T) => Awaitable<T>): Promise<T>;
  aggregate<A>(seed: A, fold: (accumulator: A, element: T) => Awaitable<A>): Promise<A>;
  aggregate<A, R>(
    seed: A,
    fold: (accumulator: A, element: T) => Awaitable<A>,
    result: (accumulator: A) => R,
  ): Promise<Awaited<R>>;
  async aggregate(...args: any[]): Promise<unknown> {
    let started = args.length > 1;
    const [seed, fold, result = identity] = started ? args : [undefined, ...args];
    for (const f of [fold, result]) callback(f, "aggregate");
    let accumulator = seed;
    for await (const element of this) {
      accumulator = started ? await fold(accumulator, element) : element;
      started = true;
    }
    if (!started) throw noRows("aggregate");
    return result(accumulator);
  }

  /**
   * Whether there is any element, or any that passes a predicate. It reads no further than the first.
   * @example
   * await fromAsync([1, 2, 3]).any((n) => n > 2) // true
   */
  async any(predicate?: (element: T) => unknown): Promise<boolean> {
    return (await pick(this, predicate, 1, "any")).count > 0;
  }

  /**
   * Whether every element passes a predicate, as all of none do.
   * @example
   * await fromAsync([1, 2, 3]).all((n) => n > 2) // false
   */
  async all(predicate: (element: T) => unknown): Promise<boolean> {
    callback(predicate, "all");
    return !(await this.any(async (element) => !(await predicate(element))));
  }

  /**
   * Whether an element equals `value`. Dates, plain objects and arrays are compared by value.
   * @example
   * await fromAsync([[1, 2], [3, 4]]).contains([3, 4]) // true
   */
  contains(value: T): Promise<boolean> {
    return this.any((element) => equal(element, value));
  }

  /**
   * Whether both sequences have equal elements in the same order.
   * @example
   * await fromAsync([1, 2]).sequenceEqual(new Set([1, 2])) // true
   */
  async sequenceEqual(other: AsyncSource<T>): Promise<boolean> {
    const others = new AsyncQuery(asyncPlanOf(other, "sequenceEqual"));
    return this.append(steps.STOP).zip(others.append(steps.STOP), equal).all(identity);
  }

  /**
   * The first element, or the first that passes a predicate. Throws if there is none.
   * @example
   * await fromAsync([1, 2, 3]).first((n) => n > 1) // 2
   */
  first<U extends T>(predicate: (element: T) => element is U): Promise<U>;
  first(predicate?: (element: T) => unknown): Promise<T>;
  async first(predicate?: (element: T) => unknown): Promise<T> {
    return (await pick(this, predicate, 1, "first")).result();
  }

  /**
   * Like `first`, but gives `undefined` or a default value if there is none.
   * @example
   * await fromAsync([1, 2, 3]).firstOrDefault((n) => n > 5) // undefined
   */
  firstOrDefault<U extends T>(predicate: (element: T) => element is U): Promise<U | undefined>;
  firstOrDefault(predicate?: (element: T) => unknown): Promise<T | undefined>;
  firstOrDefault<D = T>(predicate: (element: T) => unknown, defaultValue: D): Promise<T | D>;
  firstOrDefault(defaultValue: T): Promise<T>;
  async firstOrDefault(first?: unknown, second?: unknown): Promise<unknown> {
    const [predicate, defaultValue] = predicateAndDefault(first, second);
    return (await pick(this, predicate, 1, "firstOrDefault")).orElse(defaultValue);
  }

  /**
   * The last element, or the last that passes a predicate. Throws if there is none.
   * @example
   * await fromAsync([1, 2, 3]).last((n) => n < 3) // 2
   */
  last<U extends T>(predicate: (element: T) => element is U): Promise<U>;
  last(predicate?: (element: T) => unknown): Promise<T>;
  async last(predicate?: (element: T) => unknown): Promise<T> {
    return (await pick(this, predicate, Infinity, "last")).result();
  }

  /**
   * Like `last`, but gives `undefined` or a default value if there is none.
   * @example
   * await fromAsync([1, 2, 3]).lastOrDefault((n) => n > 5, 0) // 0
   */
  lastOrDefault<U extends T>(predicate: (element: T) => element is U): Promise<U | undefined>;
  lastOrDefault(predicate?: (element: T) => unknown): Promise<T | undefined>;
  lastOrDefault<D = T>(predicate: (element: T) => unknown, defaultValue: D): Promise<T | D>;
  lastOrDefault(defaultValue: T): Promise<T>;
  async lastOrDefault(first?: unknown, second?: unknown): Promise<unknown> {
    const [predicate, defaultValue] = predicateAndDefault(first, second);
    return (await pick(this, predicate, Infinity, "lastOrDefault")).orElse(defaultValue);
  }

  /**
   * The only element, or the only one that passes a predicate. Throws if there is none, or more than one.
   * @example
   * await fromAsync([1, 2, 3]).single((n) => n > 2) // 3
   */
  single<U extends T>(predicate: (element: T) => element is U): Promise<U>;
  single(predicate?: (element: T) => unknown): Promise<T>;
  async single(predicate?: (element: T) => unknown): Promise<T> {
    return (await pick(this, predicate, 2, "single")).only().result();
  }

  /**
   * Like `single`, but gives `undefined` or a default value if there is none. It still throws at more than one.
   * @example
   * await fromAsync([1, 2, 3]).singleOrDefault((n) => n > 5) // undefined
   */
  singleOrDefault<U extends T>(predicate: (element: T) => element is U): Promise<U | undefined>;
  singleOrDefault(predicate?: (element: T) => unknown): Promise<T | undefined>;
  singleOrDefault<D = T>(predicate: (element: T) => unknown, defaultValue: D): Promise<T | D>;
  singleOrDefault(defaultValue: T): Promise<T>;
  async singleOrDefault(first?: unknown, second?: unknown): Promise<unknown> {
    const [predicate, defaultValue] = predicateAndDefault(first, second);
    return (await pick(this, predicate, 2, "singleOrDefault")).only().orElse(defaultValue);
  }

  /**
   * The element at a position, counted from 0. Throws if there is none.
   * @example
   * await fromAsync(["a", "b"]).elementAt(1) // "b"
   */
  async elementAt(index: number): Promise<T> {
    const found = await at(this, index, "elementAt");
    if (!found) throw outOfRange(index);
    return found.result();
  }

  /**
   * The element at a position, or `undefined` if there is none.
   * @example
   * await fromAsync(["a", "b"]).elementAtOrDefault(2) // undefined
   */
  async elementAtOrDefault(index: number): Promise<T | undefined> {
    return (await at(this, index, "elementAtOrDefault"))?.result();
  }

  /**
   * Reads the elements into a new array.
   * @example
   * await fromAsync("abc").toArray() // ["a", "b", "c"]
   */
  async toArray(): Promise<T[]> {
    return (await drain(this[ASYNC_PLAN], new Column<T>())).toArray();
  }

  /**
   * Reads the elements into a `Set`, which compares objects by identity.
   * @example
   * await fromAsync([1, 2, 1]).toSet() // new Set([1, 2])
   */
  async toSet(): Promise<Set<T>> {
    const set = new Set<T>();
    for await (const element of this) set.add(element);
    return set;
  }

  /**
   * Reads the elements into a `Map`. Without arguments they must be `[key, value]` pairs. Throws at a duplicate key.
   * @example
   * await fromAsync(["a", "bb"]).toMap((word) => word, (word) => word.length) // new Map([["a", 1], ["bb", 2]])
   */
  toMap<Key, V>(this: AsyncIterable<readonly [Key, V]>): Promise<Map<Key, V>>;
  toMap<Key>(key: (element: T) => Key): Promise<Map<Awaited<Key>, T>>;
  toMap<Key, V>(key: (element: T) => Key, value: (element: T) => V): Promise<Map<Awaited<Key>, Awaited<V>>>;
  async toMap(key?: (element: T) => unknown, value?: (element: T) => unknown): Promise<Map<unknown, unknown>> {
    const [keyOf, valueOf] = entrySelectors(key, value);
    const map = new Map();
    for await (const element of this) addEntry(map, await keyOf(element), await valueOf(element));
    return map;
  }

  /**
   * Groups the elements now, for look-up by key.
   * @example
   * (await fromAsync(["a", "bb", "c"]).toLookup((word) => word.length)).get(1) // ["a", "c"]
   */
  toLookup<Key>(key: (element: T) => Key): Promise<Lookup<Awaited<Key>, T>>;
  toLookup<Key, E>(key: (element: T) => Key, element: (element: T) => E): Promise<Lookup<Awaited<Key>, Awaited<E>>>;
  async toLookup(
    key: (element: T) => unknown,
    element: (element: T) => unknown = identity,
  ): Promise<Lookup<unknown, unknown>> {
    return new Lookup(await bucketsOf(this[ASYNC_PLAN], callback(key, "toLookup"), callback(element, "toLookup")));
  }

  /** @internal */
  toJSON(): never {
    throw new TypeError("An asynchronous query cannot be written as JSON. Write 'await query.toArray()' instead.");
  }
}

/** A sorted asynchronous query, whose ties can be sorted by further keys. */
export class OrderedAsyncQuery<out T> extends AsyncQuery<T> {
  /** @internal */
  constructor(
    /** @internal */ private readonly unsorted: AsyncPlan<T>,
    /** @internal */ private readonly orderings: readonly Ordering<T>[],
    before: Made,
  ) {
    super(sorted(unsorted, orderings), orderings.at(-1)!.operator, before);
  }

  /**
   * Sorts the ties of the earlier keys by another.
   * @example
   * await fromAsync(["b", "cc", "a"]).orderBy((word) => word.length).thenBy((word) => word).toArray() // ["a", "b", "cc"]
   */
  thenBy<Key = any>(
    key: (element: T) => Key,
    comparer?: Awaitable<Comparer<NoInfer<Awaited<Key>>>>,
  ): OrderedAsyncQuery<T> {
    return new OrderedAsyncQuery(this.unsorted, [...this.orderings, ordering(key, comparer, 1, "thenBy")], this);
  }

  /**
   * Sorts the ties of the earlier keys by another, greatest first.
   * @example
   * await fromAsync(["a", "cc", "b"]).orderBy((word) => word.length).thenByDescending((word) => word).toArray() // ["b", "a", "cc"]
   */
  thenByDescending<Key = any>(
    key: (element: T) => Key,
    comparer?: Awaitable<Comparer<NoInfer<Awaited<Key>>>>,
  ): OrderedAsyncQuery<T> {
    return new OrderedAsyncQuery(
      this.unsorted,
      [...this.orderings, ordering(key, comparer, -1, "thenByDescending")],
      this,
    );
  }
}

function derived<R>(source: Made, operator: string, plan: AsyncPlan<R>): AsyncQuery<R> {
  return new AsyncQuery(plan, operator, source);
}

function through<T, R>(
  source: AsyncQuery<T>,
  operator: string,
  start: () => Awaitable<steps.Step<T, R>>,
  keyOf?: (row: T, index: number) => unknown,
): AsyncQuery<R> {
  return derived(source, operator, stepped(source[ASYNC_PLAN], start, keyOf));
}

function against<T>(
  source: AsyncQuery<T>,
  keys: AsyncSource,
  key: (row: T) => unknown,
  start: (keys: unknown[]) => steps.Step<T>,
  operator: string,
): AsyncQuery<T> {
  const plan = asyncPlanOf(keys, operator);
  return through(source, operator, async () => start(await drain(plan, [] as unknown[])), unary(key, operator));
}

function joined<R>(
  outer: AsyncSource,
  inner: AsyncSource,
  outerKey: (row: any) => unknown,
  innerKey: (row: any) => unknown,
  result: (outer: any, inner: any) => R,
  partners: (matches: readonly unknown[]) => readonly unknown[],
  operator: string,
): AsyncPlan<Awaited<R>> {
  const plan = asyncPlanOf(inner, operator);
  for (const f of [outerKey, innerKey, result]) callback(f, operator);
  const start = (): ((row: unknown) => AsyncSource) => {
    let buckets: Buckets<unknown, unknown> | undefined;
    return async (row) => {
      buckets ??= await bucketsOf(plan, innerKey, identity);
      return partners(buckets.rows(buckets.match(await outerKey(row))));
    };
  };
  return flatten(asyncPlanOf(outer, operator), start, result);
}

function filtered<T>(
  source: AsyncQuery<T>,
  predicate: ((row: T) => unknown) | undefined,
  operator: string,
): AsyncPlan<T> {
  return predicate === undefined ? source[ASYNC_PLAN] : where(source[ASYNC_PLAN], unary(predicate, operator));
}

function mapped<T>(
  source: AsyncQuery<T>,
  selector: ((row: T) => unknown) | undefined,
  operator: string,
): AsyncPlan<unknown> {
  return selector === undefined ? source[ASYNC_PLAN] : select(source[ASYNC_PLAN], unary(selector, operator));
}

function pick<T>(
  source: AsyncQuery<T>,
  predicate: ((row: T) => unknown) | undefined,
  most: number,
  operator: string,
): Promise<Pick<T>> {
  return drain(filtered(source, predicate, operator), new Pick<T>(most, operator), most);
}

async function at<T>(source: AsyncQuery<T>, index: number, operator: string): Promise<Pick<T> | undefined> {
  if (rowCount(index, operator) !== index) return undefined;
  const picked = await pick(source, undefined, index + 1, operator);
  return picked.count > index ? picked : undefined;
}

async function extremeBy<T>(
  source: AsyncQuery<T>,
  key: (row: T) => unknown,
  comparer: Comparer<any> | undefined,
  sign: number,
  operator: string,
): Promise<T> {
  callback(key, operator);
  const extreme = new Extreme<T>(toCompare(comparer, operator), sign, operator);
  for await (const row of source) extreme.offer(row, await key(row));
  return extreme.result();
}
