import { cpSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { createProject } from "../support/project.js";
import { CONFIG, startTsserver, useTsserver } from "./support.js";

const HEAD = 'import { linq } from "linqua";\nimport { isAdult, people } from "./model.js";\n';
const QUERY = "linq`\n  from p in people\n  where isAdult(p)\n  select p\n`";
const MAIN = `${HEAD}const q = ${QUERY};\n`;
const FILES = {
  "package.json": { type: "module", dependencies: { linqua: "*" } },
  "main.ts": "export {};",
  "node_modules/linqub/package.json": { types: "index.d.ts" },
  "node_modules/linqub/index.d.ts": 'export const linq: typeof import("linqua").linq;',
  "script.js": "export {};",
  "tag.ts": 'export { linq as query } from "linqua";\n',
  "closed.ts": `${HEAD}export const rows = linq\`from p in people where isAdult(p) select { label: p.name }\`;\n`,
};

describe.each([5, 6])("TypeScript %i", (version) => {
  const tsserver = useTsserver(version, FILES);
  const open = (marked) => tsserver.open("main.ts", marked);
  const problems = async (marked) => (await open(marked)).problems();

  test("rows have their type, and names that a query uses are in use", async () => {
    expect(await problems(`${MAIN}for (const p of q) p.tags.map((t) => t.length);`)).toEqual([]);
    expect(await problems(`${MAIN}for (const p of q) p.nmae;\nconst idle = 1;`)).toEqual(["2339 nmae", "6133 idle"]);
  });

  test("a closed file's query has its type in the files that import it", async () => {
    const user = 'import { rows } from "./closed.js";\nfor (const row of rows) row.';
    expect(await problems(`${user}label;`)).toEqual([]);
    expect(await problems(`${user}name;`)).toEqual(["2339 name"]);
  });

  test("an error in a hole is reported, and one in the query's text is left to the server", async () => {
    const query = "export const q = linq`from p in ${people.nope} where isAdult(p) select people.nmae`;";
    expect(await problems(HEAD + query)).toEqual(["2339 nope"]);
  });

  test("a file is taken up when it gets its first query, and let go when it loses its last", async () => {
    const use = "export const n: string = q.first().age;";
    expect(await problems(`declare const q: any;\n${use}`)).toEqual([]);
    expect(await problems(MAIN + use)).toEqual(["2322 n"]);
    expect(await problems(`declare const q: any;\n${use}`)).toEqual([]);
  });

  test("a tag is followed through a re-export, as that changes", async () => {
    const code = 'import { query } from "./tag.js";\nexport const s: string = query`from n in [1] select n`.first();';
    expect(await problems(code)).toEqual(["2322 s"]);
    await tsserver.open("tag.ts", "export const query = (_: TemplateStringsArray): any => 0;");
    expect(await problems(code)).toEqual([]);
  });

  test("no key of a half-typed query brings an error outside it, or fades what it names", async () => {
    const query = "from p in people where isAdult(p) select { n: p.name.slice(0) }";
    for (let typed = query.indexOf("(p)"); typed <= query.length; typed += 2)
      expect(await problems(`${HEAD}export const q = linq\`${query.slice(0, typed)}\`;\nq.nope;`)).toEqual([
        "2339 nope",
      ]);
  });

  test("syntax errors are those of the text as it is written", async () => {
    expect(await problems(`${MAIN}if (q) {`)).toEqual(["1005 "]);
    expect(await problems(`${HEAD}export const q = linq\`from p in people where isAdult(p)`)).toEqual(["1160 "]);
  });

  test("a directive above a query still hides the errors of its line", async () => {
    const line = "export const n: string = linq`from p in people where isAdult(p) select p.age`.first();";
    expect(await problems(`${HEAD}// @ts-expect-error\n${line}`)).toEqual([]);
    expect(await problems(HEAD + line)).toEqual(["2322 n"]);
  });

  test("JavaScript gets types, and is checked only if it asks to be", async () => {
    const code = `${MAIN}▮q.nope;`;
    const script = await tsserver.open("script.js", code);
    expect((await script.ask("quickinfo")).displayString).toBe("const q: Query<Person>");
    expect(await script.problems()).toEqual([]);
    expect(await (await tsserver.open("script.js", `// @ts-check\n${code}`)).problems()).toEqual(["2339 nope"]);
  });

  test("hover, completion and signature help answer outside a query and in its holes, and not in its text", async () => {
    const hover = await open(`${MAIN}▮q;`);
    const info = await hover.ask("quickinfo");
    expect([info.displayString, hover.marked([info])]).toEqual(["const q: Query<Person>", `${MAIN}«q»;`]);
    const names = async (marked) => (await (await open(marked)).ask("completionInfo"))?.entries.map((it) => it.name);
    expect(await names(`${MAIN}q.first().▮`)).toEqual(["age", "email", "id", "name", "tags"]);
    expect(await names(`${HEAD}linq\`from p in \${people[0].▮} select p\`;`)).toContain("tags");
    const inside = await open(`${HEAD}linq\`from p in people where isAdult(▮p) select p\`;`);
    for (const command of ["quickinfo", "completionInfo", "signatureHelp", "definition"])
      expect([(await inside.ask(command)) ?? []].flat()).toEqual([]);
    const help = async (hole) =>
      (await (await open(`${HEAD}linq\`from p in \${${hole}} select p\`;`)).ask("signatureHelp"))?.items;
    expect(await help("people.slice(▮)")).toHaveLength(1);
    expect(await help("peo▮ple")).toBeUndefined();
  });

  test("auto-import works, and offers nothing of the chains' own", async () => {
    const document = await open(`${MAIN}▮`);
    const { entries } = await document.ask("completionInfo");
    expect(entries.filter(({ name }) => /__linqua|^(?:tagged|asyncRows|anything)$/.test(name))).toEqual([]);
    expect(entries.map(({ name }) => name)).toContain("fromAsync");
    const entryNames = entries.filter(({ name }) => name === "visits");
    const [{ codeActions }] = await document.ask("completionEntryDetails", { entryNames });
    expect(tsserver.applied(codeActions[0].changes)["main.ts"]).toBe(MAIN.replace("people }", "people, visits }"));
  });

  test("references, definitions and renames lead into queries, each place once", async () => {
    const document = await open(`${MAIN}▮isAdult;`);
    expect(tsserver.shown((await document.ask("references")).refs).filter((it) => !it.includes("import"))).toEqual([
      "closed.ts: export const rows = linq`from p in people where «isAdult»(p) select { label: p.name }`;",
      "main.ts: where «isAdult»(p)",
      "main.ts: «isAdult»;",
      "model.ts: export function «isAdult»(person: Person): boolean {",
    ]);
    const label = await open('import { rows } from "./closed.js";\nrows.first().▮label;');
    const declaration =
      "closed.ts: export const rows = linq`from p in people where isAdult(p) select { «label»: p.name }`;";
    expect(tsserver.shown(await label.ask("definition"))).toEqual([declaration]);
    const renamed = (await label.ask("rename")).locs.flatMap(({ file, locs }) => locs.map((it) => ({ file, ...it })));
    expect(tsserver.shown(renamed)).toEqual([declaration, "main.ts: rows.first().«label»;"]);
  });

  test("the outline, folding, formatting, colours and emitted code are as without the plugin", async () => {
    const code = `${HEAD}export function adults( ){\n  const q = linq\`\n from p in \${ people }\n where isAdult(p) select p\`;\n  return   q;\n}\nexport class After {\n  size = 1;\n}\n`;
    const answers = async (text) => {
      const document = await open(text);
      const whole = { line: 1, offset: 1, endLine: 11, endOffset: 1, start: 0, length: text.length };
      const commands = ["navtree", "getOutliningSpans", "format", "encodedSemanticClassifications-full", "emit-output"];
      const all = await Promise.all(commands.map((command) => document.ask(command, { ...whole, format: "2020" })));
      return JSON.stringify(all).replaceAll("linqub", "linqua");
    };
    // The tag is not followed into declarations, so this text is not translated.
    const plain = await answers(code.replace('"linqua"', '"linqub"'));
    expect(await answers(code)).toBe(plain);
  });

  test("Organize Imports keeps what a query uses, and removes nothing while one is half typed", async () => {
    const organized = async (text) => {
      const { file } = await open(text);
      return (
        tsserver.applied(await tsserver.send("organizeImports", { scope: { type: "file", args: { file } } }))[
          "main.ts"
        ] ?? text
      );
    };
    expect(await organized(MAIN.replace("people }", "people, visits }"))).toBe(MAIN);
    const broken = `${HEAD}linq\`from p in people wher isAdult(p) select p\`;`;
    expect(await organized(broken)).toBe(broken);
  });

  test("removing all that is unused leaves queries, and what they use, alone", async () => {
    const kept = `${HEAD}const least = 1;\nexport const q = linq\`from p in \${people} let n = least where isAdult(p) select 1\`;\n`;
    const { file } = await open(`${kept}const idle = ${QUERY};\n`);
    const scope = { type: "file", args: { file } };
    const { changes } = await tsserver.send("getCombinedCodeFix", { scope, fixId: "unusedIdentifier_delete" });
    expect(tsserver.applied(changes)).toEqual({ "main.ts": kept });
  });

  test("renaming a file updates the imports around a query and in it", async () => {
    const code = (module) =>
      `import { linq } from "linqua";\nexport const q = linq\`from n in [1] select null as import("./${module}.js").Person | null\`;\nexport { visits } from "./${module}.js";`;
    await open(code("model"));
    const [oldFilePath, newFilePath] = ["model.ts", "data.ts"].map(tsserver.project.path);
    const edits = await tsserver.send("getEditsForFileRename", { oldFilePath, newFilePath });
    expect(tsserver.applied(edits)["main.ts"]).toBe(code("data"));
  });

  const refactor = async (marked, name, action = name) => {
    const made = await (await open(marked)).askRange("getEditsForRefactor", { refactor: name, action });
    return { ...made, files: tsserver.applied(made.edits) };
  };

  test("moving a query to a new file takes it whole, with the imports that it uses", async () => {
    const { files } = await refactor(
      `${HEAD}«export const adults = ${QUERY};»\nexport const other = 1;\n`,
      "Move to a new file",
    );
    expect(files["adults.ts"].replace(/\n+/g, "\n")).toBe(`${HEAD}export const adults = ${QUERY};\n`);
    expect(files["main.ts"].trim()).toBe("export const other = 1;");
  });

  test("extracting a query gives it its parameters, and starts the rename at the new name", async () => {
    const query = "linq`from p in people where isAdult(p) && p.age > least select p.name`";
    const code = `${MAIN}export function f(least: number) {\n  return «${query}.toArray()»;\n}\n`;
    const { files, renameLocation } = await refactor(code, "Extract Symbol", "function_scope_1");
    expect(files["main.ts"]).toContain(`function newFunction(least: number) {\n    return ${query}.toArray();\n}`);
    expect(files["main.ts"].split("\n")[renameLocation.line - 1].slice(renameLocation.offset - 1)).toBe(
      "newFunction(least);",
    );
  });

  test("an edit that would change a query's text is refused whole", async () => {
    const code = (call) => `${HEAD}function «»both(a: number, b: number) { return a + b; }\nexport const q = ${call};`;
    const name = "Convert parameters to destructured object";
    expect((await refactor(code("linq`from p in people select both(p.id, 1)`"), name)).files).toEqual({});
    expect((await refactor(code("linq`from p in people select ${both(2, 1)}`"), name)).files["main.ts"]).toContain(
      "select ${both({ a: 2, b: 1 })}`",
    );
  });

  test.runIf(version > 5)("Inline variable is offered unless a query names the variable bare", async () => {
    const code = (use) =>
      `${HEAD}const «»least = 18;\nexport const q = linq\`from p in people where p.age > ${use} select p\`;\n`;
    const offered = async (text) =>
      (await (await open(text)).askRange("getApplicableRefactors", { triggerReason: "invoked" })).map((it) => it.name);
    expect(await offered(code("least"))).not.toContain("Inline variable");
    expect(await offered(code("${least}"))).toContain("Inline variable");
    expect((await refactor(code("${least}"), "Inline variable")).files["main.ts"]).toContain("p.age > ${18} select");
  });

  test.runIf(version > 5)("pasting brings its import, and leaves the open file as it was", async () => {
    const document = await open(`${MAIN}q.first().nope;\n;`);
    const at = { line: 9, offset: 1 };
    const { edits } = await document.ask("getPasteEdits", {
      pastedText: ["visits;"],
      pasteLocations: [{ start: at, end: at }],
    });
    expect(tsserver.applied(edits)["main.ts"]).toBe(
      `${document.text.replace("people }", "people, visits }").slice(0, -1)}visits;;`,
    );
    expect(await document.problems()).toEqual(["2339 nope"]);
  });

  test("inlay hints are for the user's code alone", async () => {
    const preferences = (on) => ({
      includeInlayVariableTypeHints: on,
      includeInlayFunctionParameterTypeHints: on,
      includeInlayParameterNameHints: on ? "all" : "none",
    });
    await tsserver.send("configure", { preferences: preferences(true) });
    const document = await open(
      `${HEAD}const q = linq\`from p in \${people.slice(1)} where isAdult(p) select p\`;\nq.take(1);`,
    );
    const hints = await document.ask("provideInlayHints", { start: 0, length: document.text.length });
    await tsserver.send("configure", { preferences: preferences(false) });
    expect(document.marked(hints.map(({ position }) => ({ start: position, end: position })))).toBe(
      `${HEAD}const q«» = linq\`from p in \${people.slice(«»1)} where isAdult(p) select p\`;\nq.take(«»1);`,
    );
  });

  test.runIf(version > 5)("a tag is followed through an alias that the config gains", async () => {
    const config = (paths) =>
      tsserver.project.write("aliased/tsconfig.json", { compilerOptions: { ...CONFIG.compilerOptions, paths } });
    const code = 'import { query } from "@tag";\nexport const s: string = query`from n in [1] select n`.first();';
    config({});
    tsserver.project.write("aliased/tag.ts", FILES["tag.ts"]);
    tsserver.project.write("aliased/a.ts", code);
    await (await tsserver.open("aliased/a.ts", code)).problems();
    const document = await tsserver.open("aliased/a.ts", `${code}\n`);
    expect(await document.problems()).toEqual(['2307 "@tag"']);
    config({ "@tag": ["./tag.ts"] });
    await expect.poll(() => document.problems(), { timeout: 60_000 }).toEqual(["2322 s"]);
  });

  test("it says which files it serves", async () => {
    expect(await (await open(MAIN)).ask("_linqua:serves")).toEqual({ serves: true });
    tsserver.project.write("other/tsconfig.json", { compilerOptions: { noLib: true, types: [] } });
    tsserver.project.write("other/a.ts", "");
    expect(await (await tsserver.open("other/a.ts", "")).ask("_linqua:serves")).toEqual({ serves: false });
  });
});

test("a file that cannot be translated is shown as it is, and left to the server", async () => {
  const project = createProject({ "tsconfig.json": CONFIG, "main.ts": "" });
  cpSync(project.path("model.ts"), project.path("node_modules/linqua/dist/tsserver-translator.cjs"));
  const tsserver = startTsserver(project, 6);
  onTestFinished(() => (tsserver.stop(), project.remove()));
  // The grammar is not even read until there is a query.
  expect(await (await tsserver.open("main.ts", "export {};")).ask("_linqua:serves")).toEqual({ serves: true });
  const document = await tsserver.open("main.ts", `${MAIN}▮q;`);
  expect((await document.ask("quickinfo")).displayString).toBe("const q: Query<any>");
  expect(await document.ask("_linqua:serves")).toEqual({ serves: false });
});
