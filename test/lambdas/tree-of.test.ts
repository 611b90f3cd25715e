import { describe, expect, test } from "vitest";
import { applyEdits } from "../../compiler/code.js";
import { NO_MODULES } from "../../compiler/source/exports.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { lambdaEdits, mayHoldLambda } from "../../plugins/transform/lambdas.js";
import { innerTree } from "../../runtime/lambdas/given.js";
import { isQuoted, quote, treeOf } from "../../runtime/lambdas/index.js";
import { evaluateNode } from "../../runtime/providers/index.js";
import { allNodes } from "../../runtime/providers/walk.js";

/** The test runner rewrites this file's own functions. */
const made = (text) => new Function(`return ${text}`)();
const byTree = (fn) => evaluateNode(treeOf(fn).lambda, treeOf(fn));

describe("with no build step", () => {
  test.each([
    "(o) => o.n > 1 && Math.abs(o.n) < 5",
    "o => ({ ...o, twice: o.n * 2 })",
    "({ n, tags: [first] }) => first + n",
    "(o) => { return o.tags.some((t) => t.length < o.n); }",
    "function (o) { return o.n; }",
    "function named(o) { /* why */ return o.n ?? undefined; }",
    "(o) => `${o.n} \\` \\${x} ${`a${o.tags[0]}`}` + '`${' + /[`]/.test('`') + '\\\\'",
    "(from, select) => from.n / 2 + (select ?? 1)",
    "(group) => group.tags.filter((take) => take in group).length",
  ])("the tree of %s does what it does", (text) => {
    const row = { n: 3, tags: ["a", "n"] };
    expect(byTree(made(text))(row)).toEqual(made(text)(row));
  });

  test("spans are in the function's own text", () => {
    const { lambda, text } = treeOf(made("(o) => `\\`${o.a}` + o.b"));
    const members = allNodes(lambda).filter(({ kind }) => kind === "member");
    expect(members.map(({ start, end }) => text.slice(start, end)).sort()).toEqual(["o.a", "o.b"]);
  });

  test("closures of one text share a frozen tree", () => {
    const [first, second] = [1, 2].map(() => treeOf(made("(o) => o.id")).lambda);
    expect(first).toBe(second);
    expect(allNodes(first).every(Object.isFrozen) && Object.isFrozen(first.parameters)).toBe(true);
  });

  test.each([
    ["(o) => o.n > least", "least"],
    ["(o) => o.n > this.least", "this"],
    ["(o) => o.name === name", "name"],
  ])("%s names what it cannot see, and both remedies", (text, name) => {
    expect(() => treeOf(made(text))).toThrow(
      new RegExp(`^'${name}' is not a parameter[^]*linqua run[^]*\\$\\{${name}\\}`),
    );
  });

  test.each([
    ["(o) => { const n = o.n; return n; }", "a function with statements"],
    ["async (o) => o", "an async function"],
    ["(o, n = 1) => o", "default or rest parameters"],
    ["function* (o) { return o; }", "a generator"],
    ["function (o) { return this.n; }", "its own 'this'"],
    ["Math.abs", "bound or built-in"],
    ["class {}", "neither"],
    ["1", "needs a function"],
  ])("%s has no tree", (text, why) => expect(() => treeOf(made(text))).toThrow(why));

  test("'quote' gives the function back, whatever it uses", () => {
    const fn = made("(o) => o.n > least");
    expect(isQuoted(fn)).toBe(false);
    expect(quote(fn)).toBe(fn);
    expect(isQuoted(fn)).toBe(true);
    expect(() => quote(undefined)).toThrow("'quote' needs a function");
  });

  test("to a lambda inside a tree, the variables around it are outside names", () => {
    const outer = treeOf(made("(a) => (b) => [a, b, [5].map((a) => a)]"));
    const inner = innerTree(outer.lambda.body, outer, { a: 1 });
    expect(evaluateNode(inner.lambda, inner)(2)).toEqual([1, 2, [5]]);
  });
});

describe("with a build step", () => {
  const SQL = '// import "linqua/sql"\n';
  const compile = (text, host = NO_MODULES, path = "/app/main.ts") => {
    const edits = lambdaEdits(new SourceFile(path, text), host);
    if (edits.length > 0) expect(mayHoldLambda(text)).toBe(true);
    return applyEdits(
      text,
      edits.map((edit) => ({ ...edit, text: edit.code })),
    );
  };
  const run = (body) => new Function("q", "quote", compile(SQL + body))({ where: (fn) => fn }, quote);

  test("outside names are read as they are at that moment", () => {
    const [fn, raise] = run("const fn = q.where((o) => o > least); let least = 1; return [fn, () => least++];");
    expect(byTree(fn)(2)).toBe(true);
    raise();
    expect([byTree(fn)(2), fn(2)]).toEqual([false, false]);
  });

  test("each closure has its own names, and all have one tree", () => {
    const [one, two] = run("return [1, 2].map((n) => q.where((o) => o + n));");
    expect([byTree(one)(1), byTree(two)(1)]).toEqual([2, 3]);
    expect(treeOf(one).lambda).toBe(treeOf(two).lambda);
  });

  test.each([
    "const n = 2; return quote((o) => o + n);",
    "const n = 2; return quote(function (o) { return o + n; });",
    "const n = 2; return q?.where(n ? (o) => o + n : () => 0);",
    "const Object = 1, Symbol = 1; return q.where((o) => o + Object + Symbol);",
    "return new (class { #n = 1; m = 1; fn = q.where((o) => o + this.#n + this.m) })().fn;",
    "const n = 2; return q.where(() => q.where((o) => o + n))();",
    "const missed = (o) => ({ count: (f) => f(o) }).count((n) => n + o + 1); return missed;",
  ])("%s", (body) => expect(byTree(run(body))(1)).toBe(3));

  test("the function is as it was for any other receiver, and lines stay", () => {
    const fn = run("return q.where((o, i) => o);");
    expect([fn.name, fn.length, String(fn), { ...fn }]).toEqual(["", 2, "(o, i) => o", {}]);
    const text = `${SQL}q.where((o: Row) =>\n o.a === "\u2028" as string);`;
    expect(compile(text).split(/[\n\u2028]/)).toHaveLength(4);
  });

  test("a function that is missed throws, and is never wrong", () => {
    expect(() => treeOf(run("const n = 1, fn = (o) => o + n; return q.where(fn);"))).toThrow("'n' is not a parameter");
  });

  test("only files whose imports reach the database are changed, but for 'quote'", () => {
    const files = {
      "./db.js": 'import { connect } from "linqua/sql";',
      "./barrel.js": 'export * from "./cycle.js"; export type { Db } from "./db.js";',
      "./cycle.js": 'import "./barrel.js";',
      "./plain.js": 'import { from } from "linqua"; import "./plain.js";',
    };
    const host = { load: (name) => files[name] && new SourceFile(`/app/${name}`, files[name]) };
    const isChanged = (head, call = "q.where") =>
      compile(`${head}\n${call}((o) => o);`, host).includes("defineProperty");
    expect(isChanged('import type { Db } from "./barrel.js";')).toBe(true);
    expect(isChanged('const db = require("./cycle.js");')).toBe(true);
    expect(isChanged('import type { SqlQuery } from "linqua";')).toBe(true);
    expect(isChanged('import "./db.js";', "q.map")).toBe(false);
    expect(isChanged('import "./plain.js";')).toBe(false);
    expect(isChanged('import { quote as tree } from "./plain.js";', "tree")).toBe(true);
    expect(isChanged("function quote() {}", "quote")).toBe(false);
  });
});
