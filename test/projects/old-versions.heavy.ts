import { describe, expect, test } from "vitest";
import { MODEL, moduleOf } from "../support/project.js";
import { editorOf, expectChecked, expectFindings, findingsOf, projectOf } from "./support.js";

const on = (version) => ({
  "package.json": { devDependencies: { typescript: `^${version}` } },
  "node_modules/typescript/package.json": { version },
});
const HOISTED = { "package.json": {}, "node_modules/typescript/package.json": { version: "7.1.2" } };
const importing = (specifier, query) => moduleOf(query).replace("./model.js", specifier);
const LAX = "from p in people select p.email.length + p.«nmae»";
const STRICT = "from p in people select «p.email».length + p.«nmae»";

describe("dropped options", () => {
  test.each([
    ["5", on("5.4.5")],
    ["6", on("6.0.3")],
    ["only Linqua's own", HOISTED],
  ])("baseUrl, node10 and ES5 work with TypeScript %s", (_, installed) =>
    expectChecked(
      projectOf({
        ...installed,
        "tsconfig.json": {
          compilerOptions: {
            strict: true,
            target: "ES5",
            module: "commonjs",
            moduleResolution: "Node",
            baseUrl: "src",
            paths: { "@data/*": ["data/*"] },
            downlevelIteration: true,
            esModuleInterop: false,
            outDir: "dist",
          },
          include: ["src"],
        },
        "src/data/model.ts": MODEL,
        "src/by-base.ts": importing("data/model", STRICT),
        "src/by-path.ts": importing("@data/model", STRICT),
        "node_modules/old/package.json": { exports: { ".": "./index.js" } },
        "node_modules/old/lib/deep.d.ts": "export const people: { name: string }[], shapes: 0, visits: 0;",
        "src/deep.ts": importing("old/lib/deep", "from p in people select p.name + p.«age»"),
      }),
    ),
  );

  test.each([
    { module: "amd", outFile: "all.js", moduleResolution: "node" },
    { module: "system", moduleResolution: "node10", alwaysStrict: false, allowSyntheticDefaultImports: false },
    { module: "umd", target: "es3", charset: "utf8", keyofStringsOnly: true, ignoreDeprecations: "5.0" },
    { target: "es2020", moduleResolution: "classic", importsNotUsedAsValues: "remove" },
    { target: "es5", lib: ["es5", "dom"] },
  ])("%j", (compilerOptions) =>
    expectFindings(projectOf({ ...on("5.0.4"), "tsconfig.json": { compilerOptions }, "query.ts": moduleOf(LAX) })),
  );

  test("are translated in a base, with paths counted from the base", () =>
    expectChecked(
      projectOf({
        ...on("5.9.3"),
        "configs/first.json": { compilerOptions: { target: "es2015", strict: true } },
        "configs/base.json":
          '{ "extends": "./first", "compilerOptions": { "baseUrl": ".." /* root */ , "charset": "utf8" } }',
        "tsconfig.json": { extends: "./configs/base.json" },
        "deep/query.ts": importing("model", STRICT),
      }),
    ));

  test("are errors in a project that asks for TypeScript 7", () => {
    const files = { ...on("7.1.2"), "tsconfig.json": { compilerOptions: { baseUrl: "." } } };
    expect(findingsOf(projectOf(files))).toMatchObject([{ code: "TS5102", file: "tsconfig.json" }]);
  });

  test("an error in a translated config is shown where the user wrote it", () =>
    expectFindings(
      projectOf({
        ...on("5.9.3"),
        "tsconfig.json":
          '{ "compilerOptions": { "baseUrl": "é", «"strcit"»: true,\r\n "target": "es5", "jsx": «"no"» } }',
      }),
    ));
});

describe("older defaults", () => {
  const GLOBALS = {
    "node_modules/@types/tool/index.d.ts": "declare const tool: number;",
    "main.ts": 'import "./style.css";\nexport const size = tool;\n',
  };

  test.each(["{}", "", "// Nothing\n", '{ "compilerOptions": {} }'])(
    "TypeScript 5 is not strict, loads all of @types, and lets any import for effect pass, with the config %j",
    (text) =>
      expectFindings(projectOf({ ...on("5.9.3"), ...GLOBALS, "tsconfig.json": text, "query.ts": moduleOf(LAX) })),
  );

  test.each([
    ["6", on("6.0.3")],
    ["7", HOISTED],
  ])("TypeScript %s does none of that", (_, installed) =>
    expectFindings(
      projectOf({
        ...installed,
        ...GLOBALS,
        "main.ts": 'import «"./style.css"»;\nexport const size = «tool»;\n',
        "tsconfig.json": {},
        "query.ts": moduleOf(STRICT),
      }),
    ),
  );

  test("the version that is asked for counts before a hoisted one", () =>
    expectChecked(
      projectOf({
        ...HOISTED,
        "package.json": { devDependencies: { typescript: "~5.3" } },
        "tsconfig.json": {},
        "query.ts": moduleOf(LAX),
      }),
    ));

  test("TypeScript 5 takes sources from outside the config's folder", () =>
    expectFindings(
      projectOf({
        ...on("5.9.3"),
        "app/tsconfig.json": { compilerOptions: { outDir: "dist", declaration: true } },
        "app/query.ts": importing("../model", LAX),
      }),
      "-p",
      "app",
    ));

  test("a package on TypeScript 7 does not inherit the translation of its base", () =>
    expectChecked(
      projectOf({
        ...on("5.9.3"),
        "tsconfig.json": { files: ["query.ts", "model.ts"], references: [{ path: "new" }] },
        "query.ts": moduleOf(LAX),
        "new/package.json": { devDependencies: { typescript: "^7.0.0" } },
        "new/tsconfig.json": {
          extends: "../tsconfig.json",
          compilerOptions: { composite: true },
          files: [],
          include: ["."],
        },
        "new/model.ts": MODEL,
        "new/query.ts": moduleOf(STRICT),
      }),
    ));

  test("an edit to a translated config takes effect", async () => {
    const editor = await editorOf(projectOf({ ...on("5.9.3"), "tsconfig.json": {}, "query.ts": moduleOf(LAX) }));
    await editor.open("query.ts", moduleOf(LAX)).expectErrors();
    editor.changeOnDisk("tsconfig.json", { compilerOptions: { strict: true } });
    await editor.open("query.ts", moduleOf(STRICT)).expectErrors();
  });
});
