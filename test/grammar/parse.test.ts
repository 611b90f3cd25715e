import { expect, test } from "vitest";
import { analyzeQuery, parseQuery, walk } from "../../grammar/index.js";
import { QueryParser } from "../../grammar/parser/queries.js";
import { sourceOf } from "../support/marks.js";
import { SAMPLE_QUERIES } from "../support/sample-queries.js";

/** Each clause as it was written, a nested query's in brackets. */
function outline(text) {
  const { tree, errors } = parseQuery(sourceOf(text));
  expect(errors).toEqual([]);
  const clauses = [];
  walk(tree, (node) => void ("keywords" in node && clauses.push(text.slice(node.start, node.end))));
  return clauses;
}

test("Chevrotain finds no ambiguity or recursion in the grammar", () => {
  expect(() => new QueryParser(true)).not.toThrow();
});

test.each([
  [["from group in groups", "select group"]],
  [
    [
      "from from in from",
      "where where",
      "let select = m.from",
      "orderby descending descending",
      "select { select: 1 }",
    ],
  ],
  [["from left in xs", "left join on in on on left.on equals on.equals", "group by by by"]],
  [["from where in xs", "where where / 2 > where / 3", "select /where/"]],
  [["from x in xs", "where /['(]/.test(x)", "select x! / 2"]],
  [["from x in xs", "where x as Map<string, T[]>", "let f = g<string>", "select f<A, B>(x)"]],
  [["from x in xs", "where x as number < 5", "select x.\n  select(y => y)"]],
  [["from x in xs", "where from in x", "select from[0] in x"]],
  [["from x in xs", "select \\`a \\${x + \\`\\${x}\\`} select\\`"]],
])("keywords are contextual: %j", (clauses) => expect(outline(clauses.join(" "))).toEqual(clauses));

test("a nested query runs as far right as it can", () => {
  expect(outline("from n in from p in ps select p.n where n select from q in n select q into r select r")).toEqual([
    "from n in from p in ps select p.n",
    "from p in ps",
    "select p.n",
    "where n",
    "select from q in n select q into r select r",
    "from q in n",
    "select q",
    "into r",
    "select r",
  ]);
});

test("literals have the values that JavaScript gives them", () => {
  const { tree } = parseQuery(
    sourceOf("from x in xs select ['a\\n\\u{1F600}\\`', 1_0n, 0b11, .5e1, /\\`\\d/g, \\`\\t\\${x}\\`]"),
  );
  expect(tree.clauses[1].value.elements).toMatchObject([
    { value: "a\n😀`" },
    { value: 10n },
    { value: 3 },
    { value: 5 },
    { pattern: "`\\d", flags: "g" },
    { strings: ["\t", ""] },
  ]);
});

test.each(SAMPLE_QUERIES)("every prefix gives a tree that keeps the finished clauses: %j", (text) => {
  const whole = analyzeQuery(sourceOf(text), { async: false });
  expect(whole.errors).toEqual([]);
  for (let length = 0; length < text.length; length++) {
    const { tree, errors } = analyzeQuery(sourceOf(text.slice(0, length)), { async: false });
    const finished = whole.tree.clauses.filter((_, index, all) => all[index + 1]?.keywords[0].end < length);
    expect(tree.clauses.slice(0, finished.length), text.slice(0, length)).toEqual(finished);
    expect(errors.length, text.slice(0, length)).toBeLessThanOrEqual(2);
    for (const { message } of errors) expect(message).not.toMatch(/cannot be read|[A-Z][a-z]+[A-Z]|__/);
  }
});
