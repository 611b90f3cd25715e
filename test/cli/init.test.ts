import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { addBuildSteps } from "../../cli/init/build-steps.js";
import { Plan } from "../../cli/init/plan.js";
import { addCheckScript, addEslintConfig, recommendExtension } from "../../cli/init/tooling.js";
import { projectOf } from "../plugins/support.js";

function initialize(project) {
  const plan = new Plan(project.folder);
  for (const step of [addBuildSteps, addCheckScript, addEslintConfig, recommendExtension]) step(plan);
  plan.write();
  return plan;
}
const read = (project, name) => readFileSync(project.path(name), "utf8");

// What init adds stands between « and ».
test.each([
  [
    "vite.config.ts",
    `import vue from 'vue' // why«\nimport linqua from 'linqua/vite'»\nexport default defineConfig({ plugins: [«linqua(), »vue()] })`,
  ],
  [
    "vite.config.js",
    `«import linqua from "linqua/vite";\r\n»export default {\r\n\tplugins: [«\r\n\t\tlinqua(),»\r\n\t\ta(), // one\r\n\t],\r\n};`,
  ],
  [
    "vite.config.js",
    `«import linqua from "linqua/vite";\n»export default defineConfig(({ mode }) => { const a = () => { return 1; }; return { «plugins: [linqua()], »mode }; });`,
  ],
  [
    "vitest.config.mts",
    `// linqua/vite\n«import linqua from "linqua/vite";\n»const plugins = [«linqua()»];\nexport default { ...base, plugins } satisfies Config;`,
  ],
  ["vitest.config.ts", `import base from "./vite.config";\nexport default mergeConfig(base, {});`],
  [
    "webpack.config.js",
    `"use strict";«\nconst linqua = require("linqua/webpack");»\nmodule.exports = [{« plugins: [linqua()] »}, { "plugins": [«linqua()»] }];`,
  ],
  [
    "rollup.config.mjs",
    `«import linqua from "linqua/rollup";\n»export default { «plugins: [linqua()], »input: "a.js" };`,
  ],
  [
    "next.config.ts",
    `import type { C } from "next";«\nimport { withLinqua } from "linqua/next";»\nconst config: C = {};\nexport default «withLinqua(»withMdx(config)«)»;`,
  ],
  [
    "next.config.js",
    `«const { withLinqua } = require("linqua/next");\n»/** @type {C} */\nconst config = {};\nmodule.exports = «withLinqua(»config«)»;`,
  ],
  [
    "jest.config.js",
    `module.exports = { «transform: { '\\\\.tsx?$': ['linqua/jest', { transformer: 'ts-jest' }] }, »preset: 'ts-jest' };`,
  ],
  [
    "jest.config.mjs",
    `export default { transform: { a: «["linqua/jest", { transformer: »["@swc/jest", { b: 1 }]« }]», css: "other" } };`,
  ],
  [
    "jest.config.js",
    `const made = createDefaultPreset().transform;\nmodule.exports = { transform: { «"\\\\.tsx?$": ["linqua/jest", { transformer: "ts-jest" }], »...made } };`,
  ],
  [
    "eslint.config.js",
    `import ts from "ts";«\nimport linqua from "linqua/eslint";»\nexport default ts.config(«\n  linqua.configs.recommended,»\n  a,\n);`,
  ],
  [
    "eslint.config.mjs",
    `«import linqua from "linqua/eslint";\n»const all = defineConfig([«linqua.configs.recommended, »...a]);\nexport default all;`,
  ],
  ["bunfig.toml", `«preload = ["linqua/bun"]\n»[install]\nexact = true\n«\n[test]\npreload = ["linqua/bun"]\n»`],
  ["bunfig.toml", `preload = [«"linqua/bun", »"./a.ts"]\n[test]\n«preload = ["linqua/bun"]\n»root = "src"\n`],
  [".vscode/extensions.json", `{\n\t// ours\n\t"recommendations": [\n\t\t"a.b"«,\n\t\t"linqua.linqua"»\n\t]\n}`],
  [".vscode/extensions.json", `{ "unwantedRecommendations": ["linqua.linqua"] }`],
  [
    "package.json",
    `{\n    "scripts": {\n        "check": "A=1 tsx watch« --import linqua/register» a.ts && ls tsx b"«,\n        "check:queries": "linqua check"»\n    }\n}\n`,
  ],
])("edits %s, once (%#)", (name, marked) => {
  const project = projectOf({ [name]: marked.replace(/«[^]*?»/g, "") });
  initialize(project);
  expect(read(project, name)).toBe(marked.replace(/[«»]/g, ""));
  expect(initialize(project).changes).toEqual([]);
});

