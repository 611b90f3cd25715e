// A project with enough files for several checkers, of which one starts before the queries are translated.
import { expect, test } from "vitest";
import { COMPILER_OPTIONS, IMPORTS } from "../support/project.js";
import { expectFindings, projectOf } from "./support.js";

const PLAIN = Object.fromEntries(
  Array.from({ length: 210 }, (_, index) => [
    `plain${index}.ts`,
    index % 50 === 0 ? 'export const «n»: number = "";' : "export const n = 1;",
  ]),
);
const NAMES = "export const names = linq`from p in people select p.name`;";
const user = (head) => `${head}\nexport const sizes = names.toArray().map((name) => name.«size»);`;

test.each([
  [
    "imports it",
    {
      "query.ts": IMPORTS + NAMES,
      "between.ts": 'export * from "./query.js";',
      "a.ts": user('import { names } from "./between.js";'),
    },
  ],
  [
    "imports it, under a tag of another name",
    {
      "tag.ts": 'export { linq as q } from "linqua";',
      "query.ts": `import { q } from "./tag.js";\nimport { people } from "./model.js";\n${NAMES.replace("linq", "q")}`,
      "a.ts": user('import { names } from "./query.js";'),
    },
  ],
  [
    "imports it past a bundler's comment",
    {
      "query.ts": IMPORTS + NAMES,
      "a.ts": user('const { names } = await import(/* webpackChunkName: "names" */ `./query.js`);'),
    },
  ],
  [
    "has it as a global",
    {
      "query.ts": IMPORTS + NAMES,
      "globals.d.ts": 'declare const names: typeof import("./query.js").names;',
      "a.ts": user(""),
    },
  ],
  [
    "has it from a component",
    {
      "App.vue": `<script lang="ts">\n${IMPORTS}${NAMES}\ntype Names = typeof names;\ndeclare global { const names: Names }\n</script>`,
      "a.ts": user(""),
    },
  ],
])("every file is checked once, and a query's rows reach a file that %s", (_, files) => {
  const project = projectOf({ ...PLAIN, ...files });
  expect(Object.keys(project.marked)).toHaveLength(6);
  expectFindings(project);
});

test("a query's rows reach a file through an alias of a config that is named on the command line", () => {
  const project = projectOf({
    ...PLAIN,
    "query.ts": IMPORTS + NAMES,
    "a.ts": user('import { names } from "@/query.js";'),
    "tsconfig.app.json": { compilerOptions: { ...COMPILER_OPTIONS, paths: { "@/*": ["./*"] } } },
  });
  expect(project.linqua("check", "-p", "tsconfig.app.json").stdout).toMatch(/'size' does not exist on type 'string'/);
});
