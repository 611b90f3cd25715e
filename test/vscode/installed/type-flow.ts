import assert from "node:assert/strict";
import * as vscode from "vscode";
import { eventually, test } from "../support/cases.js";
import { completions, expectSquiggles, hovers, open, withQuery } from "../support/editor.js";

const QUERY = withQuery("from c in ${customers} select { name: c.name, city: c.city }");

test("a row's type reaches a file that imports a closed query, and nothing is marked twice", async () => {
  const closed = vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, "flow-source.ts");
  await vscode.workspace.fs.writeFile(closed, Buffer.from(QUERY));
  const code = 'import { result } from "./flow-source";\nfor (const row of result) row.nmae;\nresult.nope;\n';
  const editor = await open("flow-user.ts", code);
  await expectSquiggles(editor, ["nmae", "nope"]);
});

test("a row's members are completed outside its query, and a query's operators once each", async () => {
  const row = await open("flow-row.ts", `${QUERY}for (const row of result) row.▮`);
  await eventually(async () => assert.deepEqual(await completions(row), ["city", "name"]));
  const query = await open("flow-operators.ts", `${QUERY}result.▮`);
  await eventually(async () =>
    assert.equal((await completions(query)).filter((label) => label === "toArray").length, 1),
  );
});

test("hover knows a row outside its query", async () => {
  const editor = await open("flow-hover.ts", `${QUERY}for (const row of result) row.▮city;`);
  await eventually(async () =>
    assert.equal((await hovers(editor)).filter((text) => /city: string/.test(text)).length, 1),
  );
});