test.each([
  ["vite.config.js", "export default makeConfig();", "computed", "plugins: [linqua()]"],
  ["vite.config.js", "export default { plugins: [], ...base };", "elsewhere", "linqua/vite"],
  ["vite.config.js", "export default { plugins: all() };", "computed", "linqua/vite"],
  ["vite.config.js", "const c = {}; c.plugins = []; export default c;", "changed elsewhere", "linqua/vite"],
  ["vite.config.js", "export default () => { if (a) return {}; return {}; };", "computed", "linqua/vite"],
  ["vite.config.js", "const linqua = 1; export default {};", "already uses the name", "linqua/vite"],
  ["vite.config.js", "export default {", "syntax error", "linqua/vite"],
  ["webpack.config.js", "module.exports = {}; module.exports.plugins = [];", "no one plain export", "linqua/webpack"],
  ["next.config.js", "export default function config() {}", "declaration", "withLinqua(config)"],
  ["jest.config.js", 'module.exports = { preset: "jest-expo" };', "preset", "linqua/jest"],
  ["jest.config.js", 'module.exports = { projects: [{ preset: "ts-jest" }] };', "'projects'", "linqua/jest"],
  ["jest.config.json", '{ "projects": ["packages/*"] }', "'projects'", "linqua/jest"],
  ["eslint.config.js", "export default antfu({});", "computed", "linqua.configs.recommended"],
  ["bunfig.toml", 'preload = "./a.ts"', "not a list", "linqua/bun"],
  [".vscode/extensions.json", "{ oops", "not a JSON object", "linqua.linqua"],
  [".vscode/extensions.json", '{ "recommendations": 1 }', "usual kind", "linqua.linqua"],
])("leaves %s alone: %s", (name, text, why, lines) => {
  const project = projectOf({ [name]: text });
  const advice = initialize(project).advice.find((paragraph) => paragraph.includes(`${name} is left alone`));
  expect(advice).toContain(why);
  expect(advice).toContain(lines);
  expect(read(project, name)).toBe(text);
});

test.each([
  ["test: { projects: [{ test: {} }] }", true],
  ['test: { workspace: ["packages/*"] }', true],
  ["test: { projects: [{ extends: true }] }", false],
  ['plugins: [paths({ projects: ["."] })], test: {}', false],
])("whether Vitest's projects need the plugin themselves, with %s: %s", (config, isAdvised) => {
  const project = projectOf({ "vitest.config.ts": `export default { ${config} };` });
  for (const plan of [initialize(project), initialize(project)])
    expect(plan.advice.some((it) => it.includes("do not inherit"))).toBe(isAdvised);
  expect(read(project, "vitest.config.ts")).toContain("linqua()");
});

test("makes the configs that a project's tools lack", () => {
  const devDependencies = { next: "1", vitest: "1", jest: "1", "@types/bun": "1" };
  const project = projectOf({
    "package.json": { devDependencies, jest: { transform: { ts: ["ts-jest", { a: 1 }] } } },
  });
  initialize(project);
  expect(read(project, "next.config.mjs")).toContain("withLinqua({})");
  expect(read(project, "vitest.config.mjs")).toContain("plugins: [linqua()]");
  expect(read(project, "bunfig.toml")).toContain("linqua/bun");
  expect(JSON.parse(read(project, "package.json")).jest.transform.ts).toEqual([
    "linqua/jest",
    { transformer: ["ts-jest", { a: 1 }] },
  ]);
  expect(initialize(project).changes).toEqual([]);
});

describe("the command", () => {
  const FILES = { "package.json": { dependencies: { linqua: "*" } }, "vite.config.js": "export default {};" };
  const init = (project, input, ...args) =>
    project.node(["node_modules/linqua/dist/cli.js", "init", ...args], { input });

  test("says what it would change, and waits for a yes", () => {
    const project = projectOf(FILES);
    for (const input of ["", "n\n"]) {
      expect(init(project, input).stdout).toMatch(
        /Edit vite\.config\.js, to compile queries:\n {2}- .*\n {2}\+ import[^]*Nothing was changed/,
      );
      expect(read(project, "vite.config.js")).toBe(FILES["vite.config.js"]);
    }
    expect(init(project, "y\n").stdout).toMatch(/Changed 3 files\.$/);
    expect(init(project, "", "--yes")).toEqual({ status: 0, stdout: "Linqua is set up already.", stderr: "" });
  });

  test("refuses a package.json that it cannot read", () => {
    const project = projectOf({ "app/package.json": "{ oops" });
    const options = { cwd: project.path("app") };
    const { status, stderr } = project.node(
      [project.path("node_modules/linqua/dist/cli.js"), "init", "--yes"],
      options,
    );
    expect(stderr).toContain("package.json cannot be read");
    expect(status).toBe(2);
  });
});
