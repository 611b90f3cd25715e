// Runs the examples of the page about refactorings. Each is a pair of blocks: before, and after.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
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
