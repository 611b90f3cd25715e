import { isDeepStrictEqual } from "node:util";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { from, range } from "../../runtime/index.js";

const seeded = { seed: 7, numRuns: 300 };
const self = (x) => x;

const leaf = fc.oneof(
  fc.constantFrom(null, undefined, NaN, 0, 1, 1.5, -1, 2 ** 40, "1", "a", "", true, 1n),
  fc.nat(2).map((time) => new Date(time)),
);
const { key } = fc.letrec((tie) => ({
  key: fc.oneof(
    { maxDepth: 3 },
    leaf,
    fc.array(tie("key"), { maxLength: 2 }),
    fc.array(fc.tuple(fc.constantFrom("a", "b", "0"), tie("key")), { maxLength: 3 }).map(Object.fromEntries),
  ),
}));

test("keys are the same exactly when they are deeply equal", () =>
  fc.assert(
    fc.property(fc.array(key, { maxLength: 30 }), fc.array(key), (some, others) => {
      const keys = [...some, ...structuredClone(some).reverse()];
      const firsts = keys.filter((a, index) => keys.findIndex((b) => isDeepStrictEqual(a, b)) === index);
      expect(from(keys).distinct().toArray()).toStrictEqual(firsts);
      const lookup = from(keys).toLookup(self);
      for (const probe of [...others, ...structuredClone(some)]) {
        const count = keys.filter((a) => isDeepStrictEqual(a, probe)).length;
        expect(lookup.get(probe).count()).toBe(count);
        expect(from(keys).contains(probe)).toBe(count > 0);
      }
    }),
    seeded,
  ));

test("many small and large numbers, alone and in composite keys, stay apart", () => {
  const numbers = range(0, 20_000)
    .select((n) => [n % 3000, -n % 50, n / 2, n * 2 ** 20][n % 4])
    .toArray();
  expect(from(numbers).distinct().count()).toBe(new Set(numbers).size);
  const triples = numbers.map((a, n) => (n % 5 ? { a, b: n % 7, c: n % 2 } : { c: n % 2, a, b: n % 7 }));
  expect(from(triples).distinct().count()).toBe(new Set(triples.map(({ a, b, c }) => `${a} ${b} ${c}`)).size);
});

function ring(length) {
  const nodes = Array.from({ length }, () => ({ value: 1 }));
  nodes.forEach((node, index) => (node.next = node.also = nodes[(index + 1) % length]));
  return nodes[0];
}
const nested = (depth, core) => range(0, depth).aggregate(core, (inner) => [inner]);
const wide = (last) => [...range(0, 20), last];
class Point {}

test.each([
  ["0 and -0", [0], [-0], true],
  ["invalid dates", new Date(NaN), new Date(NaN), true],
  ["a date and its number", new Date(1), 1, false],
  ["a missing and an undefined member", { a: 1 }, { a: 1, b: undefined }, false],
  ["an array and a record", [1], { 0: 1 }, false],
  ["instances", new Point(), new Point(), false],
  ["maps", new Map(), new Map(), false],
  ["a record with no prototype", Object.assign(Object.create(null), { a: 1 }), { a: 1 }, true],
  ["values of another realm", runInNewContext("({ a: [new Date(5)] })"), { a: [new Date(5)] }, true],
  ["cycles that unfold alike", ring(1), ring(3), true],
  ["a cycle and another", ring(2), { ...ring(2), value: 2 }, false],
  ["deep keys", nested(20_000, 1), nested(20_000, 1), true],
  ["deep keys with different cores", nested(20_000, 1), nested(20_000, 2), false],
  ["wide keys", wide(1), wide(1), true],
  ["wide keys with different ends", wide(1), wide(2), false],
])("equality of %s", (_name, a, b, same) => {
  expect(from([a]).contains(b)).toBe(same);
  expect(from([a, b]).distinct().count()).toBe(same ? 1 : 2);
  expect(
    from([{ other: 1 }, a, b])
      .distinct()
      .count(),
  ).toBe(same ? 2 : 3);
});

