import { inspect } from "node:util";
import { expect, test } from "vitest";
import { empty, from, fromAsync, linq, range } from "../../runtime/index.js";
import { backEnds } from "../loops/back-ends.js";

const unreadable = { [Symbol.iterator]: () => expect.unreachable() };
const SYNC = " (lazy: read its rows with .toArray() or for…of)";
const ASYNC = " (lazy: read its rows with await .toArray() or for await…of)";

test.each([
  [() => from(unreadable).ofType("string").take(1), `Query { from(…).ofType(…).take(…) }${SYNC}`],
  [() => range(0, Infinity).order().thenBy(String), `OrderedQuery { range(…).order(…).thenBy(…) }${SYNC}`],
  [() => empty().fullJoin(unreadable, String, String, String), `Query { empty().fullJoin(…) }${SYNC}`],
  [() => from([1]).toLookup(String).first().skip(1), `Query { group.skip(…) }${SYNC}`],
  [() => linq`from n in ${unreadable} select n`.skip(1), `Query { linq\`from n in \${…} select n\`.skip(…) }${SYNC}`],
  [() => fromAsync(unreadable).countBy(String), `AsyncQuery { fromAsync(…).countBy(…) }${ASYNC}`],
  [() => fromAsync(unreadable).orderBy(String), `OrderedAsyncQuery { fromAsync(…).orderBy(…) }${ASYNC}`],
])("query %# says what it is and how to read it, and reads nothing", (make, expected) =>
  expect(inspect(make())).toBe(expected),
);

test.each(["tag", "plugin"])("by the %s, a query shows its text on one line", (way) => {
  const query = backEnds("linq.async", "\n  from n in ${a} // take ${k}\n  select n\n")[way](unreadable);
  expect(inspect(query)).toBe(`AsyncQuery { linq.async\`from n in \${…} select n\` }${ASYNC}`);
});

test("a long chain is cut", () => {
  const query = range(0, 100_000).aggregate(empty(), (all, n) => all.append(n));
  expect(inspect(query)).toBe(`Query { empty() … ${".append(…)".repeat(20)} }${SYNC}`);
});

test("groups, lookups and a join's matches show their rows, and how to read them where they stand alone", () => {
  const lookup = from(["a", "b"]).toLookup((word) => word.length);
  expect(inspect(lookup)).toBe(
    "Lookup(1) [ { key: 1, items: [ 'a', 'b' ] } ] (read its rows with .get(key), .toArray() or for…of)",
  );
  expect(inspect(lookup.first())).toBe(
    "Grouping { key: 1, items: [ 'a', 'b' ] } (read its rows with .toArray() or for…of)",
  );
  expect(inspect(lookup.toArray())).toBe("[ Grouping { key: 1, items: [ 'a', 'b' ] } ]");
  expect(inspect(linq`from n in [1] join m in [1] on n equals m into g select { g }`.first())).toBe(
    "{ g: Query(1) [ 1 ] }",
  );
});

test("a row that holds its own group is shown to an end", () => {
  const row = {};
  row.group = from([row])
    .toLookup(() => 1)
    .first();
  expect(inspect(row, { depth: null })).toContain("[Circular");
  expect(inspect(row)).toContain("Grouping");
});
