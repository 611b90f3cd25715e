import { describe, expect, test } from "vitest";
import { range } from "../../runtime/index.js";
import { backEnds } from "./back-ends.js";

describe.each([
  ["linq", "tag"],
  ["linq", "plugin"],
  ["linq.async", "tag"],
  ["linq.async", "plugin"],
])("%s by the %s", (tag, way) => {
  const make = (text, ...holes) => backEnds(tag, text)[way](...holes);

  test.each([
    ["take 2 select n", [0, 1], 2],
    ["select n take 0", [], 0],
    ["take -1 select n", [], 0],
    ["skip 2 take 1.9 select n", [2], 3],
    ["take 4 where n === 0 select n", [0], 4],
    ["where n % 2 take 2 select n", [1, 3], 4],
    ["from m in [1, 2] take 3 select n * 10 + m", [1, 2, 11], 2],
    ["take 1 from m in [1, 2] select m", [1, 2], 1],
    ["take 3 orderby n descending select n", [2, 1, 0], 3],
    ["orderby n take 0 select n", [], 0],
    ["take 4 group n by n % 2 skip 1 into g select g.sum()", [4], 4],
    ["skip while n < 2 take while n < 4 select n", [2, 3], 5],
    ["distinct by { half: n >> 1 } take 2 select n", [0, 2], 3],
    ["select [n >> 1] distinct take 2", [[0], [1]], 3],
  ])("%s reads just what it needs of an endless source", async (clauses, expected, reads) => {
    let read = 0;
    const query = make(
      `from n in \${a} ${clauses}`,
      range(0, Infinity).select((n) => (read++, n)),
    );
    expect([await query.toArray(), read]).toEqual([expected, reads]);
    expect(await query.toArray()).toEqual(expected);
  });

  test("a count is evaluated and checked once, when the query is made", async () => {
    let calls = 0;
    const query = make("from n in [1, 2] take ${f}() select n", 0, 0, 0, () => ++calls);
    expect([calls, await query.toArray(), await query.toArray(), calls]).toEqual([1, [1], [1], 1]);
    expect(() => make("from n in [] skip ${a} select n", "1")).toThrow("'skip' needs a number, but got a string.");
  });

  test("a hole in a comment is evaluated in its turn, and ignored", async () => {
    const log = [];
    const text = "from n in ${f([1])}\n// where n > ${f(2)}\nselect n /* ${f('*/')} */ + ${f(3)}";
    expect(await make(text, 0, 0, 0, (value) => (log.push(value), value)).toArray()).toEqual([4]);
    expect(log).toEqual([[1], 2, "*/", 3]);
  });
});

test.each(["tag", "plugin", "chain"])("an asynchronous count may be awaited, by the %s", async (way) => {
  const query = backEnds("linq.async", "from n in [3, 1, 2] orderby n skip await ${a} take await ${a} select n")[way];
  expect(await query(Promise.resolve(1)).toArray()).toEqual([2]);
});
