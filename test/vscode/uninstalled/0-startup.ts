import assert from "node:assert/strict";
import * as vscode from "vscode";
import { eventually, steadily, test } from "../support/cases.js";
import { open, type } from "../support/editor.js";
import { engines, servers } from "../support/processes.js";

test("no server starts until linq is mentioned", async () => {
  await open("plain.ts", "export const count = 1;\n// ▮");
  await eventually(() => assert.ok(vscode.extensions.getExtension("linqua.linqua").isActive));
  await steadily(() => assert.deepEqual(servers(), []));
  await type("linq");
  await eventually(() => assert.equal(servers().length, 1));
  await steadily(() => assert.deepEqual(engines(), []));
});
