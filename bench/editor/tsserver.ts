// What the tsserver plugin adds to the editor's own TypeScript. `npm run bench:plugin -- NAME...` runs the parts named.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { median } from "../queries/timing.js";
import { EDITED, layOut, root, TYPED_AFTER, type Layout, type Style } from "./projects.js";

const TSSERVER = join(root, "node_modules/typescript-6/lib/tsserver.js");
const USUAL: Layout = { files: 300, imported: 3, queries: 3, typing: "outside" };
const MEMBER = "customerId";
const [STARTS, WARM_UP, TURNS, KEYSTROKES_A_TURN] = [5, 10, 6, 10];

interface Typist {
  readonly startMs: number;
  keystroke(): Promise<number>;
  stop(): Promise<unknown>;
}

/** `isSilent` is for typing in a query, of which TypeScript says nothing. */
async function startTypist(folder: string, plugins: string | undefined, isSilent: boolean): Promise<Typist> {
  const file = join(folder, EDITED);
  const fileContent = readFileSync(file, "utf8");
  const before = fileContent.slice(0, fileContent.indexOf(TYPED_AFTER) + TYPED_AFTER.length).split("\n");
  const at = (letters: number): object => ({ line: before.length, offset: before.at(-1)!.length + 1 + letters });
  const flags = plugins ? ["--globalPlugins", "linqua", "--pluginProbeLocations", plugins] : [];

  const started = performance.now();
  const server = spawn(process.execPath, [TSSERVER, "--disableAutomaticTypingAcquisition", ...flags]);
  const waiting: ((body: unknown) => void)[] = [];
  createInterface({ input: server.stdout }).on("line", (line) => {
    const message = line.startsWith("{") && JSON.parse(line);
    if (message.type === "response") waiting[message.request_seq]!(message.body);
  });
  const send = <Body>(command: string, args: object): Promise<Body> =>
    new Promise((resolve) => {
      const seq = waiting.push(resolve as (body: unknown) => void) - 1;
      server.stdin.write(`${JSON.stringify({ seq, type: "request", command, arguments: args })}\n`);
    });
  const errors = async (): Promise<unknown[]> => {
    const kinds = ["syntactic", "semantic"];
    return (await Promise.all(kinds.map((kind) => send<unknown[]>(`${kind}DiagnosticsSync`, { file })))).flat();
  };
  await send("updateOpen", { openFiles: [{ file, fileContent }] });
  assert.deepEqual(await errors(), []);
  const startMs = performance.now() - started;
  if (plugins) assert.deepEqual(await send("_linqua:serves", { file }), { serves: true });

  let step = 0;
  return {
    startMs,
    async keystroke() {
      // The member's last letter is deleted and typed again.
      const isWhole = step++ % 2 === 1;
      const [short, whole] = [at(MEMBER.length - 1), at(MEMBER.length)];
      const change = { start: short, end: isWhole ? short : whole, newText: isWhole ? MEMBER.at(-1) : "" };
      const start = performance.now();
      await send("updateOpen", { changedFiles: [{ fileName: file, textChanges: [change] }] });
      const list = await send<{ entries: { name: string }[] } | undefined>("completionInfo", { file, ...short });
      const found = await errors();
      const time = performance.now() - start;
      assert.equal(list?.entries.some(({ name }) => name === MEMBER) ?? false, !isSilent);
      assert.equal(found.length, isWhole || isSilent ? 0 : 1);
      return time;
    },
    stop: () => (server.kill("SIGKILL"), once(server, "exit")),
  };
}

/** The two take turns throughout, so that a change in the machine's load falls on both. */
async function compare(style: Style, layout: Layout, plugins: string, target: number): Promise<void> {
  const folders = [layOut(style, layout), layOut("arrays", layout)] as const;
  const isSilent = style === "queries" && layout.typing === "inside";
  const starters = [() => startTypist(folders[0], plugins, isSilent), () => startTypist(folders[1], undefined, false)];
  const typists: Typist[] = [];
  const [starts, keystrokes]: [number[][], number[][]] = [
    [[], []],
    [[], []],
  ];
  try {
    for (let run = 0; run < STARTS; run++) {
      for (const typist of typists.splice(0)) await typist.stop();
      for (const [side, start] of starters.entries()) starts[side]!.push((typists[side] = await start()).startMs);
    }
    for (const typist of typists) for (let key = 0; key < WARM_UP; key++) await typist.keystroke();
    for (let turn = 0; turn < TURNS; turn++) {
      for (const [side, typist] of typists.entries())
        for (let key = 0; key < KEYSTROKES_A_TURN; key++) keystrokes[side]!.push(await typist.keystroke());
    }
  } finally {
    for (const typist of typists) await typist.stop();
    for (const folder of folders) rmSync(folder, { recursive: true });
  }
  for (const [name, times] of Object.entries({ "first diagnostics": starts, keystroke: keystrokes })) {
    const [ours, plain] = times.map((it) => median(it)) as [number, number];
    const cells = [`${ours.toFixed(0)} ms`, `${plain.toFixed(0)} ms`, (ours / plain).toFixed(2), String(target)];
    console.log(`  ${name.padEnd(20)}${cells.map((cell) => cell.padStart(12)).join("")}`);
  }
}

const PARTS: Readonly<Record<string, [title: string, Style, Layout, target: number]>> = {
  outside: ["300 files with queries, typing on a query's rows", "queries", USUAL, 1.2],
  inside: ["The same, typing in a query", "queries", { ...USUAL, typing: "inside" }, 1.2],
  none: ["A project with no queries", "arrays", USUAL, 1],
};

const plugins = mkdtempSync(join(tmpdir(), "linqua-plugins-"));
mkdirSync(join(plugins, "node_modules"));
symlinkSync(root, join(plugins, "node_modules/linqua"), "junction");
console.log(" ".repeat(22) + ["plugin", "without", "ratio", "target"].map((cell) => cell.padStart(12)).join(""));
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) {
    assert.ok(Object.hasOwn(PARTS, name), `'${name}' is none of: ${Object.keys(PARTS).join(", ")}.`);
    const [title, style, layout, target] = PARTS[name]!;
    console.log(title);
    await compare(style, layout, plugins, target);
  }
} finally {
  rmSync(plugins, { recursive: true });
}
