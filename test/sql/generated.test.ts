import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { dialects, useDatabase } from "./databases.js";
import { QueryGenerator } from "./generate.js";
import { bothWays, librarySql } from "./library.js";

/** Longer ones multiply their rows, and find nothing that shorter ones do not. */
const LONGEST = 900;
const numRuns = Number(process.env.LINQUA_SQL_RUNS ?? 500);

describe.each(dialects)("%s", (dialect) => {
  const db = useDatabase(dialect, `${librarySql} analyze;`);

  test.each([
    ["as a set", false],
    ["in the same order", true],
  ])("a generated query gives the rows that it gives in memory, %s", (_, ordered) => {
    const queries = fc.noShrink(fc.noBias(fc.infiniteStream(fc.nat()))).map((numbers) => {
      const generator = new QueryGenerator((bound) => numbers.next().value % bound, ordered);
      return { text: generator.wholeQuery(2), holes: generator.holes };
    });
    const property = fc.asyncProperty(queries, async ({ text, holes }) => {
      fc.pre(text.length <= LONGEST);
      const { fromDatabase, fromMemory } = await bothWays(db, text, { holes, ordered });
      expect(fromDatabase).toStrictEqual(fromMemory);
    });
    return fc.assert(property, { seed: 20261221, numRuns });
  });
});
