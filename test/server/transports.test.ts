import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import {
  createMessageConnection,
  generateRandomPipeName,
  SocketMessageReader,
  SocketMessageWriter,
} from "vscode-languageserver-protocol/node";
import { root } from "../support/project.js";

const SERVER = join(root, "dist/server.cjs");

test.each([
  ["a socket", () => ({ host: "127.0.0.1", port: 0 }), ({ port }) => [`--socket=${port}`]],
  ["a pipe", () => ({ path: generateRandomPipeName() }), (path) => ["--pipe", path]],
])("the server talks over %s that its client listens on", async (_, place, flags) => {
  const listener = createServer().listen(place());
  await once(listener, "listening");
  const server = spawn(process.execPath, [SERVER, ...flags(listener.address())], { stdio: "ignore" });
  onTestFinished(() => void (server.kill(), listener.close()));
  const [socket] = await once(listener, "connection");
  const client = createMessageConnection(new SocketMessageReader(socket), new SocketMessageWriter(socket));
  client.listen();
  await expect(client.sendRequest("shutdown")).rejects.toMatchObject({ code: -32002 });
  const { capabilities } = await client.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} });
  expect(capabilities.hoverProvider).toBeTruthy();
  await client.sendRequest("shutdown");
  await client.sendNotification("exit");
  expect(await once(server, "exit")).toEqual([0, null]);
});

test("a socket without a port is an error", () => {
  const { status, stderr } = spawnSync(process.execPath, [SERVER, "--socket"], { encoding: "utf8" });
  expect([status, stderr]).toEqual([1, expect.stringContaining("Error: '--socket' needs the number of a port.")]);
});
