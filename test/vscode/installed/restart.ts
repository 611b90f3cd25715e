import assert from "node:assert/strict";
import * as vscode from "vscode";
import { eventually, test } from "../support/cases.js";
import { execute, expectSquiggles, open, replace, withQuery } from "../support/editor.js";
import { engines, servers } from "../support/processes.js";

async function expectFreshStartAfter(name, disturb) {
  const editor = await open(name, withQuery("from c in ${customers} select c.nmae"));
  await expectSquiggles(editor, ["nmae"]);
  const before = [...servers(), ...engines()];
  await disturb();
  await replace(editor, "nmae", "ctiy");
  await expectSquiggles(editor, ["ctiy"]);
  await eventually(() => {
    assert.deepEqual([servers().length, engines().length], [1, 1]);
    assert.ok([...servers(), ...engines()].every((pid) => !before.includes(pid)));
  });
}

test("Restart Server replaces the server and its engine", () =>
  expectFreshStartAfter("restart.ts", () => execute("linqua.restartServer")));

test("two restarts at once leave one server", () =>
  expectFreshStartAfter("restart-twice.ts", () =>
    Promise.all([execute("linqua.restartServer"), execute("linqua.restartServer")]),
  ));

test("a server that dies comes back", () =>
  expectFreshStartAfter("crash.ts", async () => {
    const [server] = servers();
    process.kill(server, "SIGKILL");
    await eventually(() => assert.ok(servers().some((pid) => pid !== server)));
  }));

test("Show Output opens the log", async () => {
  await open("output.ts", "");
  await eventually(() => assert.equal(servers().length, 1));
  await execute("linqua.showOutput");
  await eventually(() =>
    assert.ok(vscode.window.visibleTextEditors.some(({ document }) => /^output:.*linqua/.test(String(document.uri)))),
  );
  await execute("workbench.action.closePanel");
});
