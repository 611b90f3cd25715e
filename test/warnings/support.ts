import { expect, test } from "vitest";
import { applyEdits, parseMarks, withMarks } from "../support/marks.js";

/**
 * Tests of queries that are all checked in one file, since opening a file costs far more than a query does. A case is
 * a marked query, or that and the text which its fix puts in place of `was`: `[query, was, now]`. With no mark it must be
 * clean, and with no `now` it must have no fix. A query may start with its tag, as in "async: from …".
 */
export function casesOn(editor, head) {
  const lineOf = (query, index) => {
    const [, tag, text] = /^(?:(\w+): )?([^]*)/.exec(query);
    return `export const q${index} = linq${tag ? `.${tag}` : ""}\`${text}\`;`;
  };
  const fileOf = (queries) => head + queries.map(lineOf).join("\n");
  return (code, cases, message = /./) =>
    test(`${code} ${message.source}`, async () => {
      const listed = cases.map((it) => [it].flat());
      const marked = fileOf(listed.map(([query]) => query));
      const { text } = parseMarks(marked);
      const offsetOf = ({ line, character }) =>
        text.split("\n", line).join("\n").length + Math.min(line, 1) + character;
      const spanOf = ({ start, end }) => ({ start: offsetOf(start), end: offsetOf(end) });
      const document = editor.open("cases.ts", text);
      const found = await document.diagnostics();
      const told = found.map((it) => `${it.range.start.line}: ${it.code} ${it.message}`).join("\n");
      expect(
        withMarks(
          text,
          found.map(({ range }) => spanOf(range)),
        ),
        told,
      ).toBe(marked);
      for (const diagnostic of found)
        expect(`${diagnostic.code} ${diagnostic.message}`).toMatch(new RegExp(`^${code}.*${message.source}`, "s"));

      const edits = [];
      for (const diagnostic of found) {
        const context = { diagnostics: [diagnostic], only: ["quickfix"] };
        const actions = await document.request("codeAction", { range: diagnostic.range, context });
        const fix = actions.find(({ isPreferred }) => isPreferred);
        const { changes = {}, documentChanges = [] } = fix?.edit ?? {};
        for (const { range, newText } of [...Object.values(changes), ...documentChanges.map((it) => it.edits)].flat())
          edits.push({ ...spanOf(range), text: newText });
      }
      const fixed = listed.map(([query, was, now]) => {
        const plain = parseMarks(query).text;
        const at = plain.lastIndexOf(was);
        return now === undefined ? plain : plain.slice(0, at) + now + plain.slice(at + was.length);
      });
      expect(applyEdits(text, edits)).toBe(fileOf(fixed));
      const mended = fixed.filter((_, index) => listed[index].length > 1);
      expect((await editor.open("cases.ts", fileOf(mended)).diagnostics()).map((it) => it.message)).toEqual([]);
    });
}
