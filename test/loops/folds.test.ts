import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { Buckets } from "../../runtime/keys/buckets.js";
import { backEnds } from "./back-ends.js";

afterEach(() => vi.restoreAllMocks());

/** Runs `read`, and says whether any group was given its rows. */
async function keepsRows(read) {
  const put = vi.spyOn(Buckets.prototype, "put");
  await read();
  const kept = put.mock.calls.length > 0;
  put.mockRestore();
  return kept;
}

const SUM = "group o by o.k into g select g.sum((o) => o.n)";
const whole = (query) => query.toArray();
const oneByOne = async (query) => {
  const rows = [];
  for await (const row of query) rows.push(row);
  return rows;
};

test.each([
  [SUM, whole],
  [SUM, (query) => query.skip(1).take(1).max()],
  ["group o.n by o.k into g select [g.key, g.count(), g.sum(), g.average(), g.first()]", oneByOne],
  ["group o by o.k into g select ${f}(g.count())", oneByOne],
  [
    "group o by o.k take 5 into g let least = g.min((o) => o.n * ${k}) orderby least select [least, g.count()]",
    oneByOne,
  ],
  [
    "group o by [String(o.k).trim(), 1] into g where g.count((o) => o.n > 0) select Math.round(g.max((o) => o.n))",
    whole,
  ],
])("%s keeps no rows", async (clauses, read) => {
  for (const tag of ["linq", "linq.async"]) {
    const make = backEnds(tag, `from o in \${a} ${clauses}`);
    for (const way of [make.tag, make.plugin])
      expect(
        await keepsRows(() =>
          read(
            way(
              [
                { k: 1, n: 1 },
                { k: 2, n: 2 },
              ],
              [],
              1,
              String,
            ),
          ),
        ),
      ).toBe(false);
  }
});

test.each([
  [SUM, oneByOne],
  [SUM, (query) => query.select(String).toArray()],
  [SUM, (query) => query.sum(Number)],
  [`let logged = \${f}(o) ${SUM}`, whole],
  [`${SUM} into total select \${f}(total)`, whole],
  ["group o by o.k into g select g.sum(${f})", whole],
  ["group o by o.k into g select g.count(${f})", whole],
  ["group o by o.k into g select g.sum((o) => o.n++)", whole],
  ["group o by o.k into g select g.sum((o) => o.n * g.key)", whole],
  ["group o by o.k into g select () => g.sum((o) => o.n)", whole],
  ["group o by o.k into g select from n in [1] select g.sum((o) => o.n)", whole],
  ["group o by o.k into g select g.last()", whole],
  ["group o by o.k into g select { g }", whole],
])("%s keeps its rows for reader %#", async (clauses, read) => {
  const query = backEnds("linq", `from o in \${a} ${clauses}`).tag([{ k: 1, n: 1 }], [], 1, () => 1);
  expect(await keepsRows(() => read(query))).toBe(true);
});

test.each([
  [`from o in (from p in \${a} select (\${f}(), p)) ${SUM}`, 7],
  [`from o in (from p in \${a} select p).select((p) => (\${f}(), p)) ${SUM}`, 7],
  [
    "from o in ${a} group o by o.k into g join p in (from p in ${a} select ${f}() && 1) on g.key equals p select g.sum((o) => o.n) take 1",
    7,
  ],
  [`from o in (from p in \${a} select p) ${SUM}`, 3],
])("what a source's own clauses change is seen in %s", (text, total) => {
  for (const make of Object.values(backEnds("linq", text))) {
    const rows = [1, 2].map((n) => ({ k: 1, n }));
    expect(make(rows, [], 1, () => rows.map((row) => row.n++)).toArray()).toEqual([total]);
  }
});

const row = fc.record(
  {
    k: fc.nat(2),
    n: fc.constantFrom(0, 1, 2, 0.1, -0, null, undefined),
    v: fc.constantFrom(1, 1, 2, 3n, "x", NaN, null, new Date(1)),
    inner: fc.constantFrom({ n: 1 }, { n: 2 }, { n: 3 }, { n: null }, null),
  },
  { noNullPrototype: true },
);
const aggregate = fc.oneof(
  fc.constantFrom("g.key", "g.count()", "g.first().n"),
  fc
    .tuple(
      fc.constantFrom("count", "sum", "min", "max", "average", "first"),
      fc.constantFrom("o.n", "o.n", "o.n > 0 ? o.n * ${k} : null", "o.v", "o.inner.n"),
    )
    .map(([operator, value]) => `g.${operator}((o) => ${value})`),
);
const query = fc
  .tuple(
    fc.constantFrom("", "", "", "", "where o.n !== 1", "let changed = ${f}()"),
    fc.constantFrom("o.k", "{ k: o.k, v: o.v }", "[o.k, o.n, o.inner]"),
    fc.array(
      fc.oneof(
        aggregate.map((value) => `where ${value}`),
        aggregate.map((value) => `orderby String(${value}) descending`),
        fc.constantFrom("where g.count() > 1", "take 1", "skip 1", "where ${f}()"),
      ),
      { maxLength: 2 },
    ),
    fc.array(aggregate, { minLength: 1, maxLength: 3 }),
  )
  .map(
    ([before, key, after, values]) =>
      `from o in \${a} ${before} group o by ${key} into g ${after.join(" ")} select [${values}]`,
  );

const READINGS = [
  whole,
  whole,
  (query) => query.take(1).toArray(),
  (query, change) => query.select((row) => (change(), row)).toArray(),
  async (query, change) => {
    const rows = [];
    for await (const row of query) {
      rows.push(row);
      change();
    }
    return rows;
  },
];

async function outcome(make, given, read) {
  const rows = given.map((row) => ({ ...row }));
  const change = () => rows.map((row) => (row.n += 1));
  try {
    return { rows: await read(make(rows, [], 2, change), change) };
  } catch (error) {
    return { error: error.message };
  }
}

test.each([
  ["linq", 150],
  ["linq.async", 50],
])("in %s, folded groups give what the chain gives, errors and changing rows included", async (tag, numRuns) => {
  const seen = { folded: 0, kept: 0, foldedErrors: 0 };
  await fc.assert(
    fc.asyncProperty(query, fc.array(row, { minLength: 1, maxLength: 7 }), async (text, rows) => {
      const ways = backEnds(tag, text);
      for (const read of READINGS) {
        const expected = await outcome(ways.chain, rows, read);
        expect(await outcome(ways.plugin, rows, read)).toStrictEqual(expected);
        const kept = await keepsRows(async () => expect(await outcome(ways.tag, rows, read)).toStrictEqual(expected));
        seen[kept ? "kept" : expected.error ? "foldedErrors" : "folded"]++;
      }
    }),
    { seed: 11, numRuns },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(numRuns / 5);
});

test("a selector that would throw for a group that is dropped throws nothing", () => {
  const { tag } = backEnds(
    "linq",
    "from o in ${a} group o by o.k into g where g.key !== ${k} select g.sum((o) => o.inner.n)",
  );
  const rows = [
    { k: 1, inner: null },
    { k: 2, inner: { n: 5 } },
  ];
  expect(tag(rows, [], 1).toArray()).toEqual([5]);
  expect(() => tag(rows, [], 2).toArray()).toThrow("reading 'n'");
});
