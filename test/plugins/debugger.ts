// A debugger in a few lines. It talks to a real `node --inspect-brk` as VS Code's does, from another process.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { allGeneratedPositionsFor, LEAST_UPPER_BOUND, originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { nodeBinary } from "./project.js";

/** Runs a program with breakpoints on `lines` of `file`. Gives each stop as its line and its local variables. */
export async function stopsOf(project, args, file, lines) {
  const child = spawn(nodeBinary, ["--inspect-brk=127.0.0.1:0", ...args], { cwd: project.folder });
  onTestFinished(() => void child.kill());
  let log = "";
  child.stderr.on("data", (chunk) => (log += chunk));
  while (!/ws:\S+\s/.test(log)) await once(child.stderr, "data");
  const socket = new WebSocket(/ws:\S+/.exec(log)[0]);
  await once(socket, "open");

  const waiting = [];
  const send = (method, params) =>
    new Promise((done) => socket.send(JSON.stringify({ id: waiting.push(done) - 1, method, params })));
  const stops = [];
  let script;

  async function paused({ hitBreakpoints, callFrames: [{ location, scopeChain }] }) {
    if (script && !script.hasBreakpoints) {
      script.hasBreakpoints = true;
      for (const line of lines) {
        const wanted = { source: script.map.resolvedSources[0], line, column: 0, bias: LEAST_UPPER_BOUND };
        const [first] = allGeneratedPositionsFor(script.map, wanted).sort(
          (a, b) => a.line - b.line || a.column - b.column,
        );
        if (!first) continue;
        await send("Debugger.setBreakpoint", {
          location: { scriptId: script.id, lineNumber: first.line - 1, columnNumber: first.column },
        });
      }
    } else if (hitBreakpoints?.length) {
      const { line } = originalPositionFor(script.map, {
        line: location.lineNumber + 1,
        column: location.columnNumber,
      });
      const { result } = await send("Runtime.getProperties", { objectId: scopeChain[0].object.objectId });
      stops.push([line, ...result.map(({ name, value }) => `${name}=${value.value ?? value.type}`)].join(" "));
    }
    await send("Debugger.resume");
  }

  socket.on("message", (data) => {
    const { id, result, method, params } = JSON.parse(data);
    if (id !== undefined) waiting[id](result);
    else if (method === "Debugger.paused") void paused(params);
    else if (method === "NodeRuntime.waitingForDisconnect") socket.close();
    else if (method === "Debugger.scriptParsed" && params.url.endsWith(file) && params.sourceMapURL)
      script = {
        id: params.scriptId,
        map: new TraceMap(Buffer.from(params.sourceMapURL.split(",")[1], "base64").toString()),
      };
  });
  await send("Debugger.enable");
  await send("NodeRuntime.notifyWhenWaitingForDisconnect", { enabled: true });
  await send("Runtime.runIfWaitingForDebugger");
  const [status] = await once(child, "exit");
  if (status !== 0) throw new Error(log);
  return stops;
}
