// Linqua against TypeScript 7's own server and tsc. `npm run bench:editor -- NAME...` runs only the parts named.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { findEngine } from "../../server/engine/installation.js";
import { median } from "../queries/timing.js";
import { layOut, root, type Layout } from "./projects.js";
import { startTypist, type Typist } from "./typist.js";

/** Of Linqua, then of TypeScript. */
type Pair<T> = readonly [T, T];

const LINQUA = [process.execPath, join(root, "dist/cli.js")];
const SERVERS: Pair<string[]> = [
  [...LINQUA, "lsp", "--stdio"],
  [findEngine(), "--lsp", "--stdio"],
];
const CHECKERS: Pair<string[]> = [
  [...LINQUA, "check"],
  [process.execPath, join(root, "node_modules/typescript/bin/tsc"), "--noEmit"],
];
const SIDES = [0, 1] as const;
const USUAL: Layout = { files: 300, imported: 3, queries: 3, typing: "inside" };
/** A turn deletes the whole member and types it again. */
const [STARTS, CHECKS, WARM_UP, TURNS, KEYSTROKES_A_TURN, EDITS] = [5, 3, 18, 4, 18, 1000];
/** As multiples of TypeScript's time. */
const TARGETS = { usual: { start: 1.6, keystroke: 1.3 }, others: { start: 2, keystroke: 1.5 }, check: 1.3 };
const BETWEEN_KEYSTROKES_MS = 30;

const percentile95 = (times: readonly number[]): number =>
  times.toSorted((a, b) => a - b)[Math.ceil(times.length * 0.95) - 1]!;

function print(name: string, times: Pair<number[]>, summary: (times: number[]) => number, target: number): void {
  const [ours, theirs] = [summary(times[0]), summary(times[1])];
  const cells = [`${ours.toFixed(0)} ms`, `${theirs.toFixed(0)} ms`, (ours / theirs).toFixed(2), String(target)];
  console.log(
    `  ${name.padEnd(28)}${cells.map((cell) => cell.padStart(12)).join("")}${ours > target * theirs ? "  missed" : ""}`,
  );
}

async function type(typist: Typist, count: number): Promise<number[]> {
  const times: number[] = [];
  while (times.length < count) {
    times.push(await typist.keystroke());
    await delay(BETWEEN_KEYSTROKES_MS);
  }
  return times;
}

/** The two take turns throughout, so that a change in the machine's load falls on both. */
async function editing(folders: Pair<string>, layout: Layout): Promise<void> {
  const targets = layout === USUAL ? TARGETS.usual : TARGETS.others;
  const starts: Pair<number[]> = [[], []];
  const typists: Typist[] = [];
  try {
    for (let run = 0; run < STARTS; run++) {
      for (const typist of typists.splice(0)) await typist.stop();
      for (const side of SIDES) {
        typists.push(await startTypist(SERVERS[side], folders[side]));
        starts[side].push(typists[side]!.startMs);
        await delay(300);
      }
    }
    const keystrokes: Pair<number[]> = [[], []];
    for (const typist of typists) await type(typist, WARM_UP);
    for (let turn = 0; turn < TURNS; turn++)
      for (const side of SIDES) keystrokes[side].push(...(await type(typists[side]!, KEYSTROKES_A_TURN)));
    print("first diagnostics", starts, median, targets.start);
    print("keystroke, median", keystrokes, median, targets.keystroke);
    print("keystroke, 95th percentile", keystrokes, percentile95, TARGETS.others.keystroke);
    console.log(`  Linqua's own process has ${typists[0]!.memory()[0]!.toFixed(0)} MB (target 150).`);
  } finally {
    for (const typist of typists) await typist.stop();
  }
}

function checking(folders: Pair<string>): void {
  const times: Pair<number[]> = [[], []];
  for (let run = 0; run < CHECKS; run++) {
    const errors = SIDES.map((side) => {
      const [command, ...args] = CHECKERS[side];
      const start = performance.now();
      const { stdout, stderr } = spawnSync(command!, args, {
        cwd: folders[side],
        encoding: "utf8",
        maxBuffer: Infinity,
      });
      times[side].push(performance.now() - start);
      assert.equal(stderr, "");
      assert.doesNotMatch(stdout, /^app\//m);
      return stdout.match(/ error TS\d+/g)?.sort();
    });
    // effect's own dependencies are not installed. That both find the errors this causes shows that both checked it.
    assert.ok(errors[0]);
    assert.deepEqual(errors[0], errors[1]);
  }
  print("whole project", times, median, TARGETS.check);
}

async function memory([folder]: Pair<string>): Promise<void> {
  const typist = await startTypist(SERVERS[0], folder);
  try {
    for (let done = 0; done < EDITS; done += EDITS / 5) {
      // Collectors make it rise and fall, so each figure is the median of twenty samples.
      const samples: number[][] = [];
      for (let edit = 1; edit <= EDITS / 5; edit++) {
        await typist.keystroke();
        if (edit % 10 === 0) samples.push(typist.memory());
      }
      const [own, engine] = SIDES.map((side) => median(samples.map((sample) => sample[side]!)).toFixed(0));
      console.log(`  edits ${done + 1} to ${done + EDITS / 5}: Linqua ${own} MB, its engine ${engine} MB`);
    }
  } finally {
    await typist.stop();
  }
}

const PARTS: Readonly<Record<string, [title: string, Layout, (folders: Pair<string>, layout: Layout) => unknown]>> = {
  usual: ["300 files with queries", USUAL, editing],
  many: ["3,000 files with queries", { ...USUAL, files: 3000 }, editing],
  long: ["200 queries in the edited file", { ...USUAL, queries: 200 }, editing],
  index: ["All 300 files imported by the edited one", { ...USUAL, imported: 300 }, editing],
  outside: ["Typing outside a query, on its rows", { ...USUAL, typing: "outside" }, editing],
  check: ["linqua check and tsc --noEmit", USUAL, checking],
  memory: ["Memory", USUAL, memory],
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
console.log(" ".repeat(30) + ["Linqua", "TypeScript", "ratio", "target"].map((cell) => cell.padStart(12)).join(""));
for (const name of names) {
  assert.ok(Object.hasOwn(PARTS, name), `'${name}' is none of: ${Object.keys(PARTS).join(", ")}.`);
  const [title, layout, measure] = PARTS[name]!;
  const folders = [layOut("queries", layout), layOut("arrays", layout)] as const;
  console.log(title);
  try {
    await measure(folders, layout);
  } finally {
    for (const folder of folders) rmSync(folder, { recursive: true });
  }
}
