import { describe, expect, test } from "vitest";
import { analyzeQuery, walk } from "../../grammar/index.js";
import { parseMarks, sourceOf, withMarks } from "../support/marks.js";

const analyzed = (text, async = false) => analyzeQuery(sourceOf(text), { async });

/** The first word of each clause, with a nested query's in brackets. */
function outline(text) {
  const { tree, errors } = analyzed(text);
  expect(errors).toEqual([]);
  const ofClause = (clause) => {
    const nested = [];
    walk(clause, (node) => node.kind !== "Query" || !nested.push(`(${ofQuery(node)})`));
    const words = clause.keywords.map(({ word }) => word).filter((word) => word !== "in");
    return words.join("-") + nested.join("");
  };
  const ofQuery = ({ clauses }) => clauses.map(ofClause).join(" ");
  return ofQuery(tree);
}

test.each([
  ["from x in xs skip 1 take 2 select x distinct skip 1 take 2", "from skip take select distinct skip take"],
  ["from x in xs skip while x take while x distinct by x select x", "from skip-while take-while distinct-by select"],
  ["from x in xs group x by x take 1 into g take 1 select g", "from group-by take into take select"],
  ["from x in xs take while (x) select x distinct into y select y", "from take-while select distinct into select"],
  ["from x in xs take while /a/.test(x) distinct by /b/.test(x) select x", "from take-while distinct-by select"],
  ["from take in xs where skip > 1 let distinct = take / 2 select take / distinct", "from where let select"],
  ["from x in skip skip skip take take select distinct distinct", "from skip take select distinct"],
  ["from x in xs select x.take(1).distinct", "from select"],
  ["from x in xs select a < b > take", "from select"],
])("%s", (text, expected) => expect(outline(text)).toBe(expected));

describe("a nested query takes each clause that can be its own", () => {
  test.each([
    ["select from o in os select o take 2", "select(from select take)"],
    ["select (from o in os select o) take 2", "select(from select) take"],
    ["let a = from o in os select o distinct select a", "let(from select distinct) select"],
    ["let a = from o in os select o take while c select a", "let(from select) take-while select"],
    ["let a = from o in os select o distinct by c select a", "let(from select) distinct-by select"],
    ["group from o in os select o distinct by c", "group-by(from select distinct)"],
    ["group from o in os select from t in o select t distinct by c", "group-by(from select(from select distinct))"],
    ["select { a: from o in os select o\ntake (2) }", "select(from select take)"],
    ["select () => { return from o in os select o distinct\ntake 2 }", "select(from select distinct take)"],
    ["select () => { return (from o in os select o\ndistinct) }", "select(from select distinct)"],
  ])("%j", (text, expected) => expect(outline(`from c in cs ${text}`)).toBe(`from ${expected}`));

  test.each(["take(2)", "take (2)", "take\n2", "skip = 1", "distinct", "take[0]", "skip -1", "take as T", "takes(1)"])(
    "but not the statement %j",
    (statement) => {
      const text = `from c in cs select () => { const q = from o in os select o\n${statement}\n}`;
      expect(outline(text)).toBe("from select(from select)");
    },
  );

  test("nor a class's next member", () =>
    expect(outline("from c in cs select class { a = from o in os select o\ntake() {} }")).toBe(
      "from select(from select)",
    ));
});

test.each([
  ["from x in xs take «x».n select x", "LQ2002"],
  ["from x in xs select x skip «x»", "LQ2002"],
  ["from x in xs take «await» n select x", "LQ2005"],
  ["from x in xs «take»\nselect x", "LQ1001"],
  ["from x in xs where x«.»\ntake while x select x", "LQ1001"],
])("%j is refused", (marked, code) => {
  const { text } = parseMarks(marked);
  const { errors } = analyzed(text);
  expect([withMarks(text, errors), errors[0].code]).toEqual([marked, code]);
});

test("a nested query's count sees the variables around it", () =>
  expect(outline("from c in cs select from o in os take c.n select o")).toBe("from select(from take select)"));

test("a hole in a comment is ignored", () => {
  const { errors, ignoredHoles } = analyzed("from x in ${a}\n// where x > ${b}\nselect /* ${c} */ ${d} // ${e}");
  expect([errors, [...ignoredHoles]]).toEqual([[], [1, 2, 4]]);
});
