// To add a case, call `test` from a file in installed/ or uninstalled/. Each folder runs in one window, in the
// order of its files' names. `installed` has linqua in node_modules; both start from a copy of workspace/.
import { appendFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";

const CASE_LIMIT_MS = 150_000;
const cases = [];

/** A case with no body is reported as skipped. */
export function test(name, body) {
  cases.push({ name, body });
}

/** Retries until the assertions hold, since an editor answers when it is ready. */
export async function eventually(check, limitMs = 30_000) {
  const deadline = Date.now() + limitMs;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(100);
    }
  }
}

/** Checks again and again for a while, to show that something does not happen. */
export async function steadily(check, durationMs = 2000) {
  const deadline = Date.now() + durationMs;
  do {
    await check();
    await sleep(200);
  } while (Date.now() < deadline);
}

/** Linqua and TypeScript report in either order, so what holds for only a moment does not count. */
export const settles = (check) => eventually(() => steadily(check, 1500));

export async function runCases({ report, filter }) {
  writeFileSync(report, "");
  let failures = 0;
  for (const { name, body } of cases.filter((it) => new RegExp(filter).test(it.name))) {
    if (!body) {
      appendFileSync(report, `skip ${name}\n`);
      continue;
    }
    try {
      const limit = sleep(CASE_LIMIT_MS, undefined, { ref: false }).then(() => Promise.reject(new Error("timed out")));
      await Promise.race([body(), limit]);
      appendFileSync(report, `ok   ${name}\n`);
    } catch (error) {
      failures++;
      appendFileSync(report, `FAIL ${name}\n${String(error?.stack ?? error).replace(/^/gm, "     ")}\n`);
    }
    await closeEditors();
  }
  if (failures > 0) throw new Error(`${failures} failed`);
}

/** Discards edits first, as a prompt to save would wait for ever. */
async function closeEditors() {
  for (const document of vscode.workspace.textDocuments.filter((it) => it.isDirty)) {
    await vscode.window.showTextDocument(document);
    await vscode.commands.executeCommand("workbench.action.revertAndCloseActiveEditor");
  }
  await vscode.commands.executeCommand("workbench.action.closeAllEditors");
}
