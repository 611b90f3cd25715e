import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { render } from "../../compiler/code.js";
import { toTreeCall } from "../../compiler/tree/index.js";
import { analyzeQuery, sourceOfStrings } from "../../grammar/index.js";
import * as compiled from "../../runtime/compiled.js";
import { childNodes, evaluateNode, isEvaluable, linq } from "../../runtime/index.js";

const withoutSpans = (node) =>
  JSON.parse(JSON.stringify(node, (key, value) => (key === "start" || key === "end" ? undefined : value)));
const treeOf = (text, ...holes) => linq.tree(Object.assign(text.split("§"), { raw: text.split("§") }), ...holes);
const selected = (tree) => tree.query.clauses.at(-1).value;

test("a query is plain data, with its captured values", () => {
  const people = [{ age: 3 }];
  const tree = linq.tree`from p in ${people} where (p.age as number)! > ${18} select p`;
  expect(tree.values).toEqual([people, 18]);
  expect(withoutSpans(tree.query.clauses)).toEqual([
    { kind: "from", binding: { kind: "name", name: "p" }, source: { kind: "value", index: 0 } },
    {
      kind: "where",
      condition: {
        kind: "binary",
        operator: ">",
        left: {
          kind: "member",
          object: { kind: "variable", name: "p" },
          key: { kind: "literal", value: "age" },
          optional: false,
        },
        right: { kind: "value", index: 1 },
      },
    },
    { kind: "select", value: { kind: "variable", name: "p" } },
  ]);
});

test("every clause has a node, whose span is its text", () => {
  const clauses = [
    "from { a = 1, ...r } in []",
    "left join b in [] on a equals b",
    "join c in [] on a equals c into cs",
    "let [, d] = cs",
    "orderby a descending using Intl, d",
    "group a by d",
    "into g",
    "select g",
  ];
  const { query, text } = treeOf(clauses.join("\n"));
  expect(query.clauses.map(({ start, end }) => text.slice(start, end))).toEqual(clauses);
  expect(query.clauses).toMatchObject([
    {
      binding: { kind: "objectPattern", parts: [{ key: { value: "a" }, fallback: { value: 1 } }], rest: { name: "r" } },
    },
    { kind: "join", left: true },
    { kind: "join", left: false, into: "cs" },
    { kind: "let", binding: { kind: "arrayPattern", parts: [{ key: { value: 1 } }], length: 2 } },
    {
      kind: "orderby",
      orderings: [{ descending: true, comparer: { kind: "outside", name: "Intl" } }, { descending: false }],
    },
    { kind: "group" },
    { kind: "into" },
    { kind: "select" },
  ]);
});

test("one template always gives the same frozen nodes", () => {
  const make = (n) => linq.tree`from x in ${[n]} select x`;
  expect(make(1).query).toBe(make(2).query);
  expect(() => (make(1).query.clauses as any).pop()).toThrow(TypeError);
});

test("sources are evaluated with the tag, and nothing else is", () => {
  const calls = [];
  const note = (name) => (calls.push(name), [name]);
  const tree = linq.tree`from a in ${note}("first") from b in ${note}("later") join c in ${note}("joined") on a equals c select ${note}("row")`;
  expect(calls).toEqual(["first", "joined"]);
  expect(tree.values[(tree.query.clauses[2] as any).source.index]).toEqual(["joined"]);
});

test.each([
  ["() => { x; return 1; }", "a function with statements"],
  ["String.raw\\`a\\`", "a tagged template"],
  ["({ get a() { return 1; } })", "an object with accessors"],
  ["x.a = 1", "an assignment"],
])("%s is opaque", (text, description) => {
  const node = selected(treeOf(`from x in [] select ${text}`));
  expect([node.kind, node.description, isEvaluable(node)]).toEqual(["opaque", description, false]);
});

test("a syntax error or a bare name throws, as under the plain tag", () => {
  expect(() => linq.tree`from x in ${[]}`).toThrow(SyntaxError);
  expect(() => linq.tree`from x in xs select x`).toThrow(/'xs' is not a range variable/);
});

test("a very long expression does not overflow the stack", () => {
  const node = selected(treeOf(`from x in [] select ${"x + ".repeat(20_000)}1`));
  expect([childNodes(node).length, isEvaluable(node)]).toEqual([2, false]);
});

