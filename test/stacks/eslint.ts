import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import { documentedFiles, IMPORTS, MALFORMED, TENS, useStack } from "./stack.js";

const TAG = 'import { linq } from "linqua";\n';
const UNUSED = "@typescript-eslint/no-unused-vars";

/** Each is a file, and the problems that it must get. */
const CASES = {
  "an import that a query uses": [`${IMPORTS}export const tens = ${TENS};`, []],
  "an import that nothing uses": [`${IMPORTS}export const q = linq\`from n in [1] select n\`;`, [`2:10 ${UNUSED}`]],
  "a name that a range variable shadows": [
    `${TAG}const n = 1;\nexport const q = linq\`from n in [1] select n\`;`,
    [`2:7 ${UNUSED}`],
  ],
  "a name that a lambda shadows": [
    `${TAG}const m = 1;\nexport const q = linq\`from n in [[1]] select n.map((m) => m)\`;`,
    [`2:7 ${UNUSED}`],
  ],
  "a name that a parameter shadows": [
    `${TAG}const rows = [1];\nexport const q = (rows: number[]) => linq\`from n in rows select n\`;`,
    [`2:7 ${UNUSED}`],
  ],
  "a member of the same name": [
    `${TAG}const length = 1;\nexport const q = linq\`from n in [""] select { length: n.length } as { length: 1 }\`;`,
    [`2:7 ${UNUSED}`],
  ],
  types: [
    `${TAG}import type { Row } from "./data";\nconst sample = 1;\nexport const q = linq\`from n in [] select [n as Row, n as typeof sample]\`;`,
    [],
  ],
  "a re-exported tag": [
    'import { query } from "./tags";\nconst rows = [1];\nexport const q = query`from n in rows select n`;',
    [],
  ],
  "another's tag": [
    'import { linq } from "other";\nconst rows = [1];\nexport const q = linq`from n in rows wher`;',
    [`2:7 ${UNUSED}`],
  ],
  "a variable that a query assigns to": [
    `${TAG}let count = 0;\nexport const q = linq\`from n in [1] select count++\`;`,
    [],
  ],
  "a variable that a query only reads": [
    `${TAG}let count = 0;\nexport const q = linq\`from n in [1] select count\`;`,
    ["2:5 prefer-const"],
  ],
  "a value that is read later": [
    `${TAG}let least = 0;\nexport const q = linq\`from n in [1] where n > least select n\`;\nleast = 1;\nconsole.log(least);`,
    [],
  ],
  "a class that is a type outside and a value inside": [
    `${TAG}import { Row } from "./data";\nexport const q = linq<Row>\`from n in [1] select new Row(n)\`;`,
    [],
  ],
  "a malformed query": [MALFORMED, ["2:37 linqua/no-malformed-query"]],
};

describe("ESLint", () => {
  const stack = useStack(
    "eslint",
    { eslint: "9.39.5", typescript: "5.9.3", "typescript-eslint": "8.76.0", "vue-eslint-parser": "10.5.1" },
    {
      ...documentedFiles("ESLint"),
      "src/tags.ts": 'export { linq as query } from "linqua";',
      ...Object.fromEntries(Object.entries(CASES).map(([name, [text]]) => [`src/${name}.ts`, text])),
    },
  );
  let results;
  before(() => {
    const rules = '--rule "@typescript-eslint/consistent-type-imports: 2" --rule "no-useless-assignment: 2"';
    results = JSON.parse(stack.fail(`eslint --format json ${rules} src`));
  });

  for (const [name, [, expected]] of Object.entries(CASES))
    test(name, () => {
      const { messages } = results.find(({ filePath }) => filePath === stack.path(`src/${name}.ts`));
      assert.deepEqual(
        messages.map(({ line, column, ruleId }) => `${line}:${column} ${ruleId}`),
        expected,
      );
    });

  test("no rule of ESLint's or typescript-eslint's trips over the added references", () => {
    stack.write({
      "tsconfig.json": { compilerOptions: { strict: true }, include: ["src"] },
      "all.config.mjs": `import js from "@eslint/js"; import linqua from "linqua/eslint"; import ts from "typescript-eslint";
        export default [js.configs.all, ...ts.configs.all, linqua.configs.recommended,
          { languageOptions: { parserOptions: { project: true } } }];`,
    });
    const all = JSON.parse(stack.fail("eslint --format json --config all.config.mjs src"));
    assert.deepEqual(
      all.filter(({ fatalErrorCount }) => fatalErrorCount > 0),
      [],
    );
  });

  test("a component's queries count too", () => {
    stack.write({
      "App.vue": `<template><p>it's</p></template>\n<script>\n${IMPORTS}const n = 1;\nconsole.log(${TENS});\n</script>`,
      "vue.config.mjs": `import linqua from "linqua/eslint"; import parser from "vue-eslint-parser";
        export default [linqua.configs.recommended, { files: ["*.vue"], languageOptions: { parser }, rules: { "no-unused-vars": 2 } }];`,
    });
    assert.match(stack.fail("eslint --config vue.config.mjs App.vue"), /5:7 .*'n'.*\s+✖ 1 problem/);
  });

  test("the declarations fit a typed config, as an ES module and as CommonJS", () => {
    const config = `import { defineConfig } from "eslint/config"; import linqua from "linqua/eslint";
      import tseslint from "typescript-eslint";
      defineConfig(linqua.configs.recommended, { plugins: { linqua } }); tseslint.config(linqua.configs.recommended);`;
    stack.write({ "typed.mts": config, "typed.cts": config });
    stack.run(
      "node node_modules/typescript/bin/tsc --noEmit --strict --skipLibCheck --module nodenext typed.mts typed.cts",
    );
  });
});
