// Runs the examples of the pages about refactorings and warnings. Each is a pair of blocks: before, and after.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { BAD_SETTINGS, WARNINGS } from "../../server/warnings/index.js";
import { useEditor } from "../support/editor.js";
import { root } from "../support/project.js";

const read = (page) => readFileSync(join(root, "docs", page), "utf8");
const blocksOf = (text, language) =>
  Array.from(text.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm")), ([, code]) => code);

function examplesOf(page) {
  return read(page)
    .split(/^## /m)
    .flatMap((section) => {
      const blocks = blocksOf(section, "ts");
      const heading = section.slice(0, section.indexOf("\n"));
      return blocks.flatMap((before, index) => (index % 2 === 0 ? { heading, before, after: blocks[index + 1] } : []));
    });
}

const HEAD = `import { from, linq } from "linqua";
import { isAdult, people, visits } from "./model.js";
export const start = from;
`;
const editor = useEditor();

describe("docs/refactorings.md", () => {
  const kinds = new Map(
    Array.from(read("refactorings.md").matchAll(/^\| (.+?) +\| `([\w.]+)` +\|$/gm), (it) => it.slice(1)),
  );
  const examples = examplesOf("refactorings.md");

  test("has an example of each action", () =>
    expect([...new Set(examples.map(({ heading }) => heading))]).toEqual([...kinds.keys()]));

  test.each(examples)("$heading", async ({ heading, before, after }) => {
    expect(await editor.open("example.ts", HEAD + before).after(heading, [kinds.get(heading)])).toBe(HEAD + after);
    await editor.open("example.ts", HEAD + after).expectErrors();
  });
});

describe("docs/warnings.md", () => {
  const examples = examplesOf("warnings.md");
  const [strict, faulty] = blocksOf(read("warnings.md"), "jsonc");

  test("has each warning, with its default and an example", () => {
    expect(examples.map(({ heading }) => heading)).toEqual(WARNINGS.map(({ code, name }) => `${code}: ${name}`));
    for (const { code, name, severity } of WARNINGS)
      expect(read("warnings.md")).toMatch(new RegExp(`${code} +\\| \`${name}\` +\\| ${severity}`));
  });

  test.each(examples)("$heading", async ({ heading, before, after }) => {
    editor.changeOnDisk("linqua.json", strict, 1);
    const document = editor.open("example.ts", HEAD + before);
    const found = (await document.diagnostics()).filter(({ code }) => heading.startsWith(code));
    expect(document.marked(found.map(({ range }) => range))).toBe(HEAD + before);
    const fix = (await document.actions(["quickfix"])).find(({ diagnostics }) =>
      heading.startsWith(diagnostics[0].code),
    );
    expect(editor.applied(fix.edit)["example.ts"]).toBe(HEAD + after);
    expect(await editor.open("example.ts", HEAD + after).diagnostics()).toEqual([]);
  });

  test(BAD_SETTINGS, async () => {
    editor.changeOnDisk("linqua.json", faulty, 1);
    await editor
      .open("example.ts", `${HEAD}export const q = «linq»\`from n in [1] select n\`;`)
      .expectErrors(BAD_SETTINGS);
  });
});
