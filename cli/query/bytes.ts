// A source's bytes, which are read twice: once for the types, and once for the rows.
import { randomUUID } from "node:crypto";
import { createReadStream, statSync } from "node:fs";
import { open, rm, type FileHandle } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { FileSource } from "../../files/index.js";
import type { Progress } from "./progress.js";
import { STANDARD_INPUT } from "./sources.js";

export interface Bytes {
  /** What messages call it. */
  readonly label: string;
  /** From the start, with no word of progress. */
  again(): FileSource;
  /** From the start, showing how far it has come. */
  watched(): AsyncIterable<Uint8Array>;
}

const CHUNK_SIZE = 64 * 1024;
/** Open until the process ends. Node warns of a handle that is collected. */
const copies: FileHandle[] = [];

export async function bytesOf(path: string, progress: Progress): Promise<Bytes> {
  const label = path === STANDARD_INPUT ? "standard input" : path;
  const isFile = path !== STANDARD_INPUT && statSync(path).isFile();
  const copy = isFile ? undefined : await copyOf(path, label, progress);
  const { size } = copy ? await copy.stat() : statSync(path);
  return {
    label,
    again: () => (copy ? chunksOf(copy) : path),
    async *watched() {
      let read = 0;
      for await (const chunk of copy ? chunksOf(copy) : createReadStream(path)) {
        progress.show(`Reading ${label}: ${Math.floor((100 * (read += chunk.length)) / size)}%`);
        yield chunk;
      }
    },
  };
}

/** A pipe can be read only once. Its copy has no name, so it goes however the process ends. */
async function copyOf(path: string, label: string, progress: Progress): Promise<FileHandle> {
  const name = join(tmpdir(), `linqua-${randomUUID()}`);
  const copy = await open(name, "wx+", 0o600);
  copies.push(copy);
  await rm(name);
  const isTyped = path === STANDARD_INPUT && process.stdin.isTTY;
  if (isTyped) progress.say("Reading standard input from the terminal. End it with Ctrl+D.");
  else progress.show(`Waiting for ${label}`);
  let size = 0;
  for await (const chunk of path === STANDARD_INPUT ? process.stdin : createReadStream(path)) {
    await copy.appendFile(chunk);
    if (!isTyped) progress.show(`Reading ${label}: ${((size += chunk.length) / 1e6).toFixed(1)} MB`);
  }
  return copy;
}

async function* chunksOf(file: FileHandle): AsyncGenerator<Uint8Array> {
  for (let position = 0; ;) {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_SIZE), 0, CHUNK_SIZE, position);
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}
