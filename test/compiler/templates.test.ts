import { afterAll, describe, expect, test } from "vitest";
import { DiskHost } from "../../compiler/modules/disk-host.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { findTemplates, mayHoldQuery } from "../../compiler/templates.js";
import { parseMarks, withMarks } from "../support/marks.js";
import { createProject } from "../support/project.js";

const project = createProject(
  {
    "tsconfig.json": '{ // a comment\n "extends": "./base", }',
    "base.json": { compilerOptions: { paths: { "@lib/*": ["./lib/*"] } } },
    "package.json": { imports: { "#query": "./lib/renamed.js" } },
    "lib/renamed.ts": 'export { linq as q } from "linqua";',
    "lib/all.ts": 'export * from "linqua"; export * from "./other.js"; export * from "./all.js";',
    "lib/index.ts":
      'import { linq } from "linqua";\nexport const { sql } = linq, stream = linq.async;\nexport default linq;\nexport * as L from "./all.js";',
    "lib/other.ts": "export const html = String.raw;",
    "lib/foreign.ts": 'export const linq = String.raw; export * from "linqua";',
    "lib/common.cjs": 'const { linq } = require("linqua");\nmodule.exports = { query: linq };',
    "node_modules/kit/package.json": { exports: { ".": { types: "./index.d.ts" } } },
    "node_modules/kit/index.d.ts": 'import { linq } from "linqua";\nexport declare const q: typeof linq;',
  },
  { installed: false },
);
afterAll(() => project.remove());

/** Exactly the marked templates are found. `Q` stands for a query. */
function expectFound(marked, name = "main.ts") {
  const { text, ranges } = parseMarks(marked.replaceAll("`Q`", "`from x in xs select x`"));
  const found = findTemplates(new SourceFile(project.path(name), text), new DiskHost());
  expect(withMarks(text, found)).toBe(withMarks(text, ranges));
  if (found.length > 0) expect(mayHoldQuery(text)).toBe(true);
  return found;
}
const IMPORT = 'import { linq } from "linqua";\n';

describe("a tag is Linqua's", () => {
  test.each([
    'import { from, linq as q, type Query } from "linqua"; «q`Q`»; linq`Q`',
    'import * as L from "linqua"; «L.linq`Q`»; «L["linq"].async`Q`»; L.from`Q`',
    'import L = require("linqua"); «L.linq`Q`»',
    'const { linq: q } = require("linqua"), L = require("linqua"); «q`Q`»; «L.linq`Q`»',
    'const q = require("linqua").linq\n«q`Q`»; «require("linqua").linq`Q`»',
    'async function f() { const { linq } = await import("linqua"); «linq`Q`» }\nlinq`Q`',
    `${IMPORT}const q = linq, { sql } = linq; «q.tree\`Q\`»; «sql\`Q\`»; «(linq)\`Q\`»; «linq!\`Q\`»`,
    `${IMPORT}«linq<{ a: Map<string, () => void>; b: \`x\` }>\`Q\`»; return «linq /* c */\n\`Q\`»`,
    'import { q } from "./lib/renamed.js"; «q`Q`»',
    'import { q } from "@lib/renamed"; «q`Q`»',
    'import { q } from "#query"; «q`Q`»',
    'import { q } from "kit"; «q`Q`»',
    'import { linq, html } from "./lib/all"; «linq`Q`»; html`Q`',
    'import q, { sql, stream, L } from "./lib"; «q`Q`»; «sql`Q`»; «stream`Q`»; «L.linq`Q`»',
    'import all, { query } from "./lib/common.cjs"; «query`Q`»; «all.query`Q`»',
  ])("%s", (marked) => void expectFound(marked));

  test("and has its kind", () => {
    const found = expectFound(
      `${IMPORT}«linq\`Q\`»; «linq.async\`Q\`»; «linq.sql\`Q\`»; «linq.tree\`Q\`»; linq.other\`Q\``,
    );
    expect(found.map(({ kind }) => kind)).toEqual(["sync", "async", "sql", "tree"]);
  });
});

describe("a file that never says 'linq'", () => {
  test.each([
    "q`from x",
    "größé`from x",
    "𝒬`from x",
    "q<Row>`FROM {a}",
    "(q)!\n`\n// a `\n/* b */ from [a]",
    "$`from/**/x",
  ])("may hold a query: %j", (text) => expect(mayHoldQuery(text)).toBe(true));
  test.each(["a = `from x`", "f(`from x`)", "q`fromage`", "q`select x from y`", "q('from x')"])(
    "holds none: %j",
    (text) => expect(mayHoldQuery(text)).toBe(false),
  );
});

test("a tag is followed through a manifest that is half typed", () => {
  const own = createProject(
    { "package.json": '{ "imports": { "#q": "./q.js", }, "na', "q.ts": 'export { linq as q } from "linqua";' },
    { installed: false },
  );
  const found = (from) =>
    findTemplates(
      new SourceFile(own.path("a.ts"), `import { q } from "${from}"; q\`from x in xs select x\`;`),
      new DiskHost(),
    );
  const counts = [found("#q").length, found("#other").length];
  own.remove();
  expect(counts).toEqual([1, 0]);
});

describe("any other tag is left alone", () => {
  test.each([
    "linq`Q`",
    'import { linq } from "other"; linq`Q`',
    'import { linq } from "./lib/foreign.js"; linq`Q`',
    `${IMPORT}a.linq\`Q\`; f(linq)\`Q\`; f().linq\`Q\``,
    `${IMPORT}function f(linq) { linq\`Q\` } «linq\`Q\`»`,
    `${IMPORT}{ const linq = String.raw; linq\`Q\` } «linq\`Q\`»`,
    `${IMPORT}const f = ({ a: [linq] }) => linq\`Q\`; try {} catch (linq) { linq\`Q\` }`,
    `${IMPORT}function f() { linq\`Q\`; if (1) { var linq } } function g() { function linq<T>() {} linq\`Q\` }`,
  ])("%s", (marked) => void expectFound(marked));
});

describe("what only looks like a template is none", () => {
  test.each([
    ["// linq`Q`\n/* linq`Q` */ 'linq`Q`'; \"`\"; «linq`Q`»", "main.ts"],
    ["/`/.test(a); if (a) /[/`]/.test(b); a! / 2; b++ / «linq`Q`» / 2", "main.ts"],
    ["`a ${{ b: `${«linq`Q`»}` }} \\` linq`; «linq`from x in ${«linq`Q`»} select x`»", "main.ts"],
    ["<a b='`' c={«linq`Q`»}>it's ` linq`Q` {/* ` */}<b/>{«linq`Q`»}</a>", "main.tsx"],
    ["type F = <T>(x: T) => T; const f = <T,>(x: T) => «linq`Q`»; <List<T> a={«linq`Q`»} />", "main.tsx"],
    ["const a = <T>«linq`Q`»;", "main.ts"],
  ])("%s", (marked, name) => void expectFound(IMPORT + marked, name));
});

test("queries are found in a file that does not parse", () => {
  expectFound(`${IMPORT}f(linq, {{ "open\nconst = «linq\`Q\`»; «linq\`from x in xs where x.»`);
});
