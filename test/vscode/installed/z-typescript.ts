// These change the window's TypeScript, so they come last.
import assert from "node:assert/strict";
import { eventually, test } from "../support/cases.js";
import { everyProblem, execute, expectProblems, open, status } from "../support/editor.js";
import { keys, press, read, testOnScreen } from "../support/keyboard.js";
import { tsservers } from "../support/processes.js";

const FILE = `import { linq } from "linqua";
import { books } from "./data.js";
const q = linq\`from b in books select b\`;
for (const b of q) b.tags.map((t) => t.nope);
`;

testOnScreen("truth: a workspace's own TypeScript 5 loads the plugin", async () => {
  const editor = await open("workspace-version.ts", FILE);
  await expectProblems(editor, ["ts 2339 nope"]);
  void execute("typescript.selectTypeScriptVersion");
  await eventually(async () =>
    assert.match((await read(".quick-input-list .monaco-list-row")).join(), /Workspace Version/),
  );
  await keys("Workspace");
  await press("Enter");
  await eventually(() => assert.match(tsservers()[0].command, /node_modules\/typescript(?:-5)?\/lib\/tsserver.js/));
  await eventually(() => assert.doesNotMatch(tsservers()[0].command, /extensions\/node_modules\/typescript/));
  await expectProblems(await open("workspace-version-2.ts", FILE), ["ts 2339 nope"]);
});

test("truth: when TypeScript has died for good, the server speaks for the whole file", async () => {
  const editor = await open("died.ts", FILE);
  await expectProblems(editor, ["ts 2339 nope"]);
  // VS Code starts it again five times.
  await eventually(() => {
    for (const { pid } of tsservers()) process.kill(pid, "SIGKILL");
    assert.match(status().detail, /has not loaded the plugin/);
  }, 90_000);
  // VS Code leaves TypeScript's last word standing.
  await eventually(() => assert.ok(everyProblem(editor).includes("linqua TS2339 nope")));
  await expectProblems(await open("died-before.ts", FILE), ["linqua LQ5006 books", "linqua TS2339 nope"]);
});
