import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { bundle, BUNDLERS } from "./bundlers.js";
import { printed } from "./project.js";
import { MALFORMED, MALFORMED_MESSAGE, projectOf, THROWING } from "./support.js";

const runOutput = (project) =>
  project.node(["--enable-source-maps", "--disallow-code-generation-from-strings", "out/main.mjs"]);
const output = (project) => readFileSync(project.path("out/main.mjs"), "utf8");
const HAS_PARSER = /is not a keyword here/;

describe.each(BUNDLERS)("%s", (bundler) => {
  test("compiles queries behind re-exports and aliases, and leaves the parser out", () => {
    const project = projectOf({
      "tsconfig.json": { compilerOptions: { strict: true } },
      "lib/index.ts": `export * from "./tags.ts";`,
      "lib/tags.ts": `export { linq as query } from "linqua";`,
      "data.ts": `export const numbers: number[] = [1, 2, 3];`,
      "plain.js": `import * as Linqua from "linqua";
        export const typed = (rows) => Linqua.linq\`from n in rows select (n as number) + 1\`;`,
      "main.ts": `import { from, linq, Query } from "linqua";
        import { query } from "@lib";
        import { numbers } from "./data.ts";
        import { typed } from "./plain.js";
        const tens = linq<number>\`from n in numbers where n > 1 select n * 10\`;
        console.log(tens instanceof Query, typed(query\`from n in \${from(tens)} select -n\`).toArray().join());
        linq.async\`from n in numbers select await n\`.sum().then(console.log);`,
    });
    expect(bundle(project, bundler, "main.ts")).toMatchObject({ status: 0, stdout: "" });
    expect(runOutput(project)).toEqual(printed("true -19,-29\n6"));
    expect(HAS_PARSER.test(output(project))).toBe(false);
  });

  test("leaves an excluded file to the run-time tag", () => {
    const main = 'import { linq } from "linqua"; console.log(linq`from n in [1, 2] select n`.sum());';
    const project = projectOf({ "main.js": main });
    expect(bundle(project, bundler, "main.js", { exclude: "**/main.js" }).status).toBe(0);
    expect(project.node(["out/main.mjs"])).toEqual(printed("3"));
    expect(HAS_PARSER.test(output(project))).toBe(true);
  });

  test("maps a stack trace to the clause", () => {
    const project = projectOf({ "main.ts": THROWING });
    expect(bundle(project, bundler, "main.ts").status).toBe(0);
    expect(runOutput(project).stderr.match(/ at .*/)[0]).toContain("main.ts:6:16");
  });

  test("fails on a malformed query, and shows it", () => {
    const { status, stderr } = bundle(projectOf({ "main.ts": MALFORMED }), bundler, "main.ts");
    expect(stderr).toMatch(MALFORMED_MESSAGE);
    expect(status).toBe(1);
  });

  test("can be required", () => {
    const script = `const linqua = require("linqua/${bundler}"); console.log(typeof linqua(), linqua.default === linqua);`;
    expect(projectOf({ "config.cjs": script }).node(["config.cjs"])).toEqual(printed("object true"));
  });
});

test.each(["esbuild", "webpack"])("%s compiles CommonJS, and leaves the parser out", (bundler) => {
  const project = projectOf({
    "sum.cjs": `"use strict";
      const { linq } = require("linqua");
      module.exports = (numbers) => linq\`from n in numbers select n\`.sum();`,
    "main.js": `import sum from "./sum.cjs"; console.log(sum([1, 2]));`,
  });
  expect(bundle(project, bundler, "main.js")).toEqual(printed(""));
  expect(runOutput(project)).toEqual(printed("3"));
  expect(HAS_PARSER.test(output(project))).toBe(false);
});

test("Vitest runs queries with bare names, and reports a failure at the clause", () => {
  const project = projectOf({
    "vitest.config.ts": `import linqua from "linqua/vite"; export default { plugins: [linqua()] };`,
    "data.ts": `export const numbers = [1];`,
    "throwing.test.ts": THROWING,
    "sum.test.ts": `import { linq } from "linqua";
      import { expect, test, vi } from "vitest";
      import { numbers } from "./data.js";
      vi.mock("./data.js", () => ({ numbers: [2, 3] }));
      test("sums", () => expect(linq\`from n in numbers select n\`.sum()).toBe(5));`,
  });
  project.install("vitest");
  const { stdout, stderr } = project.node(["node_modules/vitest/vitest.mjs", "run"]);
  expect(stdout).toMatch(/Tests +1 passed/);
  expect(stderr).toContain("throwing.test.ts:6:16");
});
