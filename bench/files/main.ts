// npm run bench:files [-- SIZE [FORMAT]...], such as `-- 50MB csv`. The default is 1GB, of every format.
// Time is set against the bare parser on a part of that size, and memory is measured on that part and on the whole.
import { execFile } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { FORMATS } from "./formats.js";
import type { Reading } from "./read.js";

const MEGABYTE = 1024 * 1024;
const TARGET_RATIO = 1.3;
/** What the heap may grow by while it finds its working size. */
const FLAT_GROWTH = 1.5;
const ROUNDS = 3;

const [size = "1GB", ...chosen] = process.argv.slice(2);
const [, amount, unit = "MB"] = /^(\d+(?:\.\d+)?) ?([MG]B?)?$/i.exec(size) ?? [];
const formats = chosen.length > 0 ? chosen : Object.keys(FORMATS);
if (!amount || formats.some((format) => !FORMATS[format]))
  throw new Error(`Give a size such as 50MB or 1GB, and then any of ${Object.keys(FORMATS).join(", ")}.`);
const whole = Number(amount) * (/^G/i.test(unit) ? 1024 : 1);
const part = Math.min(whole, 24);
const folder = mkdtempSync(join(tmpdir(), "linqua-bench-"));

function write(format: string, megabytes: number): string {
  const { start, row, end } = FORMATS[format]!;
  const rows = Array.from({ length: 10_000 }, (_, id) =>
    row({
      id: String(id * 97),
      customer: `${["Ana Trujillo", "Königlich Essen", "Around the Horn"][id % 3]} ${id % 977}`,
      price: (((id * 7919) % 100_000) / 100).toFixed(2),
      placed: new Date(Date.UTC(2020, 0, 1 + (id % 2000))).toISOString().slice(0, 10),
      paid: String(id % 4 > 0),
      note: id % 3 === 0 ? "" : "Leave at the door, and ring twice if nobody answers",
    }),
  );
  const block = Buffer.from(rows.join(""));
  const path = join(folder, `${megabytes}.${format}`);
  const file = openSync(path, "w");
  writeFileSync(file, start);
  for (let written = 0; written < megabytes * MEGABYTE; written += block.length) writeFileSync(file, block);
  writeFileSync(file, end);
  closeSync(file);
  return path;
}

async function read(format: string, reader: "linqua" | "bare", path: string): Promise<Reading> {
  const script = fileURLToPath(new URL("read.ts", import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [...process.execArgv, script, format, reader, path]);
  return JSON.parse(stdout) as Reading;
}

function report(line: string, isMet: boolean): void {
  console.log(`${line}${isMet ? "" : "  MISSED"}`);
  if (!isMet) process.exitCode = 1;
}

/** Gives the peak of memory. */
async function race(format: string): Promise<number> {
  const path = write(format, part);
  const rounds: { ours: Reading; bare: Reading; ratio: number }[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    // Side by side, so that both meet the same machine. Each counts only its own time on a processor.
    const [ours, bare] = await Promise.all([read(format, "linqua", path), read(format, "bare", path)]);
    if (ours.checksum !== bare.checksum)
      throw new Error(`The readings of ${format} differ: ${ours.checksum} and ${bare.checksum}.`);
    rounds.push({ ours, bare, ratio: ours.cpuSeconds / bare.cpuSeconds });
  }
  const { ours, bare, ratio } = rounds.sort((a, b) => a.ratio - b.ratio)[ROUNDS >> 1]!;
  const times = `${ours.cpuSeconds.toFixed(2)} s, bare ${bare.cpuSeconds.toFixed(2)} s`;
  report(
    `${format.padEnd(6)}${part} MB: ${times}, ratio ${ratio.toFixed(2)} (target ${TARGET_RATIO})`,
    ratio <= TARGET_RATIO,
  );
  return ours.peakMegabytes;
}

async function stream(format: string, peakOfPart: number): Promise<void> {
  const { cpuSeconds, peakMegabytes } = await read(format, "linqua", write(format, whole));
  const peaks = `peak memory ${peakMegabytes.toFixed(0)} MB, against ${peakOfPart.toFixed(0)} MB for ${part} MB`;
  report(
    `${format.padEnd(6)}${whole} MB: ${cpuSeconds.toFixed(1)} s, ${peaks}`,
    peakMegabytes <= peakOfPart * FLAT_GROWTH,
  );
}

try {
  const peaks: number[] = [];
  for (const format of formats) peaks.push(await race(format));
  if (whole > part) await Promise.all(formats.map((format, index) => stream(format, peaks[index]!)));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
