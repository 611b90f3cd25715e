import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { CancellationTokenSource } from "vscode-languageserver-protocol/node";
import { withEngine } from "../../cli/engine.js";
import { editorOf, eventually, projectOf, sent } from "../projects/support.js";
import { cli, MODEL, moduleOf } from "../support/project.js";
import { childrenOf, isAlive, isLinux, socketsOf } from "./processes.js";

const QUERY = moduleOf("from p in people select p.▮years + p.«age»");
/** Takes the checker many seconds. */
const SLOW = `type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;\n${Array.from(
  { length: 400 },
  (_, n) => `export const n${n}: \`${n}\${Digit}\${Digit}\${Digit}\${Digit}\` = "${n}0000";`,
).join("\n")}`;

/** Both documents differ from the disk, so an engine that lacks either gives other errors. */
async function started(options) {
  const editor = await editorOf(projectOf({}), options);
  editor.open("model.ts", MODEL.replaceAll(/\bage\b/g, "years"));
  const query = editor.open("query.ts", QUERY);
  await query.hover();
  const engine = () => {
    const engines = childrenOf(editor.server.pid);
    expect(engines).toHaveLength(1);
    return engines[0];
  };
  return { editor, query, engine };
}

function progressOf({ connection }) {
  const kinds = [];
  connection.onUnhandledProgress(({ value }) => kinds.push(value.kind));
  return kinds;
}

async function kill(pid) {
  process.kill(pid, "SIGKILL");
  await eventually(() => expect(isAlive(pid)).toBe(false));
}

describe.runIf(isLinux)("the server's engine", () => {
  test("is restarted with its documents three times, and then reported once", async () => {
    const { editor, query, engine } = await started();
    for (let restart = 0; restart < 3; restart++) {
      await kill(engine());
      await query.set(QUERY).expectErrors(/'age' does not exist/);
    }
    expect(sent(editor, "window/showMessage")).toEqual([]);
    await kill(engine());
    await query
      .set(moduleOf("from p in people «wehre» p.age select p").replace("linq`", "«linq»`"))
      .expectErrors(/LQ9001.*SIGKILL, after 3 restarts/, /LQ1/);
    expect(await query.set(moduleOf("from p in people sel▮ect p")).hover(), "what needs no types").toContain("select");
    expect(await query.set(QUERY).hover()).toBeUndefined();
    expect(sent(editor, "window/showMessage")).toMatchObject([
      { type: 1, message: expect.stringContaining("Restart") },
    ]);
    expect(childrenOf(editor.server.pid)).toEqual([]);
  });

  test("is asked again what it was killed in the middle of", async () => {
    const { editor, query, engine } = await started();
    const first = engine();
    process.kill(first, "SIGSTOP");
    const progress = progressOf(editor);
    const answers = Promise.all([query.set(QUERY).expectErrors(), query.hover()]);
    await eventually(() => expect(progress).toEqual(["begin"]));
    await kill(first);
    expect((await answers)[1]).toContain("years: number");
    await eventually(() => expect(progress).toEqual(["begin", "end"]));
  });

  test("is replaced when it hangs, and meanwhile a request can be cancelled", async () => {
    const { query, engine } = await started();
    const hung = engine();
    process.kill(hung, "SIGSTOP");
    const source = new CancellationTokenSource();
    const cancelled = query.request("completion", {}, source.token);
    const checked = query.expectErrors();
    setTimeout(() => source.cancel(), 200);
    await expect(cancelled).rejects.toMatchObject({ code: -32800 });
    expect(isAlive(hung)).toBe(true);
    await checked;
    expect(engine()).not.toBe(hung);
  });

  test("gives no answer for a text that has since changed", async () => {
    const { query, engine } = await started();
    process.kill(engine(), "SIGSTOP");
    const stale = Promise.allSettled([query.set(QUERY).diagnostics(), query.request("rename", { newName: "n" })]);
    // Its answer, which needs no engine, shows that the server has taken up the two before it.
    await query.request("hover", { position: query.positionAt(query.text.indexOf("select")) });
    query.set(`\n${QUERY}`);
    await query.request("hover", { position: query.positionAt(query.text.indexOf("select")) });
    process.kill(engine(), "SIGCONT");
    expect((await stale).map(({ reason }) => reason?.code)).toEqual([-32802, -32801]);
    await query.expectErrors();
  });

  test.each([
    ["is shut down", ({ stop }) => stop()],
    ["loses its editor", ({ server }) => server.stdin.end()],
    ["is terminated", ({ server }) => server.kill("SIGTERM")],
    ["is killed", ({ server }) => server.kill("SIGKILL")],
  ])("ends, even in the middle of a check, when the server %s", async (_, end) => {
    const { editor, query, engine } = await started();
    await query.expectErrors();
    const pid = engine();
    const paths = socketsOf(pid, ["unix"]).flatMap((row) => / (\/.*)$/.exec(row)?.[1] ?? []);
    const progress = progressOf(editor);
    query
      .set(QUERY + SLOW)
      .diagnostics()
      .catch(() => undefined);
    await eventually(() => expect(progress).toEqual(["begin"]));
    const exited = once(editor.server, "exit");
    await end(editor);
    await exited;
    await eventually(() => expect(isAlive(pid)).toBe(false));
    expect(paths).not.toEqual([]);
    expect(paths.filter(existsSync), "no socket's file is left").toEqual([]);
  });
});

describe.runIf(isLinux)("the engine of linqua check", () => {
  async function checking(...args) {
    const project = projectOf({ "slow.ts": SLOW });
    const child = spawn(process.execPath, [cli, "check", ...args], { cwd: project.folder });
    onTestFinished(() => void child.kill());
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
    await eventually(() => expect(childrenOf(child.pid)).toHaveLength(1));
    return { project, child, engine: childrenOf(child.pid)[0], output: () => output };
  }

  test("fails the check when it is killed", async () => {
    const { child, engine, output } = await checking();
    process.kill(engine, "SIGKILL");
    expect(await once(child, "close")).toEqual([2, null]);
    expect(output()).toBe("linqua: TypeScript's compiler was ended by SIGKILL.\n");
  });

  test("is waited for while it answers, and ended once it hangs", async () => {
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
    onTestFinished(() => void vi.useRealTimers());
    const others = childrenOf(process.pid);
    let engine;
    const run = withEngine(async (api) => {
      for (let second = 0; second < 30; second++) {
        await api.parseConfigFileTextToJson("tsconfig.json", "{}");
        vi.advanceTimersByTime(1000);
      }
      await api.parseConfigFileTextToJson("tsconfig.json", "{}");
      engine = childrenOf(process.pid).find((pid) => !others.includes(pid));
      process.kill(engine, "SIGSTOP");
      vi.advanceTimersByTime(30_000);
      await new Promise(() => undefined);
    });
    await expect(run).rejects.toThrow("TypeScript's compiler stopped answering.");
    expect(engine).toBeDefined();
    await eventually(() => expect(isAlive(engine)).toBe(false));
  });

  test("is started anew by --watch", async () => {
    const { project, engine, output } = await checking("--watch");
    await kill(engine);
    await eventually(() => expect(output()).toMatch(/SIGKILL.\nWatching/));
    project.write("slow.ts", "");
    await eventually(() => expect(output()).toContain("no errors"));
  });

  test("ends when the command is killed", async () => {
    const { child, engine } = await checking();
    child.kill("SIGKILL");
    await eventually(() => expect(isAlive(engine)).toBe(false));
  });
});
