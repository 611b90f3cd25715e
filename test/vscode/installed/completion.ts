import assert from "node:assert/strict";
import { eventually, test } from "../support/cases.js";
import { completions, execute, IMPORTS, open, type, withQuery } from "../support/editor.js";

/** Accepting does nothing unless the list is showing, so the text tells whether it popped up. */
function expectAccepted({ document }, text, limitMs?) {
  return eventually(async () => {
    await execute("acceptSelectedSuggestion");
    assert.ok(document.getText().includes(text), document.getText());
  }, limitMs);
}

test("completion after a dot lists the members and nothing else", async () => {
  const editor = await open("members.ts", withQuery("\n  from c in ${customers}\n  where c.▮\n  select c\n"));
  await eventually(async () => assert.deepEqual(await completions(editor), ["city", "id", "name", "region"]));
});

test("completion pops up after a typed dot", async () => {
  const editor = await open("typed-dot.ts", withQuery("\n  from c in ${customers}\n  where c▮\n  select c\n"));
  await eventually(async () => assert.ok((await completions(editor)).includes("c")));
  await type(".");
  await expectAccepted(editor, "where c.city\n");
});

for (const extension of ["ts", "tsx", "js", "jsx"]) {
  test(`completion pops up while a word is typed in a .${extension} file`, async () => {
    const editor = await open(`typed-${extension}.${extension}`, withQuery("\n  from c in ${customers}\n  ▮\n"));
    await eventually(async () => assert.ok((await completions(editor)).includes("orderby")));
    // Typing is repeated, because a file is a plain string until its grammar has loaded.
    await eventually(async () => {
      await type("orderb");
      try {
        await expectAccepted(editor, "\n  orderby", 3000);
      } catch (error) {
        await execute("deleteWordLeft");
        throw error;
      }
    });
  });
}

test("a snippet writes a query", async () => {
  const editor = await open("snippet.ts", `${IMPORTS}export const result = ▮`);
  await execute("editor.action.insertSnippet", { name: "Query" });
  const written = editor.document.getText().slice(IMPORTS.length).replace(/\s+/g, " ");
  assert.equal(written, "export const result = linq` from x in ${items} where condition select x `");
});
