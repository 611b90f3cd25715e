// Runs the examples of the pages about the language and the editor.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ErrorCode } from "../../grammar/index.js";
import { TypeCode } from "../../server/checks/problem.js";
import { useEditor } from "../support/editor.js";
import { createProject, root } from "../support/project.js";

const read = (path) => readFileSync(join(root, path), "utf8");
const DATA = { "data.ts": read("examples/shop/data.ts") };
const IMPORTS = 'import { linq } from "linqua";\nimport { customers, orders } from "./data.js";\n';
const PRELUDE = `${IMPORTS}declare const db: { orders: import("linqua").SqlQuery<{ id: number }> };
export const rows = linq\`from c in customers select { name: c.name }\`;\n`;

const editor = useEditor(DATA, { settings: { inlayHints: { rangeVariableTypes: true } } });
const codeSpans = (cell) =>
  [...cell.matchAll(/(`+) ?(.+?) ?\1(?!`)/g)].map(([, , code]) => code.replaceAll("\\|", "|"));

/** The rows of a page's tables, each with its heading and the title of its first column. */
function tableRows(page) {
  let heading, column;
  return read(page)
    .split("\n")
    .flatMap((line, index, lines) => {
      heading = /^## (.*)/.exec(line)?.[1] ?? heading;
      if (!line.startsWith("|") || line.startsWith("| --")) return [];
      const cells = line
        .split(/(?<!\\)\|/)
        .slice(1, -1)
        .map((cell) => cell.trim());
      if (lines[index + 1].startsWith("| --")) column = cells[0];
      return lines[index + 1].startsWith("| --") ? [] : { heading, column, cells };
    });
}

test.each(["README.md", "docs/language.md", "docs/diagnostics.md"])("the queries of %s check and run", async (page) => {
  const blocks = [...read(page).matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code]) =>
    code.replace(/^import .*\n/gm, ""),
  );
  const reading = blocks.map((code) => `{\n${code}\n${/^const (\w+)/m.exec(code)[1]}.toArray();\n}`);
  expect(reading.length).toBeGreaterThan(0);
  const project = createProject({ ...DATA, "page.ts": IMPORTS + reading.join("\n") });
  expect(project.linqua("check").stdout).toMatch(/: no errors\.\n$/);
  expect(project.linqua("run", "page.ts")).toMatchObject({ status: 0, stderr: "" });
  project.remove();
});

describe("docs/diagnostics.md", () => {
  const rows = tableRows("docs/diagnostics.md").map(({ cells: [code, , example] }) => [code, example]);
  test("lists every code", () =>
    expect(rows.map(([code]) => code)).toEqual([...Object.values(ErrorCode), ...Object.values(TypeCode)]));

  test.each(rows.filter(([, example]) => example.includes("«")))("%s", (code, example) => {
    const [text] = codeSpans(example);
    return editor
      .open("example.ts", `${PRELUDE}export const q = ${text.startsWith("linq") ? text : `linq\`${text}\``};`)
      .expectErrors(code);
  });

  test("LQ1004", async () => {
    const document = editor.open(
      "example.ts",
      `${IMPORTS}export const q = linq\`from o in orders${" where 1".repeat(199)} select o\`;`,
    );
    expect(await document.diagnostics()).toMatchObject([{ code: "LQ1004" }]);
  });

  test("LQ3003 has its fix", async () =>
    expect(
      await editor
        .open("example.ts", `${PRELUDE}export const q = linq\`from o in ▮\${db.orders} select o\`;`)
        .after("Use 'linq.sql'"),
    ).toContain("linq.sql`from o"));
});

describe("docs/editor.md", () => {
  const whole = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };
  const ASK = {
    Hover: (document) => document.hover(),
    Completion: (document) => document.completions(),
    "Signature help": async (document) => (await document.request("signatureHelp")).signatures[0].label,
    Definition: async (document) => editor.shown(await document.request("definition")).join(),
    References: async (document) =>
      editor.shown(await document.request("references", { context: { includeDeclaration: true } })).join(),
    Rename: async (document) => editor.applied(await document.request("rename", { newName: "x" }))[document.name],
    "Inlay hints": async (document) =>
      (await document.request("inlayHint", { range: whole })).map(({ label }) => label),
    Actions: (document, title) => document.after(title),
  };
  const examples = tableRows("docs/editor.md").filter(({ column }) => column === "In a query" || column === "Outside");

  test("has an example of each feature", () =>
    expect([...new Set(examples.map(({ heading }) => heading))]).toEqual(Object.keys(ASK)));

  test.each(examples)("$heading: $cells.0", async ({ heading, column, cells }) => {
    const [code] = codeSpans(cells[0]);
    const document = editor.open(
      "example.ts",
      PRELUDE + (column === "Outside" ? code : `export const q = linq\`${code}\`;`),
    );
    const answer = await ASK[heading](document, cells[1]);
    const expected = codeSpans(cells.at(-1));
    expect(expected).not.toEqual([]);
    for (const text of expected) expect(answer).toContain(text);
  });

  test("lists every command, setting and snippet", () => {
    const { commands, configuration } = JSON.parse(read("package.json")).contributes;
    const snippets = Object.values(JSON.parse(read("syntaxes/snippets.json"))).map(({ prefix }) => prefix);
    for (const name of [...commands.map(({ title }) => title), ...Object.keys(configuration.properties), ...snippets]) {
      expect(read("docs/editor.md")).toContain(name);
    }
  });
});

test("the demo catches its typo, desugars its query and runs it", () => {
  const project = createProject({}, { installed: false });
  const { status, stdout } = project.node(join(root, "node_modules/tsx/dist/cli.mjs"), join(root, "scripts/demo.ts"));
  project.remove();
  expect(stdout).toMatch(/typo\.ts:7:11 error TS2551[^]*\.groupBy\([^]*Toronto: 240\.00/);
  expect(status).toBe(0);
});
