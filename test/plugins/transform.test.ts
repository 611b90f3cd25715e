import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { runInThisContext } from "node:vm";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { describe, expect, test } from "vitest";
import { transform } from "../../plugins/transform.js";
import { printed, root } from "./project.js";
import { projectOf } from "./support.js";

const IMPORT = 'import { linq } from "linqua";';
const REQUIRE = 'const { linq } = require("linqua");';
const QUERY = "linq`from n in [1] select n`";
const compile = (text, name = "main.ts") => transform(text, `/project/${name}`).code;

/** Runs a CommonJS file, and gives its `module.exports`. */
function evaluate(text) {
  const module = {};
  runInThisContext(`(module, require) => {${compile(`${REQUIRE} ${text}`, "main.cjs")}\n}`)(
    module,
    createRequire(root),
  );
  return module.exports;
}

test.each([
  ["no template", `${IMPORT} linq;`],
  ["another tag", "import { linq } from 'other'; linq`from n in [1] select n`;"],
  ["a local that hides the import", `${IMPORT} function f(linq) { return ${QUERY}; }`],
  ["a query in a comment", `${IMPORT} // ${QUERY}`],
])("a file with %s is passed over", (_, text) => expect(transform(text, "/project/main.ts")).toBeUndefined());

test("a file that cannot hold a query makes no other be read", () => {
  const host = { load: () => expect.unreachable() };
  expect(transform("import { css } from './style'; css`color: red`;", "/project/main.ts", { host })).toBeUndefined();
});

test.each([
  ["#!/usr/bin/env node\n"],
  ["\uFEFF"],
  [`"use client";\n`],
  [`'use client'\n`],
  [`"use client" // why\r\n`],
  [`#!/bin/node\n/** @jsx h */\n"use strict"; /* and */ 'use server'\n// about the import\n`],
])("%j stays first", (prologue) => {
  expect(compile(`${prologue}${IMPORT}\n${QUERY}`).startsWith(`${prologue}import * as `)).toBe(true);
});

test("a string that starts an expression is no directive", () => {
  expect(compile(`"a"\n.length;\n${REQUIRE} ${QUERY}`, "main.cjs")).toContain(`"a"\n.length`);
});

test.each([
  ["main.cjs", REQUIRE, "require"],
  ["main.js", REQUIRE, "require"],
  ["main.cjs", `const { linq } = await import("linqua");`, "require"],
  ["main.cts", `import L = require("linqua"); import type { T } from "t"; const { linq } = L; export = 1;`, "require"],
  ["main.cts", IMPORT, "import"],
  ["main.js", `import { createRequire } from "node:module"; ${REQUIRE}`, "import"],
  ["main.js", `const { linq } = await import("linqua");`, "import"],
])("%s with %s gets the run time by %s", (name, head, how) => {
  const start =
    how === "import" ? /^import \* as \w+ from "linqua\/compiled";/ : /^const \w+ = require\("linqua\/compiled"\);/;
  expect(compile(`${head} ${QUERY}`, name)).toMatch(start);
});

describe("the tag's import", () => {
  test.each([IMPORT, REQUIRE, 'import {\n  linq as linq,\n} from "linqua"\n'])("%j goes", (head) =>
    expect(compile(`${head} ${QUERY}`)).not.toContain('"linqua"'),
  );

  test.each([
    "export { linq };",
    "f(linq);",
    "linq`from n in [1] select linq`;",
    "linq`from n in ${[linq]} select n`;",
  ])("stays for %s", (use) => expect(compile(`${IMPORT} ${QUERY}; ${use}`)).toContain(IMPORT));
});

test("holes run once, in order and in place, and may hold queries", () => {
  const text = `const log = [];
    function* make() {
      return linq\`from a in \${(log.push(1), linq\`from n in \${yield} select n + 1\`)}
        where a > \${(log.push(2), 2)} select a\`;
    }
    const steps = make();
    steps.next();
    const query = steps.next([1, 2, 3]).value;
    module.exports = [query.toArray(), query.toArray(), log];`;
  expect(evaluate(text)).toEqual([
    [3, 4],
    [3, 4],
    [1, 2],
  ]);
});

