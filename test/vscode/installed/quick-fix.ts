import assert from "node:assert/strict";
import { eventually, test } from "../support/cases.js";
import { execute, expectSquiggles, open, withQuery } from "../support/editor.js";

test("a quick fix swaps a join's keys", async () => {
  const join = "from c in ${customers} join o in ${orders} on ▮o.customerId equals c.id select o";
  const editor = await open("swap.ts", withQuery(join));
  await expectSquiggles(editor, ["o"]);
  const actions = await execute("vscode.executeCodeActionProvider", editor.document.uri, editor.selection, "quickfix");
  assert.equal(actions.filter(({ title }) => title === "Swap the join's keys").length, 1);
  await execute("editor.action.codeAction", { kind: "quickfix", preferred: true, apply: "first" });
  await eventually(() => assert.match(editor.document.getText(), /on c\.id equals o\.customerId/));
  await expectSquiggles(editor, []);
});
