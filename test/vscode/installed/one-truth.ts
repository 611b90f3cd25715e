// What a person sees: the answers of Linqua and of the built-in TypeScript, merged.
import assert from "node:assert/strict";
import * as vscode from "vscode";
import { eventually, settles, steadily, test } from "../support/cases.js";
import {
  actionTitles,
  applyAction,
  completions,
  everyProblem,
  execute,
  expectProblems,
  hovers,
  moveTo,
  open,
  replace,
  status,
} from "../support/editor.js";
import { screenshot } from "../support/keyboard.js";

const HEAD = 'import { linq } from "linqua";\nimport { books, isNew } from "./data.js";\n';
const QUERY = "linq`from b in books where isNew(b) select b`";
const USE = "for (const b of q) b.tags.map((t) => t.length);\n";
const FILE = `${HEAD}const q = ${QUERY};\n${USE}`;
const at = (editor, command, ...rest) =>
  execute(`vscode.execute${command}Provider`, editor.document.uri, editor.selection.active, ...rest);

test("truth: each real problem is shown once, and no other", async () => {
  const editor = await open(
    "truth.ts",
    `${FILE}q.first().nmae;\nconst idle = 1;\nlinq\`from b in \${books.nope} select isNew.nope\`.first();\n`,
  );
  await expectProblems(editor, ["ts 2339 nmae", "ts 6133 idle", "ts 2339 nope", "linqua TS2339 nope"]);
  assert.equal(status().text, "Linqua: 2 queries are checked");
  assert.equal(status().detail, "");
  moveTo(editor, "q =");
  await execute("editor.action.showHover");
  await steadily(() => undefined, 1000);
  await screenshot("one-truth");
});

test("truth: a file that imports a closed query has its types", async () => {
  await open("truth-source.ts", `${HEAD}export const q = ${QUERY};\n`);
  await execute("workbench.action.closeAllEditors");
  const editor = await open("truth-user.ts", `import { q } from "./truth-source.js";\n${USE}q.first().nmae;\n`);
  await expectProblems(editor, ["ts 2339 nmae"]);
});

