// An editor that types in one file, and checks every answer that it times.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
  type CompletionList,
  type FullDocumentDiagnosticReport,
} from "vscode-languageserver-protocol/node";
import { EDITED, TYPED_AFTER } from "./projects.js";

const MEMBER = "customerId";
const SETTINGS = { disableAutomaticTypeAcquisition: true };
const CAPABILITIES = {
  workspace: { configuration: true, didChangeWatchedFiles: { dynamicRegistration: true } },
  textDocument: { diagnostic: { tagSupport: { valueSet: [1, 2] } } },
};

export interface Typist {
  /** From the start of the server's process to the file's first diagnostics. */
  readonly startMs: number;
  /** Deletes or types one letter, and gives the time until both completions and diagnostics are in. */
  keystroke(): Promise<number>;
  /** Resident megabytes of the server, and of its child if it has one. */
  memory(): number[];
  stop(): Promise<void>;
}

export async function startTypist([command, ...args]: readonly string[], folder: string): Promise<Typist> {
  const text = readFileSync(join(folder, EDITED), "utf8");
  const before = text.slice(0, text.indexOf(TYPED_AFTER) + TYPED_AFTER.length).split("\n");
  const at = (letters: number): object => ({ line: before.length - 1, character: before.at(-1)!.length + letters });
  const uri = pathToFileURL(join(folder, EDITED)).href;
  const rootUri = pathToFileURL(folder).href;

  const started = performance.now();
  const server = spawn(command!, args, { cwd: folder, stdio: ["pipe", "pipe", "inherit"] });
  const connection = createMessageConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  connection.onRequest((method, params) =>
    method === "workspace/configuration" ? (params as { items: unknown[] }).items.map(() => SETTINGS) : null,
  );
  connection.listen();
  const errors = async (): Promise<unknown[]> => {
    const { items } = await connection.sendRequest<FullDocumentDiagnosticReport>("textDocument/diagnostic", {
      textDocument: { uri },
    });
    return items.filter(({ severity }) => severity === 1);
  };
  await connection.sendRequest("initialize", {
    processId: process.pid,
    rootUri,
    workspaceFolders: [{ uri: rootUri, name: "project" }],
    capabilities: CAPABILITIES,
  });
  await connection.sendNotification("initialized", {});
  await connection.sendNotification("textDocument/didOpen", {
    textDocument: { uri, languageId: "typescript", version: 0, text },
  });
  assert.deepEqual(await errors(), []);
  const startMs = performance.now() - started;

  let version = 0;
  // The member is deleted down to its first letter and typed again, over and over.
  const lettersAt = (step: number): number => 1 + Math.abs((step % (2 * MEMBER.length - 2)) - MEMBER.length + 1);
  return {
    startMs,
    async keystroke() {
      const [had, has] = [lettersAt(version), lettersAt(++version)];
      const change = { range: { start: at(Math.min(had, has)), end: at(had) }, text: MEMBER.slice(had, has) };
      const start = performance.now();
      void connection.sendNotification("textDocument/didChange", {
        textDocument: { uri, version },
        contentChanges: [change],
      });
      const [list, found] = await Promise.all([
        connection.sendRequest<CompletionList>("textDocument/completion", { textDocument: { uri }, position: at(has) }),
        errors(),
      ]);
      const time = performance.now() - start;
      assert.ok(list.items.some(({ label }) => label === MEMBER));
      assert.equal(found.length, has === MEMBER.length ? 0 : 1, JSON.stringify(found));
      return time;
    },
    memory() {
      const rows = execFileSync("ps", ["-A", "-o", "pid=,ppid=,rss="], { encoding: "utf8" }).trim().split("\n");
      const table = rows.map((row) => row.trim().split(/\s+/).map(Number));
      return [0, 1].flatMap((column) => table.filter((row) => row[column] === server.pid).map((row) => row[2]! / 1024));
    },
    async stop() {
      connection.dispose();
      server.kill("SIGKILL");
      await once(server, "exit");
    },
  };
}
