import { describe, expect, test } from "vitest";
import { from, fromAsync } from "../../runtime/index.js";
import { tracked } from "./tracked.js";

describe.each([from, fromAsync])("fullJoin after $name", (start) => {
  const key = (text) => (text[0] === "-" ? null : [text[0]]);
  const joined = (outer, inner) => start(outer).fullJoin(inner, key, key, (a, b) => `${a} ${b}`);

  test("gives the outer rows in order, then the unmatched inner ones in theirs. Null keys match nothing", async () => {
    const query = joined(["b1", "-1", "x1", "b2"], ["z1", "b3", "-2", "y1", "b4", "z2"]);
    const expected = ["b1 b3", "b1 b4", "-1 undefined", "x1 undefined", "b2 b3", "b2 b4"];
    expected.push("undefined z1", "undefined -2", "undefined y1", "undefined z2");
    expect([await query.toArray(), await query.toArray()]).toEqual([expected, expected]);
  });

  test("either side may be empty", async () => {
    expect([await joined([], ["a"]).toArray(), await joined(["a"], []).toArray()]).toEqual([
      ["undefined a"],
      ["a undefined"],
    ]);
  });

  test("streams the outer rows, and closes their source", async () => {
    const log = [];
    const query = joined(tracked("outer", ["a", "b"], log), tracked("inner", ["a"], log));
    expect(log).toEqual([]);
    expect(await query.first()).toBe("a a");
    expect(log).toEqual(["outer.open", "outer.0", "inner.open", "inner.0", "inner.end", "outer.close"]);
  });

  test("a bad argument is refused at once", () => {
    expect(() => joined([], null)).toThrow("The source of 'fullJoin' is null");
    expect(() => start([]).fullJoin([], key, key)).toThrow("'fullJoin' needs a function");
  });
});
