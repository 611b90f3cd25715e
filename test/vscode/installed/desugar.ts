import assert from "node:assert/strict";
import * as vscode from "vscode";
import { eventually, steadily, test } from "../support/cases.js";
import { assertSquiggles, execute, expectSquiggles, open, replace, withQuery } from "../support/editor.js";

const QUERY = withQuery('\n  from c in ${customers}\n  ▮where c.city === "Oslo"\n  select c.name\n');
const CHAIN = /from\(customers\)\s*\.where\(\(?c\)? => c\.city === "Oslo"\)\s*\.select\(\(?c\)? => c\.name\)/;

function desugarAction({ document, selection }) {
  return eventually(async () => {
    const actions = await execute("vscode.executeCodeActionProvider", document.uri, selection, "refactor.rewrite", 20);
    const found = actions.filter(({ title }) => title === "Desugar to method syntax");
    assert.equal(found.length, 1);
    return found[0];
  });
}

async function showDesugared() {
  await execute("linqua.showDesugared");
  return eventually(() => {
    const view = vscode.window.visibleTextEditors.find(({ document }) => document.uri.scheme === "linqua-desugared");
    assert.ok(view);
    return view;
  });
}

test("the code action turns a query into a chain that the built-in TypeScript accepts", async () => {
  const editor = await open("action.ts", `${QUERY}export const wrong: number[] = result.toArray();\n`);
  assert.ok(await vscode.workspace.applyEdit((await desugarAction(editor)).edit));
  assert.match(editor.document.getText(), CHAIN);
  assert.match(editor.document.getText(), /^import \{ from \} from "linqua";/);
  await expectSquiggles(editor, ["wrong"]);
});

test("the palette command applies the code action", async () => {
  const editor = await open("command.ts", QUERY);
  await desugarAction(editor);
  await execute("linqua.desugar");
  await eventually(() => assert.match(editor.document.getText(), CHAIN));
});

test("Show Desugared opens beside the file and follows its edits", async () => {
  const editor = await open("view.tsx", QUERY);
  const view = await showDesugared();
  assert.equal(view.viewColumn, vscode.ViewColumn.Two);
  assert.equal(view.document.languageId, "typescriptreact");
  assert.equal(vscode.window.activeTextEditor.document, editor.document);
  assert.match(view.document.getText(), CHAIN);

  await replace(editor, "c.name", "c.region");
  await eventually(() => assert.match(view.document.getText(), /=> c\.region\)/));
});

test("the desugared view has no squiggles, even when its file has", async () => {
  const editor = await open("view-errors.ts", `${QUERY}export const count: number = "one";\n`);
  const view = await showDesugared();
  assert.match(view.document.getText(), /const count/);
  await vscode.window.showTextDocument(view.document, view.viewColumn);
  await eventually(() => assert.notDeepEqual(vscode.languages.getDiagnostics(editor.document.uri), []));
  await steadily(() => assertSquiggles(view, []), 4000);
});
