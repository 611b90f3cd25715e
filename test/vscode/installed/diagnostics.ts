import assert from "node:assert/strict";
import * as vscode from "vscode";
import { test } from "../support/cases.js";
import { expectSquiggles, open, replace, squiggles, withQuery } from "../support/editor.js";

const TYPO = withQuery("\n  from c in ${customers}\n  select c.nmae\n");

test("a misspelt member is marked where it stands, until it is corrected", async () => {
  const editor = await open("typo.ts", TYPO);
  await expectSquiggles(editor, ["nmae"]);
  assert.match(squiggles(editor.document)[0].message, /Property 'nmae' does not exist on type 'Customer'/);
  await replace(editor, "nmae", "name");
  await expectSquiggles(editor, []);
});

test("what the built-in TypeScript marks is not marked again", async () => {
  const query = withQuery("from c in ${customers} where c.id > ${missing} select c.nmae");
  const editor = await open("once.ts", `${query}export const count: number = "one";\n`);
  await expectSquiggles(editor, ["missing", "nmae", "count"]);
});

for (const extension of ["mts", "cts", "js", "mjs", "cjs"]) {
  test(`a query in a .${extension} file is checked`, async () => {
    await expectSquiggles(await open(`in-${extension}.${extension}`, TYPO), ["nmae"]);
  });
}

for (const extension of ["tsx", "jsx"]) {
  test(`a query among the elements of a .${extension} file is checked`, async () => {
    const list = "export const list = <List>it's {linq`from o in ${orders} select o.frieght`}</List>;\n";
    const editor = await open(`in-${extension}.${extension}`, `${TYPO}const List = () => null;\n${list}`);
    await expectSquiggles(editor, ["nmae", "frieght"]);
  });
}

test("a query in an untitled document is checked", async () => {
  const content = 'import { linq } from "linqua";\nlinq`from n in ${[1]} select n.nmae`;\n';
  const document = await vscode.workspace.openTextDocument({ language: "typescript", content });
  await expectSquiggles(await vscode.window.showTextDocument(document), ["nmae"]);
});

test("an edit in another file moves the squiggle of a visible query", async () => {
  const pets = await open("pets.ts", 'export const pets = [{ name: "Rex" }];\n');
  const query = withQuery("from p in ${pets} select p.name + p.age");
  const editor = await open("uses-pets.ts", `import { pets } from "./pets";\n${query}`);
  await expectSquiggles(editor, ["age"]);
  await vscode.window.showTextDocument(pets.document, vscode.ViewColumn.Beside);
  await replace(pets, "name", "age");
  await expectSquiggles(editor, ["name"]);
});
