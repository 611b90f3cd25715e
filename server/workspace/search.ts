import { readdirSync, type Dirent } from "node:fs";
import { join } from "node:path";
import { setImmediate as pause } from "node:timers/promises";
import { readText } from "../../compiler/modules/encoding.js";
import { isSourcePath } from "../../compiler/source/components.js";

const FILES_BETWEEN_PAUSES = 100;

/** Whether a folder of that name is installed packages or hidden. */
export function isPassedOver(name: string): boolean {
  return name === "node_modules" || name.startsWith(".");
}

/** The files on disk under `folder`, but for those in folders that are passed over. */
export function* filesUnder(folder: string): Generator<string> {
  for (const entry of entriesOf(folder)) {
    if (!entry.isDirectory()) yield join(folder, entry.name);
    else if (!isPassedOver(entry.name)) yield* filesUnder(join(folder, entry.name));
  }
}

/** Other requests are served while it reads. */
export async function* scriptsMentioning(word: string, folder: string): AsyncGenerator<string> {
  let read = 0;
  for (const path of filesUnder(folder)) {
    if (isSourcePath(path) && readText(path)?.includes(word)) yield path;
    if (++read % FILES_BETWEEN_PAUSES === 0) await pause();
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
