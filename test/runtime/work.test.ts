// What is there only for speed gives the same rows when it is broken. These count the work that it saves.
import { afterEach, expect, test, vi } from "vitest";
import { Column } from "../../runtime/column.js";
import { from, fromAsync, linq, range } from "../../runtime/index.js";
import { Hasher } from "../../runtime/keys/hash.js";
import { SmallIntegers } from "../../runtime/keys/small-integers.js";
import { SortKeys } from "../../runtime/keys/sort-keys.js";

afterEach(() => vi.restoreAllMocks());

const ROWS = 1000;
const shuffled = range(0, ROWS)
  .select((n) => (n * 617) % ROWS)
  .toArray();
const self = (n) => n;

test.each([
  ["whole numbers", (n) => n],
  ["fractions", (n) => n / ROWS],
  ["large numbers", (n) => n * 2 ** 32],
  ["strings", (n) => `key ${n}`],
  ["dates", (n) => new Date(n * 86_400_000)],
  ["arrays", (n) => [n % 40, Math.floor(n / 40)]],
  ["records", (n) => ({ a: n % 40, b: Math.floor(n / 40) })],
])("hashed keys that differ in %s are seldom compared", (_name, member) => {
  let reads = 0;
  const keys = shuffled.map((n) => ({
    get member() {
      reads++;
      return member(n);
    },
  }));
  // Keys of another shape than the first are hashed.
  expect(
    from([{ other: 1 }, ...keys])
      .distinct()
      .count(),
  ).toBe(ROWS + 1);
  expect(reads).toBeGreaterThanOrEqual(ROWS);
  expect(reads).toBeLessThan(1.1 * ROWS);
});

test("composite keys of one shape are not hashed, and others are", () => {
  const hash = vi.spyOn(Hasher.prototype, "hash");
  const keys = shuffled.map((n) => (n % 2 ? { a: n % 7, b: `${n % 5}` } : { b: `${n % 5}`, a: n % 7 }));
  expect([from(keys).distinct().count(), hash.mock.calls.length]).toEqual([35, 0]);
  expect([from(keys).append({ c: 1 }).distinct().count(), hash.mock.calls.length]).toEqual([36, 1]);
});

test("ids are found by their index, and sparse numbers take no array", () => {
  const get = vi.spyOn(SmallIntegers.prototype, "get");
  const hitsOf = (ids) => {
    get.mockClear();
    expect(from(ids).join(ids, self, self, self).count()).toBe(ROWS);
    return get.mock.results.filter(({ value }) => value >= 0).length;
  };
  expect(hitsOf(shuffled)).toBeGreaterThan(0.95 * ROWS);
  expect(hitsOf(shuffled.map((n) => (n + 1) * 1e6))).toBe(0);
});

test.each([
  ["a chain", () => from(shuffled).orderBy(self).select(self).skip(3).take(2)],
  ["an asynchronous chain", () => fromAsync(shuffled).orderBy(self).skip(3).take(2)],
  ["clauses", () => linq`from n in ${shuffled} orderby n skip 3 let m = n take 2 where m > 0 select m`],
  ["clauses after select", () => linq.async`from n in ${shuffled} orderby n select n skip 3 take 2`],
  ["clauses and methods", () => linq`from n in ${shuffled} orderby n skip 3 select n`.take(2)],
  ["clauses over a sorted query", () => linq`from n in ${from(shuffled).order()} skip 3 take 2 select n`],
])("a sort before skip and take holds only so many rows, in %s", async (_name, make) => {
  const [set, compare] = [vi.spyOn(SortKeys.prototype, "set"), vi.spyOn(SortKeys.prototype, "compare")];
  expect(await make().toArray()).toEqual([3, 4]);
  // One more slot is for the row that is being looked at.
  expect(new Set(set.mock.calls.map(([slot]) => slot)).size).toBe(3 + 2 + 1);
  expect(compare.mock.calls.length).toBeLessThan(ROWS / 4);
});

test("a sort holds every row where a later clause may drop some", () => {
  const set = vi.spyOn(SortKeys.prototype, "set");
  expect(linq`from n in ${shuffled} orderby n distinct by n > 500 take 2 select n`.toArray()).toEqual([0, 501]);
  expect(new Set(set.mock.calls.map(([slot]) => slot)).size).toBe(ROWS);
});

test.each([
  ["numbers", self],
  ["strings", (n) => String(n).padStart(3)],
  ["dates", (n) => new Date(n)],
])("many rows are sorted by %s without comparing rows, and few by comparing", (_name, key) => {
  const compare = vi.spyOn(SortKeys.prototype, "compare");
  expect(from(shuffled).orderBy(key).thenBy(self).toArray()).toEqual([...range(0, ROWS)]);
  expect(compare).not.toHaveBeenCalled();
  from(shuffled).take(9).orderBy(key).toArray();
  expect(compare).toHaveBeenCalled();
});

test("groups' rows are dealt out once, at the first reading, and not for a count", () => {
  const source = [...shuffled];
  const groups = from(source)
    .groupBy((n) => n % 3)
    .toArray();
  source.fill(0);
  const get = vi.spyOn(Column.prototype, "get");
  expect([groups.map((group) => group.count()), get.mock.calls.length]).toEqual([[334, 333, 333], 0]);
  for (const group of [groups[2], groups[0], groups[2]]) {
    const rows = shuffled.filter((n) => n % 3 === group.key);
    expect([group.toArray(), [...group], group.count()]).toEqual([rows, rows, rows.length]);
  }
  // Each row and its group's number.
  expect(get.mock.calls.length).toBe(2 * ROWS);
});

test("though a join uses one array for single partners, each group of a groupJoin keeps its own", () => {
  const groups = from([1, 2, 3, 4]).groupJoin([1, 2, 3, 3], self, self, (_n, matches) => matches);
  expect(groups.toArray().map((matches) => matches.toArray())).toEqual([[1], [2], [3, 3], []]);
});