test("truth: hovers, completions, definitions and references come once", async () => {
  const editor = await open("truth-once.ts", `${FILE}q.first().title;\nq.nope;\n`);
  await expectProblems(editor, ["ts 2339 nope"]);
  for (const [place, expected] of [
    ["q =", /const q: Query<\{\s+title/],
    ["title;", /title: string/],
    ["isNew(b)", /isNew/],
  ]) {
    moveTo(editor, place);
    const found = await hovers(editor);
    assert.equal(found.length, 1, found.join("\n"));
    assert.match(found[0], expected);
    assert.equal((await at(editor, "Definition")).length, 1);
  }
  moveTo(editor, "title;");
  assert.deepEqual(await completions(editor), ["tags", "title", "year"]);
  for (const place of ["isNew }", "isNew(b)"]) {
    moveTo(editor, place);
    const here = (await at(editor, "Reference")).filter(({ uri }) => uri.path.endsWith("/truth-once.ts"));
    assert.deepEqual(here.map(({ range }) => range.start.line).sort(), [1, 2]);
  }
});

test("truth: a query shows the signature of the user's call, and never its tag's", async () => {
  const editor = await open("truth-signature.ts", `${FILE}q.nope;\n`);
  await expectProblems(editor, ["ts 2339 nope"]);
  moveTo(editor, "select b");
  assert.equal(await at(editor, "SignatureHelp"), undefined);
  moveTo(editor, "b) select");
  assert.match((await at(editor, "SignatureHelp")).signatures[0].label, /^isNew\(/);
});

test("truth: the outline, folding, colours, formatting and auto-import work", async () => {
  const editor = await open(
    "truth-shape.ts",
    `${HEAD}export function fresh() {\n    return   ${QUERY};\n}\nexport class After {\n    size = orders.length;\n}\n`,
  );
  const { uri } = editor.document;
  await expectProblems(editor, ["ts 2304 orders"]);
  const symbols = await execute("vscode.executeDocumentSymbolProvider", uri);
  assert.deepEqual(symbols.map(({ name, range }) => `${name} ${range.start.line}`).sort(), ["After 5", "fresh 2"]);
  const folds = await execute("vscode.executeFoldingRangeProvider", uri);
  assert.deepEqual(
    folds.map(({ start }) => start),
    [0, 2, 5],
  );

  const { data } = await execute("vscode.provideDocumentSemanticTokens", uri);
  const coloured = [];
  for (let index = 0, line = 0, column = 0; index < data.length; index += 5) {
    [line, column] = [line + data[index], (data[index] ? 0 : column) + data[index + 1]];
    coloured.push(editor.document.getText(new vscode.Range(line, column, line, column + data[index + 2])));
  }
  assert.deepEqual(coloured, ["fresh", "linq", "After", "size"]);

  const before = editor.document.getText();
  await execute("editor.action.formatDocument");
  moveTo(editor, "orders");
  await applyAction(editor, /^Update import from/, "quickfix");
  assert.equal(editor.document.getText(), before.replace("return   ", "return ").replace("isNew }", "isNew, orders }"));
});

test("truth: Organize Imports and Remove unused keep what a query uses", async () => {
  const editor = await open("truth-imports.ts", `${FILE.replace("isNew }", "isNew, orders }")}const idle = 1;\n`);
  await expectProblems(editor, ["ts 6133 orders", "ts 6133 idle"]);
  await execute("editor.action.organizeImports");
  await expectProblems(editor, ["ts 6133 idle"]);
  await applyAction(editor, /^Remove all unused code/, "source.removeUnused");
  assert.equal(editor.document.getText().trimEnd(), FILE.trimEnd());
});

test("truth: Inline variable is not offered for a constant that a query names", async () => {
  const editor = await open(
    "truth-inline.ts",
    `${HEAD}const bare = 1;\nconst holed = 2;\nexport const q = linq\`from b in books where isNew(b) select bare + \${holed}\`;\n`,
  );
  moveTo(editor, "holed =");
  await eventually(async () => assert.ok((await actionTitles(editor, "refactor.inline")).includes("Inline variable")));
  moveTo(editor, "bare =");
  assert.deepEqual(await actionTitles(editor, "refactor.inline"), []);
});

test("truth: Move to a new file takes a query and its imports", async () => {
  const editor = await open("truth-move.ts", `${HEAD}export const ▮moved = ${QUERY};\nmoved.nope;\n`);
  await expectProblems(editor, ["ts 2339 nope"]);
  editor.selection = new vscode.Selection(2, 0, 2, editor.document.lineAt(2).text.length);
  await applyAction(editor, /^Move to a new file/, "refactor.move");
  const moved = await vscode.workspace.openTextDocument(vscode.Uri.joinPath(editor.document.uri, "../moved.ts"));
  assert.equal(
    moved.getText().replace(/\n+/g, "\n").replace("isNew, books", "books, isNew").replace('./data"', './data.js"'),
    `${HEAD}export const moved = ${QUERY};\n`,
  );
});

test("truth: renaming a file updates the import in a file with a query", async () => {
  const { document } = await open("truth-before.ts", "export const least = 1;\n");
  const text = (name) => `${HEAD}export const q = ${QUERY};\nexport { least } from "./${name}.js";\nq.nope;\n`;
  const editor = await open("truth-renamed.ts", text("truth-before"));
  await expectProblems(editor, ["ts 2339 nope"]);
  // The default is to ask, in a dialog.
  await vscode.workspace.getConfiguration("js/ts").update("updateImportsOnFileMove.enabled", "always", true);
  const edit = new vscode.WorkspaceEdit();
  edit.renameFile(document.uri, vscode.Uri.joinPath(document.uri, "../truth-after.ts"));
  await vscode.workspace.applyEdit(edit);
  await eventually(() => assert.equal(editor.document.getText(), text("truth-after")));
});

test("truth: a file gets its first query while open, and a half-typed one disturbs nothing around it", async () => {
  const editor = await open("truth-late.ts", `const q = [{ tags: [""] }];\n${USE}q.nope;\nexport {};\n`);
  await expectProblems(editor, ["ts 2339 nope"]);
  await replace(editor, 'const q = [{ tags: [""] }]', `${HEAD}const q = ${QUERY}`);
  await expectProblems(editor, ["ts 2339 nope"]);
  await replace(editor, "isNew(b) select", "isNew(b) && select");
  const codes = () => everyProblem(editor).map((it) => it.split(" ")[1]);
  await settles(() => assert.deepEqual(codes(), ["LQ1001", "2339"]));
});
