import { symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { COMPILER_OPTIONS, MODEL, moduleOf } from "../support/project.js";
import { editorOf, expectChecked, expectFindings, findingsOf, projectOf } from "./support.js";

const TAG = 'import { linq } from "linqua";\n';
const MISSPELT = moduleOf("from p in people select p.«nmae»");
const ADULTS = moduleOf("from p in people where p.age > 17 select { who: p.name }");
const reading = (specifier) =>
  `${TAG}import { result } from "${specifier}";\nexport const names: Iterable<string> = linq\`from r in result select r.who + r.«nmae»\`;\n`;
const config = (options = {}, rest = {}) => ({ compilerOptions: { ...COMPILER_OPTIONS, ...options }, ...rest });
const library = config({ composite: true, rootDir: "src", outDir: "dist" });

describe("configs", () => {
  test("a root with only references checks them all, unbuilt, each with its own options", () =>
    expectChecked(
      projectOf({
        "tsconfig.json": { files: [], references: [{ path: "app" }, { path: "lax/tsconfig.lax.json" }] },
        "model.ts": undefined,
        "core/tsconfig.json": library,
        "core/src/model.ts": MODEL,
        "core/src/adults.ts": ADULTS,
        "core/src/strict.ts": moduleOf("from p in people select «p.email».length"),
        "app/tsconfig.json": config({}, { references: [{ path: "../core" }] }),
        "app/main.ts": reading("../core/src/adults.js"),
        "lax/tsconfig.lax.json": config({ strict: false }),
        "lax/model.ts": MODEL,
        "lax/main.ts": moduleOf("from p in people select p.email.length + p.«nmae»"),
      }),
    ));

  test("options come through extends, from a list and from a package", () =>
    expectChecked(
      projectOf({
        "tsconfig.json": '// The app\n{ "extends": ["@shared/config/base", "./more"], }',
        "more.json": { compilerOptions: { noUncheckedIndexedAccess: true } },
        "node_modules/@shared/config/package.json": {},
        "node_modules/@shared/config/base.json": config(),
        "query.ts": moduleOf("from p in people select «p.tags[0]».length"),
      }),
    ));

  test("the tag and the rows are followed through paths", () =>
    expectChecked(
      projectOf({
        "tsconfig.json": config({ paths: { "@/*": ["./*"], "~tag": ["./lib/tag.ts"] } }),
        "lib/tag.ts": 'export { linq as q } from "linqua";',
        "adults.ts": ADULTS,
        "main.ts":
          'import { q } from "~tag";\nimport { result } from "@/adults.js";\nq`from r in result select r.who + r.«age»`;',
      }),
    ));

  test("a jsconfig's JSDoc types reach queries", () =>
    expectChecked(
      projectOf({
        "tsconfig.json": undefined,
        "model.ts": undefined,
        "jsconfig.json": { compilerOptions: { module: "nodenext" } },
        "pets.js": "/** @typedef {{ legs: number }} Pet */\n/** @type {Pet[]} */\nexport const pets = [];",
        "main.js": `${TAG}import { pets } from "./pets.js";\nlinq\`from p in pets select p.legs + p.«lges»\`;`,
      }),
    ));

  test("a project large enough for several checkers has each error found once, the global ones too", () => {
    const files = Array.from({ length: 210 }, (_, n) => [`f${n}.ts`, reading("./adults.js")]);
    const project = projectOf({ ...Object.fromEntries(files), "adults.ts": ADULTS });
    expectFindings(project);
    project.write("using.ts", "export function f(x: any) { using handle = x; }");
    expect(findingsOf(project).filter(({ file }) => !file)).toMatchObject([{ code: "TS2318" }]);
  });

  test("what matters only to output is no error, as with tsc --noEmit", () =>
    expectFindings(
      projectOf({
        "tsconfig.json": config({ allowJs: true, allowImportingTsExtensions: true }),
        "plain.js": "export const one = 1;",
        "query.ts": MISSPELT,
      }),
    ));
});

describe("workspaces", () => {
  const packages = (manifest, references = []) => ({
    "model.ts": undefined,
    "tsconfig.json": { files: [], references: [{ path: "packages/app" }] },
    "packages/core/package.json": { name: "@shop/core", type: "module", ...manifest },
    "packages/core/tsconfig.json": library,
    "packages/core/src/model.ts": MODEL,
    "packages/core/src/index.ts": ADULTS,
    "packages/app/package.json": { type: "module" },
    "packages/app/tsconfig.json": config({}, { references }),
    "packages/app/main.ts": reading("@shop/core"),
  });

  test("npm's link leads to a referenced package's sources", async () => {
    const project = projectOf(packages({ types: "dist/index.d.ts" }, [{ path: "../core" }]));
    project.link("node_modules/@shop/core", "packages/core");
    await expectChecked(project);
  });

  test("pnpm's links lead to a package that exports its sources, and to Linqua in the store", async () => {
    const project = projectOf(packages({ exports: "./src/index.ts" }), { installed: false });
    const store = projectOf({});
    for (const name of ["core", "app"]) {
      project.write(`packages/${name}/node_modules/.keep`, "");
      symlinkSync(store.path("node_modules/linqua"), project.path(`packages/${name}/node_modules/linqua`), "junction");
    }
    project.link("packages/app/node_modules/@shop/core", "packages/core");
    await expectChecked(project);
  });

  test.each([
    ["a link to the workspace", "../link", "../link/packages/core/src/index.ts"],
    ["a package's link", ".", "node_modules/@shop/core/src/index.ts"],
  ])("a file opened through %s is the file that others import", async (_, folder, name) => {
    const project = projectOf(packages({ exports: "./src/index.ts" }));
    project.link("node_modules/@shop/core", "packages/core");
    project.link("../link", ".");
    const editor = await editorOf(project, { folders: [project.path(folder)] });
    const main = editor.open(`${folder}/packages/app/main.ts`, reading("@shop/core"));
    await main.expectErrors();
    editor.open(name, ADULTS.replace("who:", "nmae: 1, who:"));
    await main.set(main.text).expectErrors();
    const [{ uri }] = await main.set(main.text.replace("r.who", "r.▮who")).request("definition");
    expect(uri).toBe(editor.uriOf(name));
  });

  test("a closed file is named through the workspace's link", async () => {
    const project = projectOf({});
    project.link("../link", ".");
    const editor = await editorOf(project, { folders: [project.path("../link")] });
    const query = editor.open("../link/query.ts", moduleOf("from p in people select p.▮name"));
    expect((await query.request("definition"))[0].uri).toBe(editor.uriOf("../link/model.ts"));
  });

  test("each root has its own project, and a root that is added is searched too", async () => {
    const lax = moduleOf("from p in people select p.email.length + p.«nmae»");
    const project = projectOf({
      "tsconfig.json": undefined,
      "model.ts": undefined,
      "one/tsconfig.json": config({}, { include: [".", "../three"] }),
      "one/model.ts": MODEL,
      "two/tsconfig.json": config({ strict: false }),
      "two/model.ts": MODEL,
      "three/ages.ts": moduleOf("from p in people select p.age").replace("./model", "../one/model"),
    });
    const editor = await editorOf(project, { folders: [project.path("one"), project.path("two")] });
    await editor.open("one/query.ts", lax.replace("p.email", "«p.email»")).expectErrors();
    await editor.open("two/query.ts", lax).expectErrors();
    const event = { added: [{ uri: editor.uriOf("three"), name: "three" }], removed: [] };
    await editor.connection.sendNotification("workspace/didChangeWorkspaceFolders", { event });
    const model = editor.open("one/model.ts", MODEL.replace("  age:", "  ▮age:"));
    expect(editor.shown(await model.request("references", { context: { includeDeclaration: false } }))).toEqual([
      "three/ages.ts: export const result = linq`from p in people select p.«age»`;",
    ]);
  });
});

describe("files in no project", () => {
  const ALONE = `${TAG}linq\`from p in [{ name: "Ada" }] select p.name + p.«nmae»\`;`;

  test("are checked with no config, no package and no workspace", async () => {
    const project = projectOf({ "tsconfig.json": undefined, "package.json": undefined }, { installed: false });
    const editor = await editorOf(project, { folders: [] });
    await editor.open("query.ts", MISSPELT).expectErrors(/TS2339|TS2551/);
    await editor
      .open("query.mjs", ALONE.replace('[{ name: "Ada" }]', '["Ada"]').replace("p.name + ", ""))
      .expectErrors();
    await editor.open("untitled:Untitled-1", ALONE).expectErrors();
  });

  test("are checked beside a config that leaves them out, and when untitled", async () => {
    const editor = await editorOf(projectOf({ "tsconfig.json": config({}, { include: ["model.ts"] }) }));
    await editor.open("query.ts", MISSPELT).expectErrors();
    await editor.open("untitled:Untitled-1", MISSPELT).expectErrors();
    expect(await editor.open("untitled:Untitled-2", moduleOf("from p in people select p.▮")).completions()).toContain(
      "age",
    );
  });

  test("a component is checked if it is Vue's or Svelte's, and otherwise left alone", async () => {
    const editor = await editorOf(projectOf({}));
    const errorsIn = async (name) =>
      (await editor.open(name, `<script lang="ts">\n${MISSPELT}</script>`).diagnostics()).length;
    expect([await errorsIn("App.vue"), await errorsIn("App.svelte"), await errorsIn("App.astro")]).toEqual([1, 1, 0]);
  });
});

describe("where types cannot be had", () => {
  const TWO = `${MISSPELT}export const again = linq\`from p in people select p.age\`;\n`;
  const warningsOf = async (document) =>
    (await document.diagnostics())
      .filter(({ severity, code }) => severity === 2 && /^(TS|LQ9)/.test(code))
      .map(({ code, message }) => `${code} ${message}`);

  test.each([
    ['{\n"compilerOptions": { "strict": true\n"types": [] } }', /^TS1005 tsconfig.json:3: ',' expected/],
    ['{ "extends": "@tsconfig/absent" }', /^TS6053 tsconfig.json:1: File '@tsconfig\/absent' not found/],
    [
      '{ "compilerOptions": {\n"baseUrl": ".",\n"strcit": true } }',
      /^TS502\d tsconfig.json:3: Unknown compiler option 'strcit'/,
    ],
    [
      '{ "compilerOptions": { "types": ["absent"] } }',
      /^TS2688 tsconfig.json: Cannot find type definition file for 'absent'/,
    ],
  ])("the fault of %j is told once, until it is mended", async (text, pattern) => {
    const project = projectOf({ "tsconfig.json": text, "query.ts": TWO });
    expect(findingsOf(project).map(({ code }) => code)).toContainEqual(
      expect.stringMatching(pattern.source.split(" ")[0]),
    );
    const editor = await editorOf(project);
    const document = editor.open("query.ts", TWO);
    await document.expectErrors();
    expect(await warningsOf(document)).toEqual([expect.stringMatching(pattern)]);
    editor.changeOnDisk("tsconfig.json", config());
    expect(await warningsOf(document)).toEqual([]);
  });

  test.each([
    [{}, /Mend the import/],
    [{ ".pnp.cjs": "" }, /Plug'n'Play/],
  ])("a source from a module that is not found is told once", async (files, hint) => {
    const editor = await editorOf(projectOf(files));
    const [warning, ...others] = await warningsOf(editor.open("query.ts", TWO.replace("./model.js", "absent")));
    expect(warning).toMatch(
      /^LQ9001 What queries do with 'people' is not checked. TypeScript finds no types for 'absent'/,
    );
    expect(warning).toMatch(hint);
    expect(others).toEqual([]);
    expect(await warningsOf(editor.open("query.ts", `import { other } from "absent";\n${TWO}`))).toEqual([]);
  });

  test("a project that turns checking off is told so", async () => {
    const project = projectOf({ "tsconfig.json": config({ noCheck: true }), "query.ts": TWO });
    expect(findingsOf(project)).toMatchObject([{ code: "LQ9001", message: expect.stringContaining("noCheck") }]);
  });
});
