import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { assertCoverage, COVERED } from "./coverage.js";
import { DATA, documentedFiles, IMPORTS, MALFORMED, MALFORMED_MESSAGE, TENS, THROWING, useStack } from "./stack.js";

const DEPENDENCIES = {
  "@babel/core": "7.29.21",
  "@babel/preset-env": "7.29.20",
  "@babel/preset-typescript": "7.29.17",
  "@swc/core": "1.16.31",
  "@swc/jest": "0.2.39",
  "@types/jest": "30.0.0",
  "babel-jest": "30.5.2",
  jest: "30.5.2",
  "ts-jest": "29.4.15",
  typescript: "5.9.3",
};

const FILES = {
  "babel.config.json": {
    presets: [["@babel/preset-env", { targets: { node: "current" } }], "@babel/preset-typescript"],
  },
  "tsconfig.json": {
    compilerOptions: {
      strict: true,
      noUnusedLocals: true,
      target: "es2022",
      module: "commonjs",
      esModuleInterop: true,
      types: ["jest"],
    },
  },
  "data.ts": DATA,
  "throwing.ts": THROWING,
  "malformed.ts": MALFORMED,
  ...COVERED,
  "tagged.ts":
    'import { query } from "./tags";\nconst rows = [1];\nexport const result = [query`from n in rows select n`, rows][0];',
  "pass.test.ts": `${IMPORTS}import { part } from "./part"; import { whole } from "./whole";
    test("bare names", () => expect([${TENS}, whole().map((key) => key.toFixed()), part()]).toEqual(["20,30", ["1", "0"], []]));`,
  "mock.test.ts": `${IMPORTS}jest.mock("./data", () => ({ numbers: [5] }));
    test("a mock", () => expect(${TENS}).toBe("50"));`,
  "throwing.test.ts": 'import { read } from "./throwing"; test("throws", () => void read());',
  "malformed.test.ts": 'import "./malformed"; test("never runs", () => {});',
  "tagged.test.ts": 'import { result } from "./tagged"; test("tag", () => console.log("tag gives", typeof result));',
  "mistyped.test.ts": `${IMPORTS}const count: number = ${TENS}; test("mistyped", () => expect(count).toBe("20,30"));`,
};

describe("Jest", () => {
  const stack = useStack("jest", DEPENDENCIES, FILES);
  const jest = "jest --runInBand --cacheDirectory cache";
  const use = (transformer) =>
    stack.write({ "jest.config.mjs": documentedFiles("Jest")["jest.config.mjs"].replace("ts-jest", transformer) });

  for (const transformer of ["ts-jest", "babel-jest", "@swc/jest"]) {
    test(`${transformer} runs bare names, shows where a query fails, and caches nothing stale`, () => {
      use(transformer);
      stack.write({ "tags.ts": "export const query = String.raw;" });
      const output = stack.fail(`${jest} pass mock throwing malformed tagged`);
      assert.match(output, /Test Suites: 2 failed, 3 passed/);
      assert.match(output, /throwing\.ts:6:15/);
      assert.match(output, MALFORMED_MESSAGE);
      assert.doesNotMatch(output, /Jest failed to parse/);
      assert.match(output, /tag gives string/);

      stack.write({ "tags.ts": 'export { linq as query } from "linqua";' });
      assert.match(stack.run(`${jest} tagged`), /tag gives object/);
    });

    for (const provider of ["babel", "v8"])
      test(`${transformer} covers clauses and not loops, with ${provider}`, () => {
        use(transformer);
        const output = stack.run(`${jest} pass --coverage --coverageProvider ${provider} --coverageReporters text`);
        assertCoverage(output);
      });
  }

  test("ts-jest runs ES modules, with its options and Jest's aliases", () => {
    const tsconfig = { isolatedModules: true, module: "esnext", target: "es2022" };
    stack.write({
      "tags.ts": 'export { linq as query } from "linqua";',
      "module.test.ts": `import { query as linq } from "~/tags"; import { numbers } from "./data";
        test("a module", () => expect([${TENS}, typeof import.meta.url]).toEqual(["20,30", "string"]));`,
      "module.config.json": {
        extensionsToTreatAsEsm: [".ts"],
        moduleNameMapper: { "^~/(.*)$": "<rootDir>/$1" },
        transform: { "\\.ts$": ["linqua/jest", { transformer: ["ts-jest", { useESM: true, tsconfig }] }] },
      },
    });
    stack.run(
      "node --experimental-vm-modules node_modules/jest/bin/jest.js --no-cache -c module.config.json module.test",
    );
  });

  test("ts-jest still checks the code around a query", () => {
    use("ts-jest");
    assert.match(stack.fail(`${jest} mistyped`), /mistyped\.test\.ts:3:7.*TS2322/);
  });
});
