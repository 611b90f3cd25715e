import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { WARNINGS } from "../../server/warnings/index.js";
import { LEVELS } from "../../server/warnings/settings.js";
import { useEditor } from "../support/editor.js";
import { moduleOf, root } from "../support/project.js";

const QUERY = moduleOf("from p in ${people} let n = 1 select p");
const editor = useEditor({ "query.ts": QUERY, "linqua.json": "", "inner/linqua.json": "{}" });
const severityOf = (level) => `// mine\n{ "$schema": "x", "warnings": { "unused-let": "${level}", } }`;

async function shown(settings, name = "query.ts", text = QUERY) {
  editor.changeOnDisk("linqua.json", settings);
  const { items } = await editor.open(name, text).request("diagnostic");
  return items
    .filter(({ code }) => code.startsWith("LQ"))
    .map(({ code, severity, message }) => `${code} ${severity} ${message}`);
}

test("the editor follows each change of a severity", async () => {
  for (const [index, level] of ["error", "warning", "information", "hint"].entries())
    expect(await shown(severityOf(level))).toEqual([expect.stringContaining(`LQ5004 ${index + 1}`)]);
  expect(await shown(severityOf("off"))).toEqual([]);
});

test("only the nearest file counts", async () =>
  expect(await shown(severityOf("off"), "inner/query.ts", QUERY.replace("./model", "../model"))).toEqual([
    expect.stringContaining("LQ5004 2"),
  ]));

test.each([
  ['{\n"warnings": {', /linqua\.json, line 2: This is not valid JSON: close brace expected/],
  ["[]", /content must be an object/],
  ['{ "rules": {} }', /'rules' is not a setting/],
  ['{ "warnings": true }', /'warnings' must be an object/],
  ['{ "warnings": { "unusedLet": "off" } }', /'unusedLet' is not a warning's name.\nWrite .*'unused-let'/],
  ['{ "warnings": { "LQ5004": "off" } }', /Write 'unused-let'\./],
  ['{ "warnings": { "unused-let": "warn" } }', /"warn" is not a severity.\nWrite 'error', 'warning'/],
  ['{ "warnings": {}, "warnings": {} }', /'warnings' is set twice/],
])("%s is an error", async (settings, message) => {
  const [fault, warning] = await shown(settings);
  expect(fault).toMatch(/^LQ5900 1/);
  expect(fault).toMatch(message);
  expect(warning).toMatch(/^LQ5004 2/);
});

test.each([
  ["{}", 0, /no errors, 1 warning/],
  [severityOf("error"), 1, /query\.ts:3:\d+ error LQ5004/],
  [severityOf("off"), 0, /no errors\.\n/],
  [severityOf("of"), 1, /error LQ5900: linqua\.json, line 2: "of" is not a severity/],
])("`linqua check` reads %s too", (settings, status, output) => {
  editor.project.write("linqua.json", settings);
  expect(editor.project.linqua("check")).toMatchObject({ status, stdout: expect.stringMatching(output) });
});

test("the schema has each warning, with its default", () => {
  const { properties } = JSON.parse(readFileSync(join(root, "syntaxes/linqua.schema.json"), "utf8")).properties
    .warnings;
  const entries = WARNINGS.map(({ name, code, severity }) => [
    name,
    { description: expect.stringContaining(code), enum: LEVELS, default: severity },
  ]);
  expect(properties).toEqual(Object.fromEntries(entries));
});
