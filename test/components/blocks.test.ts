import { describe, expect, test } from "vitest";
import { scriptBlocksOf } from "../../compiler/source/components.js";
import { NO_MODULES } from "../../compiler/source/exports.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { findTemplates } from "../../compiler/templates.js";
import { parseMarks, withMarks } from "../support/marks.js";
import { BLOCKS } from "./blocks.js";

describe.each(Object.entries(BLOCKS))("the script blocks of a .%s file", (extension, cases) => {
  test.each(cases)("%s", (marked) => {
    const { text } = parseMarks(marked);
    expect(withMarks(text, scriptBlocksOf(`App.${extension}`, text))).toBe(marked);
  });
});

test("a block has the language that its framework gives it", () => {
  const extensions = (path, text) => scriptBlocksOf(path, text).map(({ extension }) => extension);
  const two = "<script module>a</script><script lang='ts'>b</script>";
  expect(extensions("A.svelte", two)).toEqual([".ts", ".ts"]);
  expect(extensions("A.vue", "<script lang=tsx>a</script>")).toEqual([".tsx"]);
  expect(extensions("A.vue", "<script>a</script>")).toEqual([".js"]);
  expect(extensions("A.vue", '<script lang="coffee">a</script><script src="./a.ts"></script>')).toEqual([]);
  expect(extensions("A.ts", two)).toEqual([]);
});

test("a component's queries are those of its scripts, which share their imports", () => {
  const { text, ranges } = parseMarks(
    '<script>import { linq } from "linqua" // tag</script><template>it\'s linq`from a in b select a` ` /*</template>' +
      "<script setup>(«linq`from x in xs select x`»)</script>",
  );
  const file = new SourceFile("App.vue", text);
  expect(withMarks(text, findTemplates(file, NO_MODULES))).toBe(withMarks(text, ranges));
  expect(file.parsed.program.body.map(({ type }) => type)).toEqual(["ImportDeclaration", "ExpressionStatement"]);
});
