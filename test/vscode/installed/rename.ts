import assert from "node:assert/strict";
import * as vscode from "vscode";
import { eventually, test } from "../support/cases.js";
import { execute, open } from "../support/editor.js";

/** A model and a query on it, in files of their own. The one without the cursor stays closed. */
async function openOneOf(name, model, query) {
  const files = {
    [`${name}-model.ts`]: `export interface Pet { ${model}: string }\nexport const pets: Pet[] = [];\npets[0]?.nick;\n`,
    [`${name}-query.ts`]: `import { linq } from "linqua";\nimport { pets } from "./${name}-model";\nlinq\`from p in \${pets} select p.${query}\`;\n`,
  };
  const [[closed, text], [shown, marked]] = Object.entries(files).sort(
    (a, b) => a[1].includes("▮") - b[1].includes("▮"),
  );
  await vscode.workspace.fs.writeFile(
    vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, closed),
    Buffer.from(text),
  );
  return open(shown, marked);
}

const counted = (entries) => entries.map(([uri, count]) => `${uri.path.replace(/.*[/-]/, "")} ${count}`).sort();

function expectRename({ document, selection }, expected) {
  return eventually(async () => {
    const edit = await execute("vscode.executeDocumentRenameProvider", document.uri, selection.active, "alias");
    assert.deepEqual(counted(edit.entries().map(([uri, edits]) => [uri, edits.length])), expected);
    return edit;
  });
}

test("renaming an interface's property reaches a closed query", async () => {
  const edit = await expectRename(await openOneOf("out", "▮nick", "nick"), ["model.ts 2", "query.ts 1"]);
  assert.ok(await vscode.workspace.applyEdit(edit));
  const query = vscode.workspace.textDocuments.find(({ uri }) => uri.path.endsWith("out-query.ts"));
  assert.match(query.getText(), /select p\.alias`/);
});

test("renaming inside a query reaches the interface", async () => {
  await expectRename(await openOneOf("in", "nick", "▮nick"), ["model.ts 2", "query.ts 1"]);
});

test("a rename that touches no query is made by the built-in TypeScript", async () => {
  await expectRename(await openOneOf("none", "▮nick", "toString()"), ["model.ts 2"]);
});

test("references list each use once", async () => {
  const { document, selection } = await openOneOf("uses", "▮nick", "nick");
  await eventually(async () => {
    const found = await execute("vscode.executeReferenceProvider", document.uri, selection.active);
    assert.deepEqual(counted(found.map(({ uri, range }) => [uri, range.start.line])), [
      "model.ts 0",
      "model.ts 2",
      "query.ts 2",
    ]);
  });
});
