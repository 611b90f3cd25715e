import assert from "node:assert/strict";
import * as vscode from "vscode";
import { eventually, settles, steadily } from "./cases.js";

export const execute = vscode.commands.executeCommand;
export const IMPORTS = 'import { linq } from "linqua";\nimport { customers, orders } from "./data";\n\n';

/** A file that exports one query on workspace/data.ts. */
export const withQuery = (query) => `${IMPORTS}export const result = linq\`${query}\`;\n`;

/** Writes a file into the workspace and opens it, with the cursor at ▮. */
export async function open(name, marked) {
  const uri = vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, name);
  await vscode.workspace.fs.writeFile(uri, Buffer.from(marked.replace("▮", "")));
  const editor = await vscode.window.showTextDocument(uri, { preview: false });
  const cursor = editor.document.positionAt(Math.max(0, marked.indexOf("▮")));
  editor.selection = new vscode.Selection(cursor, cursor);
  return editor;
}

export async function replace({ document }, before, after) {
  const start = document.getText().indexOf(before);
  assert.notEqual(start, -1, `'${before}' is not in the file`);
  const edit = new vscode.WorkspaceEdit();
  const range = new vscode.Range(document.positionAt(start), document.positionAt(start + before.length));
  edit.replace(document.uri, range, after);
  assert.ok(await vscode.workspace.applyEdit(edit));
}

/** Types as a keyboard does, which is what makes completion pop up. */
export async function type(text) {
  for (const character of text) await execute("type", { text: character });
}

/** The errors and warnings of every extension, the built-in TypeScript included. */
export function squiggles(document) {
  return vscode.languages
    .getDiagnostics(document.uri)
    .filter(({ severity }) => severity <= vscode.DiagnosticSeverity.Warning)
    .toSorted((a, b) => a.range.start.compareTo(b.range.start))
    .map(({ range, message }) => ({ text: document.getText(range), message }));
}

export function assertSquiggles({ document }, texts) {
  const found = squiggles(document);
  assert.deepEqual(
    found.map(({ text }) => text),
    texts,
    `expected squiggles on ${JSON.stringify(texts)}, found ${JSON.stringify(found)}`,
  );
}

export const expectSquiggles = (editor, texts) => settles(() => assertSquiggles(editor, texts));

/** The text of each hover at the cursor. */
export async function hovers({ document, selection }) {
  const found = await execute("vscode.executeHoverProvider", document.uri, selection.active);
  return found.map(({ contents }) => contents.map((part) => part.value ?? part).join("\n"));
}

/** The sorted labels of the completion list at the cursor. */
export async function completions({ document, selection }) {
  const { items } = await execute("vscode.executeCompletionItemProvider", document.uri, selection.active);
  return items.map(({ label }) => label.label ?? label).toSorted();
}

/** All diagnostics, the faded ones included, as `source code text`. */
export function everyProblem({ document }) {
  return vscode.languages
    .getDiagnostics(document.uri)
    .toSorted((a, b) => a.range.start.compareTo(b.range.start))
    .map(({ source, code, range }) => `${source} ${code.value ?? code} ${document.getText(range)}`);
}

/** They come to be these, and stay so. */
export async function expectProblems(editor, expected) {
  const check = () => assert.deepEqual(everyProblem(editor), expected);
  await eventually(check, 45_000);
  await steadily(check, 1500);
}

export function moveTo(editor, text, shift = 0) {
  const position = editor.document.positionAt(editor.document.getText().indexOf(text) + shift);
  editor.selection = new vscode.Selection(position, position);
}

/** The titles of the actions at the selection that can be applied, from every extension. */
export async function actionTitles({ document, selection }, kind?) {
  const actions = await execute("vscode.executeCodeActionProvider", document.uri, selection, kind);
  return actions.filter(({ disabled }) => !disabled).map(({ title }) => title);
}

export async function applyAction({ document, selection }, title, kind?) {
  const action = await eventually(async () => {
    const actions = await execute("vscode.executeCodeActionProvider", document.uri, selection, kind, 50);
    const found = actions.find((it) => title.test(it.title));
    assert.ok(found, `no ${title} among ${actions.map((it) => it.title).join(", ")}`);
    return found;
  });
  if (action.edit) await vscode.workspace.applyEdit(action.edit);
  if (action.command) await execute(action.command.command, ...(action.command.arguments ?? []));
}

export const status = () => vscode.extensions.getExtension("linqua.linqua").exports.status();
