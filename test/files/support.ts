import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

export const folder = mkdtempSync(join(tmpdir(), "linqua-files-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

let count = 0;
export function file(content: string | Uint8Array, name = `${++count}.txt`) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export async function* inChunks(content: string | Uint8Array, size: number) {
  const bytes = Buffer.from(content);
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
}

/** A source that only a limit can end. */
export async function* endless(start: string, repeated: string) {
  yield start;
  const piece = repeated.repeat(Math.ceil(65_536 / repeated.length));
  for (;;) yield piece;
}

export const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");
export const latin1 = (text: string) => Buffer.from(text, "latin1");
