import { expect, test } from "vitest";
import { CheckedFile } from "../../compiler/checked-file.js";
import { NO_MODULES } from "../../compiler/source/exports.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { findTemplates } from "../../compiler/templates.js";
import { warningsOf } from "../../server/warnings/index.js";
import { useEditor } from "../support/editor.js";
import { COMPILER_OPTIONS, moduleOf } from "../support/project.js";

/** How often the warnings borrow types, if TypeScript has an error wherever the checked text has `failing`. */
async function loansFor(query, failing) {
  const file = new SourceFile("/nowhere/query.ts", moduleOf(query));
  const checked = new CheckedFile(file, findTemplates(file, NO_MODULES), { declarations: "/nowhere" });
  const errors = failing ? [{ start: checked.text.indexOf(failing), end: checked.text.indexOf(failing) + 1 }] : [];
  let loans = 0;
  const withTypes = async () => (loans++, []);
  await warningsOf(
    checked.templates,
    { checked, files: { ...NO_MODULES, reachesSql: () => false }, withTypes },
    errors,
  );
  return loans;
}

const EVERYDAY = `from p in \${people} join v in \${visits} on p.id equals v.personId where p.isActive && !\${isOld}(p)
  orderby p.name, v.seconds group v by [p.town, v.page] into g where g.any(v => v.seconds > 1) select g.key.length ? 1 : 0`;

test("an everyday query asks for no types", async () => expect(await loansFor(EVERYDAY)).toBe(0));

test("a key that fails its probe does, once for all warnings", async () =>
  expect(await loansFor(EVERYDAY, "plainKey((p.name")).toBe(1));

const editor = useEditor({ "tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, strict: false } } });

test("without strict null checks, only a collection that was just made is sure to be there", async () => {
  const document = editor.open("query.ts", moduleOf("from p in people where p.tags where «p.tags.slice(1)» select p"));
  const found = await document.diagnostics();
  expect(found.map(({ code, range }) => [code, range.start])).toEqual([
    ["LQ5012", document.positionAt(document.ranges[0].start)],
  ]);
});
