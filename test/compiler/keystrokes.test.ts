// What is kept from one keystroke to the next must be what starting afresh gives.
import fc from "fast-check";
import { expect, test } from "vitest";
import { CheckedFile } from "../../compiler/checked-file.js";
import { NO_MODULES } from "../../compiler/source/exports.js";
import { rescan } from "../../compiler/source/rescan.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { findTemplates } from "../../compiler/templates.js";
import { EngineDocuments } from "../../server/engine/documents.js";
import { withTextEdits } from "../support/editor.js";

const TEXT = `import { linq } from "linqua";
const a = linq<number>\`from p in \${people}\${/* c */ 1} where p.age > 1 && p.name !== "\\\`" select p.age\`; // one
const b = linq.async\`from p in \${linq\`from q in qs select q\`} orderby p.name select { p, n: \${n} }\`;
const c = [linq\`from x in xs select x\`, (linq)\`from x in xs select x\`] / 2;
// @ts-expect-error
const d = linq\`from x in xs select x.y\`;`;

const edit = fc.tuple(
  fc.noBias(fc.nat(TEXT.length)),
  fc.nat(2),
  fc.constantFrom("", "", "a", "a", " ", ".", "\n", "\r\n", "😀", "`", "$", "{", "}", "\\", "//"),
);
const applied = (text, [at, length, inserted]) => text.slice(0, at) + inserted + text.slice(at + length);

function printed(source, earlier) {
  const checked = new CheckedFile(source, findTemplates(source, NO_MODULES, earlier), { declarations: "/types" });
  const places = Array.from(source.text, (_, offset) => checked.toGenerated(offset));
  return [checked.templates, JSON.stringify([source.scanned, checked.text, checked.labels, places])];
}

test("tokens, text, labels and mappings after an edit are those of a fresh file", () => {
  let reused = 0;
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      let source = new SourceFile("a.ts", TEXT);
      let [templates] = printed(source);
      for (const next of edits) {
        const earlier = source;
        source = earlier.withText(applied(earlier.text, next));
        source.succeed(earlier);
        if (rescan(earlier.scanned, earlier.text, source.text)) reused++;
        const [found, kept] = printed(source, templates);
        expect(kept).toBe(printed(source.withText(source.text))[1]);
        templates = found;
      }
    }),
    { seed: 1, numRuns: Number(process.env.RUNS ?? 100) },
  );
  expect(reused).toBeGreaterThan(15);
});

test("the changes that the engine is sent of a long text give that text", () => {
  const padding = "// é😀\r\n// lone\r// line\n".repeat(500);
  fc.assert(
    fc.property(edit, fc.constantFrom([0, 2], [1, 1], [2, 0]), (next, [before, after]) => {
      const [first, second] = [TEXT, applied(TEXT, next)].map(
        (it) => padding.repeat(before) + it + padding.repeat(after),
      );
      let held;
      const documents = new EngineDocuments((_, { textDocument, contentChanges: [change = textDocument] = [] }) => {
        held = change.range ? withTextEdits(held, [{ range: change.range, newText: change.text }]) : change.text;
      });
      for (const text of [first, second]) documents.update([["/no/such/file.ts", text]]);
      expect(held === second).toBe(true);
    }),
    { seed: 1, numRuns: 100 },
  );
});