test("bare names and this are read when their clause runs", () => {
  const text = `let least = 0;
    const __linqua = 100;
    const query = { rows: [1, 2, 3], make() { return linq\`from n in this.rows where n > least select n + __linqua\`; } }.make();
    least = 2;
    module.exports = query.toArray();`;
  expect(evaluate(text)).toEqual([103]);
});

test("a tag may stand in parentheses", () => {
  expect(evaluate("module.exports = (() => { return(linq)`from n in [1] select n`; })().toArray();")).toEqual([1]);
});

test("linq.tree reads bare names", () => {
  const tree = evaluate("const least = 2; module.exports = linq.tree`from n in ${[1]}\n where n > least select n`;");
  expect(tree.outside.least()).toBe(2);
});

test.each(["\n", "\r\n"])("a query in JavaScript may have types, and its holes are left alone (%j)", (lineEnd) => {
  const text = `const a = 1, b = 2, c = 0;
    module.exports = linq\`
      from n in \${[a < b > (c)]} as Array<
        boolean>
      let f = <T,>(x?: T): T => x!
      select \\\`\\\${f<boolean>(n)}
\\\${\${b} satisfies number}\\\`\`.toArray();`;
  expect(evaluate(text.replaceAll("\n", lineEnd))).toEqual(["true\n2"]);
});

describe.each(["main.ts", "main.js"])("in %s", (name) => {
  const text = `import {
    linq,
  } from "linqua";
  const first = linq\`
    from order in orders // a comment

    join customer in \${customers} on order.key equals customer.id
    let lines = from line in order.lines
                select line.price as number
    orderby lines.sum() descending
    select {
      name: customer.name,
    }
  \`, second = linq.sql\`from t in \${[
    inHole]}
    select t\`.afterwards;
  last();`;
  const { code, map } = transform(text, `/project/${name}`);
  const placeOf = (word, source) => {
    const lines = source.slice(0, source.lastIndexOf(word)).split("\n");
    return { line: lines.length, column: lines.at(-1).length };
  };

  test.each(["orders", "key", "price", "sum()", "customer.name", "afterwards", "last"])("%s keeps its line", (word) => {
    expect(placeOf(word, code).line).toBe(placeOf(word, text).line);
  });

  test.each(["orders", "customers", "price", "sum()", "customer.name", "inHole", "afterwards"])(
    "%s maps back",
    (word) => {
      expect(originalPositionFor(new TraceMap(map), placeOf(word, code))).toMatchObject(placeOf(word, text));
    },
  );
});

test.each([
  ["an unclosed query", "linq`from n in [1] select n", /main\.ts:2:5 error LQ1001: This query has no closing backtick/],
  ["an error in a hole's query", "linq`from n in ${linq`from m in [1]`} select n`", /main\.ts:2:35 error LQ1002/],
  ["a fault of scope", "linq`from n in [1] from n in [2] select n`", /main\.ts:2:25 error LQ2001/],
])("%s is refused", (_, query, message) => expect(() => compile(`${IMPORT}\n${query}`)).toThrow(message));

test("a workspace's package that has the tag from a sibling needs no Linqua of its own", () => {
  const library = projectOf({
    "package.json": { name: "library", type: "module", exports: "./index.js" },
    "index.js": `export { linq } from "linqua";`,
  });
  const app = projectOf({});
  const text = 'import { linq } from "library"; const rows = [7]; console.log(linq`from n in rows select n`.first());';
  app.link("node_modules/library", library.folder);
  rmSync(app.path("node_modules/linqua"));
  app.write({ "main.js": transform(text, app.path("main.js")).code });
  expect(app.node(["main.js"])).toEqual(printed("7"));
});