describe("evaluateNode", () => {
  const outcome = (work) => {
    try {
      return { value: work() };
    } catch (error) {
      return { thrown: error.name };
    }
  };
  const { expression } = fc.letrec<{ expression: string }>((tie) => {
    const inner = tie("expression");
    const form = (write, count) => fc.tuple(...Array(count).fill(inner)).map((parts) => write(...parts));
    const operators = "+ - * / % ** & | ^ << >> >>> < <= > >= === !== == != && || ?? ,".split(" ");
    return {
      expression: fc.oneof(
        { depthSize: "small", maxDepth: 4 },
        fc.constantFrom(
          "x",
          "(0)",
          "(2)",
          "(2n)",
          "'a'",
          "null",
          "undefined",
          "true",
          "/a/g.source",
          "[1, 2]",
          "(1e999)",
        ),
        fc.tuple(inner, fc.constantFrom(...operators), inner).map((parts) => `(${parts.join(" ")})`),
        fc.tuple(fc.constantFrom("!", "~", "+", "-", "typeof", "void"), inner).map((parts) => `(${parts.join(" ")})`),
        form((a, b, c) => `(${a} ? ${b} : ${c})`, 3),
        form((a, b) => `[${a}, ...${b}]`, 2),
        form((a, b, c) => `({ a: ${a}, [${b}]: 1, ...${c} })`, 3),
        form((a) => `${a}?.a.b`, 1),
        form((a, b) => `${a}.at?.(${b})`, 2),
        form((a) => `new Set(${a}).size`, 1),
        form((a, b) => `(({ a: [x = 5, ...y] = [], ...z }) => [${a}, y, z])(${b})`, 2),
      ),
    };
  });

  test("gives what JavaScript gives", () =>
    fc.assert(
      fc.property(expression, (text) => {
        const x = { a: [undefined, 1], c: 2 };
        const tree = treeOf(`from x in [] select ${text}`);
        expect(outcome(() => evaluateNode(selected(tree), tree, { x }))).toEqual(
          outcome(() => new Function("x", `return ${text}`)(x)),
        );
      }),
      { seed: 6, numRuns: 1000 },
    ));
});

test("compiled code gives the same tree, and reads bare names when asked", () => {
  const strings = ["from x in xs where x > least * ", " && this.on select [x, 1n, undefined, 1e999]"];
  const query = analyzeQuery(sourceOfStrings(strings), { async: false });
  const { text } = render(toTreeCall(query, { tag: "tree", runtime: "runtime", hole: () => "0, 2" }), "");
  const body = `let xs = [1], least = 1; const tree = ${text}; xs = null; least = 5; return tree;`;
  const tree = new Function("runtime", body).call({ on: true }, compiled);
  expect(tree.values).toEqual([2, [1]]);
  expect([10, 11].map((x) => evaluateNode(tree.query.clauses[1].condition, tree, { x }))).toEqual([false, true]);
  expect(evaluateNode(selected(tree), tree, { x: 0 })).toEqual([0, 1n, undefined, Infinity]);
});

describe("skip, take and distinct", () => {
  test("each has a node, and a count is evaluated with the tag", () => {
    const tree = linq.tree`from n in ${[1]} skip while n take while n distinct by n select n distinct skip ${2} * 10 take 5`;
    const n = { kind: "variable", name: "n" };
    expect(withoutSpans(tree.query.clauses.slice(1))).toEqual([
      { kind: "skipWhile", condition: n },
      { kind: "takeWhile", condition: n },
      { kind: "distinctBy", key: n },
      { kind: "select", value: n },
      { kind: "distinct" },
      { kind: "skip", count: { kind: "value", index: 2 } },
      { kind: "take", count: { kind: "literal", value: 5 } },
    ]);
    expect(tree.values).toEqual([[1], 2, 20]);
  });

  test("but not the count of a query that is made for each row", () => {
    const tree = linq.tree`from n in ${[1]} select from m in [] take ${2} + 1 select m`;
    expect(selected(tree).clauses[1].count.kind).toBe("binary");
  });
});

test("a hole in a comment is evaluated, and keeps its place without its value", () => {
  const seen = [];
  const tree = linq.tree`from n in ${[1]} /* where n > ${seen.push(1)} */ select ${"x"}`;
  expect([seen, tree.values, selected(tree).index]).toEqual([[1], [[1], undefined, "x"], 2]);
});
