import { expect, test } from "vitest";
import { analyzeQuery } from "../../grammar/index.js";
import { applyEdits, parseMarks, sourceOf, withMarks } from "../support/marks.js";
import { SLIPS } from "../support/slips.js";

const errorsOf = (text) => analyzeQuery(sourceOf(text), { async: false }).errors;

test.each(SLIPS.map(([marked, fixed]) => [marked, fixed]))("%j", (marked, fixed) => {
  const { text } = parseMarks(marked);
  const errors = errorsOf(text);
  expect(withMarks(text, errors), errors.map(({ message }) => message).join("\n")).toBe(marked);
  const [{ message, hint, fix }] = errors;
  expect(message).not.toMatch(/^Expected/);
  expect(hint).toBeDefined();
  expect(fix && applyEdits(text, fix.edits)).toBe(fixed);
});

test.each([
  "from not in is where not(like) && between.and select { limit: top, offset, having: top(2) }",
  "from top in xs select top take 2",
  "from distinct in xs select distinct distinct",
  "from x in xs select function (this: T, y) { return (f: (this: T) => void) => this }",
  "from by in xs group by by by",
  "from x in xs select f(from y in x select y, z in x)",
  "from x in xs select () => { const q = from y in x select y\nlet z = q\nfor (;;) limit(z) }",
])("%j has none", (text) => expect(errorsOf(text)).toEqual([]));

test("three slips give three errors", () =>
  expect(errorsOf("from p in ps where p.a <> 1 and p.b is null select p")).toHaveLength(3));
