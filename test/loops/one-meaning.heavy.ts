import fc from "fast-check";
import { expect, test } from "vitest";
import * as library from "../../runtime/index.js";
import { tracked, trackedAsync, unbalanced } from "../runtime/tracked.js";
import { backEnds } from "./back-ends.js";
import { queries, rows } from "./generate.js";

const SOURCES = {
  array: (_name, values) => values,
  iterable: tracked,
  "one-shot": function* (name, values, log) {
    yield* tracked(name, values, log);
  },
  async: trackedAsync,
};

const READINGS = {
  toArray: (query) => query.toArray(),
  first: (query) => query.first(),
  count: (query) => query.count(),
  "skip and take": (query) => query.skip(1).take(2).toArray(),
  twice: async (query) => [await query.take(1).toArray(), await query.toArray()],
  async break(query) {
    const seen = [];
    if (query instanceof library.Query) {
      for (const row of query) if (seen.push(row) === 2) break;
    } else for await (const row of query) if (seen.push(row) === 2) break;
    return seen;
  },
};

function plain(value) {
  if (value instanceof library.Query) return { key: plain(value.key), rows: [...value].map(plain) };
  if (typeof value !== "object" || value === null || value instanceof Date) return value;
  return Array.isArray(value) ? value.map(plain) : Object.entries(value).map(plain);
}

/** The rows or the error, and the order of all that was done to the sources and to `f`. */
async function observe(make, { a, b, reading, failAt }) {
  const log = [];
  let calls = 0;
  const f = (value) => {
    log.push(`f.${calls}`);
    if (calls++ === failAt) throw new Error("f failed");
    return value;
  };
  try {
    const query = make(SOURCES[a.kind]("a", a.rows, log), SOURCES[b.kind]("b", b.rows, log), 1, f);
    log.push("query.made");
    return { rows: plain(await READINGS[reading](query)), log };
  } catch (error) {
    // A query names its clause where a chain names its operator.
    return { error: error.message.replace(/^The source of '.*' /, ""), log };
  }
}

test.each([
  ["linq", ["array", "array", "iterable", "iterable", "one-shot"], 400],
  ["linq.async", ["array", "iterable", "one-shot", "async", "async"], 200],
])("%s means the same as the tag, as plugin output and as a chain", async (tag, kinds, numRuns) => {
  const source = fc.record({ kind: fc.constantFrom(...kinds), rows });
  const trial = fc.record({
    a: source,
    b: source,
    reading: fc.constantFrom(...Object.keys(READINGS)),
    failAt: fc.nat(12).map((n) => (n < 4 ? n : -1)),
  });
  const seen = { rows: 0, errors: 0, closes: 0 };
  await fc.assert(
    fc.asyncProperty(
      queries(tag === "linq.async"),
      fc.array(trial, { minLength: 1, maxLength: 8 }),
      async (query, trials) => {
        const ways = backEnds(tag, query);
        for (const given of trials) {
          const expected = await observe(ways.chain, given);
          expect(await observe(ways.tag, given)).toStrictEqual(expected);
          expect(await observe(ways.plugin, given)).toStrictEqual(expected);
          expect(unbalanced(expected.log)).toEqual([]);
          expect(expected.error ?? "f failed").toMatch(/^f failed|^can be read only once|^'first' found no element/);
          seen.rows += Number(expected.rows?.length > 0);
          seen.errors += Number("error" in expected);
          seen.closes += Number(expected.log.some((entry) => entry.endsWith(".close")));
        }
      },
    ),
    { seed: 3, numRuns },
  );
  // The generated cases are worth something only if they reach all three.
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(numRuns / 4);
});
