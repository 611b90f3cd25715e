import { chmodSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { MODEL } from "../support/project.js";
import { editorOf, expectChecked, findingsOf, projectOf } from "./support.js";

const SOURCE = `import { linq } from "linqua";
import { people } from "./model.js";
// Größe, 名前, 😀
export const rows = linq\`
\tfrom 人 in people
\tlet   имя = "مرحبا 😀" + 人.name
\tselect { имя, âge: 人.age }
\`;
export const last = 1;
`;
const MISSPELT = SOURCE.replace("人.name", "人.nmae");

const crlf = (text) => text.replaceAll("\n", "\r\n");
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
const FORMS = {
  mark: (text) => Buffer.from(`\uFEFF${text}`),
  crlf: (text) => Buffer.from(crlf(text)),
  "mark-crlf": (text) => Buffer.from(`\uFEFF${crlf(text)}`),
  "utf-16le": (text) => utf16(crlf(text)),
  "utf-16be": (text) => utf16(text).swap16(),
  mixed: (text) => Buffer.from(text.replace(/😀\n|last = 1;\n/g, crlf)),
};
const inEveryForm = (name, text) =>
  Object.fromEntries(Object.entries(FORMS).map(([form, save]) => [`${name}-${form}.ts`, save(text)]));
const bytesOf = (project, name) => readFileSync(project.path(name));

const COMMANDS = [["check", "--fix"], ["desugar", "--write"], ["format"]];
const run = (project, command, names) => project.linqua(...command, ...(command[0] === "check" ? [] : names));

describe("every form gives the results of the clean file", () => {
  test("in linqua check, with queries and without", () => {
    const plain = 'const 名前: number = "😀" + 1; export const n: 1 = 名前;\n\texport const m: 2 = n;';
    const project = projectOf({
      ...inEveryForm("query", MISSPELT),
      ...inEveryForm("plain", plain),
      "query.ts": MISSPELT,
      "plain.ts": plain,
      "tsconfig.json": utf16('{ "compilerOptions": { "baseUrl": ".", "target": "es2022", "types": [] } }'),
    });
    const findings = findingsOf(project);
    const of = (name) => findings.filter(({ file }) => file === name).map((it) => ({ ...it, file: "" }));
    expect(of("query.ts")).toMatchObject([{ line: 6, column: 29, endColumn: 33 }]);
    expect(of("plain.ts")).toHaveLength(3);
    for (const name of ["query", "plain"])
      for (const form of Object.keys(FORMS)) expect(of(`${name}-${form}.ts`), form).toEqual(of(`${name}.ts`));
    expect(findings).toHaveLength(4 * (Object.keys(FORMS).length + 1));
  });

  test("in the editor, where closed files are read from disk", async () => {
    const model = 'export const café = "😀", pets = [{ legs: 4 }];\n';
    const editor = await editorOf(projectOf({ ...inEveryForm("query", SOURCE), ...inEveryForm("model", model) }));
    for (const form of Object.keys(FORMS)) {
      const text = `import { linq } from "linqua";\nimport { rows } from "./query-${form}.js";\nimport { pets } from "./model-${form}.js";
        linq\`from r in rows from p in pets select r.âge + p.legs + r.«age»\`;`;
      await editor.open("main.ts", text).expectErrors();
      const definitionOf = async (word) =>
        (await editor.open("main.ts", text.replace(`.${word}`, `.▮${word}`)).request("definition"))[0].range.start;
      expect(await definitionOf("âge"), form).toEqual({ line: 6, character: 15 });
      expect(await definitionOf("legs"), form).toEqual({ line: 0, character: model.indexOf("legs") });
    }
  });
});

describe.each(COMMANDS.map((command) => [command.join(" "), command]))("linqua %s", (_, command) => {
  test("keeps each file's encoding, line ends and mode, and replaces it whole", () => {
    const files = { ...inEveryForm("query", SOURCE), "query.ts": SOURCE };
    const project = projectOf(files);
    chmodSync(project.path("query.ts"), 0o750);
    linkSync(project.path("query.ts"), project.path("held.txt"));
    const before = readdirSync(project.folder);
    expect(run(project, command, Object.keys(files))).toMatchObject({ status: 0 });
    const clean = project.read("query.ts");
    expect(clean).not.toBe(SOURCE);
    for (const [form, save] of Object.entries(FORMS))
      expect(bytesOf(project, `query-${form}.ts`).toString("latin1"), form).toBe(save(clean).toString("latin1"));
    expect(statSync(project.path("query.ts")).mode & 0o777).toBe(0o750);
    expect(project.read("held.txt"), "a reader of the old file sees all of it").toBe(SOURCE);
    expect(readdirSync(project.folder)).toEqual(before);
  });

  test("writes through a link", () => {
    const project = projectOf({ "../target.ts": SOURCE });
    symlinkSync("../target.ts", project.path("query.ts"));
    expect(run(project, command, ["query.ts"])).toMatchObject({ status: 0 });
    expect(lstatSync(project.path("query.ts")).isSymbolicLink()).toBe(true);
    expect(project.read("../target.ts")).not.toBe(SOURCE);
  });

  test("names a file that cannot be decoded, leaves it alone, and does the others", () => {
    const text = 'import { linq } from "linqua";\n// Größe\nexport const a = linq`from  n in [1] select n`;\n';
    const files = { "latin.ts": Buffer.from(text, "latin1"), "cut.ts": Buffer.concat([utf16(text), Buffer.of(32)]) };
    const project = projectOf({ ...files, "query.ts": SOURCE });
    const { status, stderr } = run(project, command, [...Object.keys(files), "query.ts"]);
    expect(status).not.toBe(0);
    for (const [name, bytes] of Object.entries(files)) {
      expect(stderr).toContain(`${name} is neither UTF-8 nor marked as UTF-16`);
      expect(bytesOf(project, name)).toEqual(bytes);
    }
    expect(project.read("query.ts")).not.toBe(SOURCE);
  });
});

test("linqua check names an encoding that it cannot read, where that file has errors", () => {
  const query = (name) => `import { linq } from "linqua";\n// Größe\nlinq\`from ${name} in [1] select ${name}\`;`;
  const project = projectOf({
    "harmless.ts": Buffer.from(query("n"), "latin1"),
    "latin.ts": Buffer.from(query("é"), "latin1"),
    "unmarked.ts": Buffer.from(query("n"), "utf16le"),
  });
  const named = findingsOf(project).filter(({ hint }) => hint?.includes("neither UTF-8"));
  expect(named.map(({ file }) => file)).toEqual(["latin.ts", "unmarked.ts"]);
});

test("paths may have spaces, #, %, brackets and accents", async () => {
  const folder = "[id] (é) #1 50%25 名";
  const project = projectOf(
    {
      [`${folder}/model.ts`]: MODEL,
      [`${folder}/a b#c.ts`]: SOURCE,
      [`${folder}/main.ts`]: `import { linq } from "linqua";\nimport { rows } from "./a b#c.js";\nlinq\`from r in rows select r.âge + r.«age»\`;`,
    },
    { name: "My Project's [x] #2 ü & $1" },
  );
  const editor = await expectChecked(project);
  const main = editor.open(`${folder}/main.ts`, project.read(`${folder}/main.ts`).replace("r.âge", "r.▮âge"));
  expect(editor.shown(await main.request("definition"))).toEqual([`${folder}/a b#c.ts: select { имя, «âge»: 人.age }`]);
});