test("a key is not found because a longer one starts with it", () => {
  const lookup = from([{ a: 0 }, { a: 1, b: 2 }]).toLookup(self);
  expect([lookup.has({ a: 1 }), lookup.size]).toEqual([false, 2]);
});

test("a join matches no null key, but does match null members; groups keep both", () => {
  const keys = [null, undefined, { a: null }, NaN];
  expect(from(keys).join(structuredClone(keys), self, self, self).toArray()).toEqual([{ a: null }, NaN]);
  expect(
    from(keys)
      .groupBy(self)
      .select((g) => g.key)
      .toArray(),
  ).toEqual(keys);
});

/** Keys in ascending order, with ties together. */
const LADDERS = [
  [
    [-Infinity],
    [-(2 ** 60)],
    [-1.5],
    [-Number.MIN_VALUE],
    [0, -0],
    [1e-300],
    [1],
    [1 + 2 ** -52],
    [2 ** 31],
    [Infinity],
  ],
  [[null, undefined], [NaN], [-1], [2, 2n], [10]],
  [[""], ["B"], ["a"], ["ab"], ["é"], ["😀"], ["\uffff"]],
  [[null, undefined], [new Date(NaN)], [new Date(-5)], [new Date(9), new Date(9)], [new Date(10)]],
  [[undefined], [false], [true], [0], ["0"]],
  [[null], [[]], [[1], [1]], [[1, "a"]], [[2]], [[10]]],
];

test("sorts are stable and agree whether they compare, deal by digits or keep a heap", () =>
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.constantFrom(...LADDERS), fc.boolean()), { minLength: 1, maxLength: 3 }),
      fc.constantFrom(0, 1, 9, 60, 700),
      fc.constantFrom(1, 2, 7, 600, Infinity),
      fc.integer({ min: 1, max: 1e6 }),
      (orderings, length, limit, state) => {
        const below = (bound) => (state = (state * 48_271) % 2_147_483_647) % bound;
        const rows = Array.from({ length }, (_, id) => {
          const ranks = orderings.map(([ladder]) => below(ladder.length));
          return { id, ranks, keys: ranks.map((rank, at) => orderings[at][0][rank].at(-below(2))) };
        });
        const query = orderings.reduce(
          (sorted, [, down], at) =>
            sorted[`${at ? "then" : "order"}By${down ? "Descending" : ""}`]((row) => row.keys[at]),
          from(rows),
        );
        const expected = rows.toSorted(
          (a, b) => orderings.map(([, down], at) => (a.ranks[at] - b.ranks[at]) * (down ? -1 : 1)).find(Boolean) ?? 0,
        );
        expect(
          query
            .select((row) => row.id)
            .take(limit)
            .toArray(),
        ).toEqual(expected.slice(0, limit).map((row) => row.id));
      },
    ),
    seeded,
  ));

test("a sort of more rows than one chunk holds keeps them all", () => {
  const query = range(0, 20_000).orderByDescending(self);
  expect(query.toArray()).toEqual(range(0, 20_000).reverse().toArray());
  expect(query.take(9000).last()).toBe(11_000);
});

test("each key is computed once a row, with or without a limit", () => {
  let calls = 0;
  const counted = (n) => (calls++, n % 7);
  const query = range(0, 100).orderBy(counted).thenBy(counted);
  query.toArray();
  query.first();
  expect(calls).toBe(400);
});

test("a collator leaves nulls first, and a function sees them", () => {
  const words = ["b", null, "A", "o"];
  expect(from(words).order(new Intl.Collator("en")).toArray()).toEqual([null, "A", "b", "o"]);
  expect(
    from(words)
      .order((a, b) => Number(a === null) - Number(b === null))
      .toArray(),
  ).toEqual(["b", "A", "o", null]);
});

test.each([2, 600])("%i objects have no order", (count) => {
  expect(() =>
    range(0, count)
      .orderBy((n) => ({ n }))
      .toArray(),
  ).toThrow("A key that is an object has no order.");
});
