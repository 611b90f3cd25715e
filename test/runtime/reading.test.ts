import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { empty, from, fromAsync, generate, linq, range, repeat } from "../../runtime/index.js";
import { tracked, trackedAsync, unbalanced } from "./tracked.js";

const self = (x) => x;
const pair = (a, b) => [a, b];
const parity = (n) => n % 2;

/** Each lazy operator, applied to a query and a second source. */
const LAZY = {
  where: (q) => q.where((n, i) => n + i > 1),
  select: (q) => q.select(pair),
  "where and select": (q) => q.where(parity).select(pair),
  selectMany: (q, other) => q.selectMany(() => other, pair),
  join: (q, other) => q.join(other, parity, parity, pair),
  leftJoin: (q, other) => q.leftJoin(other, self, self, pair),
  rightJoin: (q, other) => q.rightJoin(other, self, self, pair),
  groupJoin: (q, other) => q.groupJoin(other, self, self, (n, g) => [n, ...g]),
  orderBy: (q) => q.orderBy(parity).thenByDescending(self),
  "order, skip and take": (q) => q.orderDescending().select(self).skip(1).take(2),
  reverse: (q) => q.reverse(),
  groupBy: (q) => q.groupBy(parity, self, (key, g) => [key, ...g]),
  countBy: (q) => q.countBy(parity),
  aggregateBy: (q) =>
    q.aggregateBy(
      parity,
      () => [],
      (all, n) => [...all, n],
    ),
  take: (q) => q.take(3),
  takeLast: (q) => q.takeLast(3),
  takeWhile: (q) => q.takeWhile((n, i) => n + i < 6),
  skip: (q) => q.skip(1),
  skipLast: (q) => q.skipLast(2),
  skipWhile: (q) => q.skipWhile((n) => n < 2),
  chunk: (q) => q.chunk(2),
  concat: (q, other) => q.take(1).concat(other).append(0).prepend(9).skip(1),
  defaultIfEmpty: (q) => q.defaultIfEmpty(),
  zip: (q, other) => q.zip(other, other),
  distinct: (q) => q.distinctBy(parity),
  union: (q, other) => q.union(other),
  intersect: (q, other) => q.intersect(other),
  except: (q, other) => q.except(other),
  index: (q) => q.ofType("number").cast().index(),
};

describe.each(Object.entries(LAZY))("%s", (_name, apply) => {
  const make = (start, source) => {
    const log = [];
    return { log, query: apply(start(source("a", [1, 2, 3, 4, 1], log)), source("b", [2, 4, 5], log)) };
  };

  test("reads nothing until enumerated, and reads afresh each time", () => {
    const { log, query } = make(from, tracked);
    expect(log).toEqual([]);
    const pulled = [...query];
    const once = [...log];
    expect(query.toArray()).toEqual(pulled);
    expect(log).toEqual([...once, ...once]);
    expect(apply(from([1, 2, 3, 4, 1]), [2, 4, 5]).toArray()).toEqual(pulled);
  });

  test("closes what it opened on first, break and an exception", () => {
    const { log, query } = make(from, tracked);
    query.first();
    for (const _ of query) break;
    expect(() => query.select(() => JSON.parse("")).toArray()).toThrow(SyntaxError);
    expect(() => [...query.select(() => JSON.parse(""))]).toThrow(SyntaxError);
    expect(log).toContain("a.open");
    expect(unbalanced(log)).toEqual([]);
  });

  test("does the same asynchronously", async () => {
    const plain = make(from, tracked);
    const { log, query } = make(fromAsync, trackedAsync);
    expect(await query.toArray()).toEqual(plain.query.toArray());
    expect(await query.first()).toEqual(plain.query.first());
    expect(log).toEqual(plain.log);
  });
});

test("take reads no row beyond its last, and take(0) opens nothing", () => {
  const log = [];
  from(tracked("a", [1, 2, 3], log))
    .take(0)
    .toArray();
  from(tracked("a", [1, 2, 3], log))
    .take(2)
    .toArray();
  expect(log).toEqual(["a.open", "a.0", "a.1", "a.close"]);
});

test("endless sources stream", () => {
  const query = generate(1, (n) => n + 1)
    .where(parity)
    .selectMany((n) => repeat(n, 2))
    .distinct()
    .skipLast(1)
    .chunk(2);
  expect(query.zip(range(0, Infinity)).take(2).toArray()).toEqual([
    [[1, 3], 0],
    [[5, 7], 1],
  ]);
});

test("a source that fails is not asked to close", () => {
  const log = [];
  const failing = { [Symbol.iterator]: () => ({ next: () => JSON.parse(""), return: () => log.push("close") }) };
  expect(() => from(failing).toArray()).toThrow(SyntaxError);
  expect(() => linq`from x in ${failing} select x`.toArray()).toThrow(SyntaxError);
  expect(log).toEqual([]);
});

test("an array with an iterator of its own is read through it", () => {
  const odd = Object.assign([1, 2], { [Symbol.iterator]: () => [7].values() });
  expect(from(odd).toArray()).toEqual([7]);
  expect(linq`from x in ${odd} from y in ${odd} select x + y`.toArray()).toEqual([14]);
});

