// Runs the examples of the page about warnings. Each is a pair of blocks: before, and after.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BAD_SETTINGS, WARNINGS } from "../../server/warnings/index.js";
import { useEditor } from "../support/editor.js";
import { root } from "../support/project.js";

const page = readFileSync(join(root, "docs/warnings.md"), "utf8");
const blocksOf = (text, language) =>
  Array.from(text.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm")), ([, code]) => code);
const [strict, faulty] = blocksOf(page, "jsonc");
const examples = page.split(/^## /m).flatMap((section) => {
  const [before, after] = blocksOf(section, "ts");
  const hasFix = !/There\s+is\s+no\s+fix:\s+(?:give|pass)/.test(section);
  return before ? { heading: section.slice(0, section.indexOf("\n")), before, after, hasFix } : [];
});

const HEAD = `import { linq } from "linqua";
import { isAdult, people, visits } from "./model.js";
`;
const editor = useEditor({ "linqua.json": strict });

test("the page has each warning, with its default and an example", () => {
  expect(examples.map(({ heading }) => heading)).toEqual(WARNINGS.map(({ code, name }) => `${code}: ${name}`));
  for (const { code, name, severity } of WARNINGS)
    expect(page).toMatch(new RegExp(`${code} +\\| \`${name}\` +\\| ${severity}`));
});

test.each(examples)("$heading", async ({ heading, before, after, hasFix }) => {
  const document = editor.open("example.ts", HEAD + before);
  const found = (await document.diagnostics()).filter(({ code }) => heading.startsWith(code));
  expect(document.marked(found.map(({ range }) => range))).toBe(HEAD + before);
  const fix = (await document.actions(["quickfix"])).find(({ diagnostics }) => heading.startsWith(diagnostics[0].code));
  expect(fix && editor.applied(fix.edit)["example.ts"]).toBe(hasFix ? HEAD + after : undefined);
  expect(await editor.open("example.ts", HEAD + after).diagnostics()).toEqual([]);
});

test(BAD_SETTINGS, async () => {
  editor.changeOnDisk("linqua.json", faulty, 1);
  await editor
    .open("example.ts", `${HEAD}export const q = «linq»\`from n in [1] select n\`;`)
    .expectErrors(BAD_SETTINGS);
});
