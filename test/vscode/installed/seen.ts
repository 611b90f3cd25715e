// Features that the protocol's tests cover in full, each seen once in the editor.
import assert from "node:assert/strict";
import * as vscode from "vscode";
import { eventually, steadily, test } from "../support/cases.js";
import { applyAction, execute, expectProblems, hovers, IMPORTS, moveTo, open, status } from "../support/editor.js";
import { read, screenshot, testOnScreen } from "../support/keyboard.js";

async function photographHover(name) {
  await execute("editor.action.showHover");
  await steadily(() => undefined, 1000);
  await screenshot(name);
}

test("seen: a warning, and its fix", async () => {
  const query = (clause) => `${IMPORTS}export const q = linq\`from o in \${orders} ${clause}select \${customers}\`;\n`;
  const editor = await open("warning.ts", query("let ▮half = o.freight / 2 "));
  await eventually(() => assert.equal(vscode.languages.getDiagnostics(editor.document.uri)[0]?.code, "LQ5004"));
  await photographHover("warning");
  await applyAction(editor, /^Remove/, "quickfix");
  assert.equal(editor.document.getText(), query(""));
});

test("seen: a chain is converted to a query", async () => {
  const editor = await open(
    "convert.ts",
    `${IMPORTS}export const names = customers.▮filter((c) => c.id > 1).map((c) => c.name);\n`,
  );
  await applyAction(editor, /^Convert to/, "refactor.rewrite.linqua");
  assert.match(editor.document.getText(), /linq`\s*from c in \$\{customers\}\s+where c\.id > 1\s+select c\.name\s*`/);
  await screenshot("convert");
});

test("seen: the SQL of a query, on its tag", async () => {
  const code =
    'import { linq } from "linqua";\nimport { connect } from "./model.js";\nconst db = await connect("sqlite::memory:");\n';
  const editor = await open(
    "sql.ts",
    `${code}export const q = ▮linq.sql\`from c in \${db.customers} where c.city === "Oslo" select c.name\`;\n`,
  );
  await eventually(async () => assert.match((await hovers(editor)).join("\n"), /```sql\nselect[^]*customers/i));
  await photographHover("sql-hover");
});

test("seen: a query in a Vue component", async () => {
  const editor = await open(
    "Card.vue",
    `<template><p @click="() => 1">It's</p></template>\n<script setup lang="ts">\n${IMPORTS}const q = linq\`from c in customers select c.nmae\`;\n</script>\n`,
  );
  await expectProblems(editor, ["linqua TS2339 nmae"]);
  moveTo(editor, "c in");
  assert.match((await hovers(editor)).join(), /c: Customer/);
});

testOnScreen("first minute: the walkthrough opens a sample that works", async () => {
  await execute("workbench.action.openWalkthrough", "linqua.linqua#start");
  await eventually(async () => assert.equal((await read(".getting-started-step")).length, 3));
  await steadily(() => undefined, 1500);
  await screenshot("walkthrough");
  await execute("linqua.openSample");
  const editor = vscode.window.activeTextEditor;
  moveTo(editor, "total.toFixed");
  await eventually(async () =>
    assert.deepEqual(
      (await hovers(editor)).map((it) => /const total: \w+/.exec(it)?.[0]),
      ["const total: number"],
    ),
  );
  await expectProblems(editor, []);
  assert.equal(status().text, "Linqua: 1 query is checked");
  await screenshot("sample");
});