describe("a one-shot source", () => {
  const ONCE = /can be read only once.*Pass a collection/;

  test.each([
    [
      "a generator",
      function* () {
        yield* [1, 2];
      },
    ],
    ["an array's iterator", () => [1, 2].values()],
    ["an iterable that has one iterator", (iterator = [1, 2].values()) => ({ [Symbol.iterator]: () => iterator })],
  ])("throws at the second reading: %s", (_name, make) => {
    const source = make();
    const query = from(source);
    expect(query.first()).toBe(1);
    expect(() => query.toArray()).toThrow(ONCE);
    expect(() => [...linq`from x in ${source} select x`]).toThrow(ONCE);
  });

  test("throws as the inner source of a second row", () => {
    expect(() => linq`from a in ${[1, 2]} from b in ${[1].values()} select b`.toArray()).toThrow(
      /'from b in \$\{…\}' can be read only once/,
    );
  });

  test.each([
    ["a Node stream", () => Readable.from([1, 2])],
    ["a web stream", () => Readable.toWeb(Readable.from([1, 2]))],
    [
      "an async generator",
      async function* () {
        yield* [1, 2];
      },
    ],
  ])("throws at the second reading: %s", async (_name, make) => {
    const query = fromAsync(make());
    expect(await query.toArray()).toEqual([1, 2]);
    await expect(query.toArray()).rejects.toThrow(ONCE);
  });

  test("can be read through a query's iterator", async () => {
    const inner = from([1].values());
    expect(from({ [Symbol.iterator]: () => inner[Symbol.iterator]() }).toArray()).toEqual([1]);
    const later = fromAsync(trackedAsync("a", [1], []));
    expect(await fromAsync({ [Symbol.asyncIterator]: () => later[Symbol.asyncIterator]() }).toArray()).toEqual([1]);
  });

  test("is not what pipe makes of a generator function", () => {
    const query = from([1]).pipe(function* (rows) {
      yield* rows;
    });
    expect([...query, ...query]).toEqual([1, 1]);
    expect(from([1, 2]).pipe((rows) => rows.count())).toBe(2);
  });
});

test("leaving a stream early destroys it", async () => {
  const stream = Readable.from(range(0, Infinity));
  expect(await linq.async`from n in ${stream} where n > 1 select n`.first()).toBe(2);
  expect(stream.destroyed).toBe(true);
});

test("a promise that fails before it is read fails the reading alone", async () => {
  const query = fromAsync([1]).concat(Promise.reject(new Error("late")));
  await new Promise((resolve) => setTimeout(resolve));
  await expect(query.toArray()).rejects.toThrow("late");
});

test.each([
  [() => from(null), "The source of 'from' is null, which is not iterable."],
  [() => from({ length: 1 }), "The source of 'from' is an object, which is not iterable."],
  [() => fromAsync(5), "The source of 'fromAsync' is 5, which is not iterable."],
  [() => from([1]).join(undefined, self, self, pair), "The source of 'join' is undefined"],
  [() => from([1]).selectMany(self).toArray(), "The source of 'selectMany' is 1"],
  [() => from(Promise.resolve([])), "is asynchronous. Use 'linq.async' or 'fromAsync'"],
  [() => from(Readable.from([])), "is asynchronous"],
  [() => from({ [Symbol.for("linqua.provider")]: {} }), "Query it with 'linq.sql'"],
  [() => from([1]).where("x"), "'where' needs a function, but got a string."],
  [() => from([1]).take(undefined), "'take' needs a number, but got undefined."],
  [() => from([1]).skip(NaN), "'skip' needs a number, but got NaN."],
  [() => from([1]).chunk(0), "'chunk' needs a whole number of at least 1, but got 0."],
  [() => range(0, -1), "'range' needs a whole number of at least 0, but got -1."],
  [() => from([1]).order("desc"), "The comparer of 'order' is a string."],
  [() => from([1]).ofType("int"), "'ofType' needs a class"],
  [() => from([1]).cast(Date).toArray(), "'cast' found 1, which is no Date."],
  [() => JSON.stringify(fromAsync([])), "await query.toArray()"],
])("refuses bad input: %#", (run, message) => expect(run).toThrow(message));

test("ten thousand concat, append, prepend and union calls do not overflow the stack", async () => {
  let [left, right, ends, union, later] = [empty(), empty(), empty(), empty(), fromAsync([])];
  for (let n = 0; n < 10_000; n++) {
    left = left.concat([n]);
    right = from([n]).concat(right);
    ends = ends.append(n).prepend(n);
    union = union.union([n % 100]);
    later = later.concat([n]);
  }
  expect([...left]).toEqual(range(0, 10_000).toArray());
  expect(right.toArray()).toEqual(left.reverse().toArray());
  expect(ends.count()).toBe(20_000);
  expect(union.toArray()).toEqual(range(0, 100).toArray());
  expect(await later.count()).toBe(10_000);
});
