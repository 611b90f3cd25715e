import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { setImmediate as pause } from "node:timers/promises";
import { readText } from "../../compiler/modules/encoding.js";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";

/** The scripts on disk under `folder` whose text has `word`. Installed packages and hidden folders are passed over. */
export async function* scriptsMentioning(word: string, folder: string): AsyncGenerator<string> {
  for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) {
      if (entry.name !== "node_modules" && !entry.name.startsWith(".")) yield* scriptsMentioning(word, path);
    } else if (SCRIPT_EXTENSION.test(entry.name) && readText(path)?.includes(word)) yield path;
  }
  await pause();
}
