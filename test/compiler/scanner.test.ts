import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SourceFile } from "../../compiler/source/source-file.js";
import { walkNodes } from "../../compiler/source/syntax-tree.js";
import { root } from "../support/project.js";

// Real code, thick with templates, regular expressions and divisions, and some of it minified.
const FOLDERS = ["compiler", "server", "test/compiler", "test/server", "node_modules/sucrase/dist/esm/transformers"];
const BUNDLES = ["node_modules/prettier/plugins/markdown.mjs", "node_modules/lodash/lodash.min.js"];

test("the scanner finds the templates that a full parser finds", () => {
  const paths = FOLDERS.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  let templates = 0;
  for (const path of [...paths.filter((name) => /\.[jt]s$/.test(name)), ...BUNDLES]) {
    const file = new SourceFile(path, readFileSync(join(root, path), "utf8"));
    const expected = [];
    walkNodes(
      file.parsed.program,
      ({ type, start, end }) => void (type === "TemplateLiteral" && expected.push([start, end])),
    );
    expect(
      file.scanned.templates.map(({ start, end }) => [start, end]),
      path,
    ).toEqual(expected.sort((a, b) => a[0] - b[0]));
    templates += expected.length;
  }
  expect(templates).toBeGreaterThan(300);
});
