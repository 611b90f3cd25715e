import assert from "node:assert/strict";
import * as vscode from "vscode";
import manual from "../../../docs/debugging.md" with { type: "text" };
import { eventually, steadily, test } from "../support/cases.js";
import { execute, open } from "../support/editor.js";
import { screenshot } from "../support/keyboard.js";

const PROGRAM = `import { linq } from "linqua";
const orders = [{ freight: 10 }, { freight: 30 }];
const rows = linq\`
  from o in orders
  let half = o.freight / 2
  where half > 5
  select { half }
\`;
console.log(rows.toArray());
`;

test("debugging: with the manual's configuration, a breakpoint on a clause stops there, and shows its variables", async () => {
  const { document } = await open("debugged.mts", PROGRAM);
  await open(".vscode/launch.json", /```jsonc?\n([^]*?)```/.exec(manual)[1]);
  await vscode.window.showTextDocument(document);
  const breakpoint = new vscode.SourceBreakpoint(new vscode.Location(document.uri, new vscode.Position(5, 0)));
  vscode.debug.addBreakpoints([breakpoint]);
  try {
    await eventually(() =>
      assert.equal(vscode.workspace.getConfiguration("launch", document.uri).configurations.length, 1),
    );
    await execute("workbench.action.debug.start");
    for (const half of ["5", "15"]) {
      const { session, threadId } = await eventually(async () => {
        const stop = vscode.debug.activeStackItem;
        const [frame] = (await stop.session.customRequest("stackTrace", { threadId: stop.threadId })).stackFrames;
        assert.deepEqual([frame.source.name.split("/").at(-1), frame.line], ["debugged.mts", 6]);
        const { scopes } = await stop.session.customRequest("scopes", { frameId: frame.id });
        const lists = await Promise.all(scopes.slice(0, 2).map((it) => stop.session.customRequest("variables", it)));
        const values = Object.fromEntries(lists.flatMap(({ variables }) => variables.map((it) => [it.name, it.value])));
        assert.deepEqual([values.half, values.o], [half, `{freight: ${half * 2}}`]);
        return stop;
      }, 60_000);
      await steadily(() => undefined, 1000);
      await screenshot("debugging");
      await session.customRequest("continue", { threadId });
    }
  } finally {
    vscode.debug.removeBreakpoints([breakpoint]);
    await vscode.debug.stopDebugging();
    await execute("workbench.action.closePanel");
    await execute("workbench.view.explorer");
  }
});
