import { randomUUID } from "node:crypto";
import { open, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { FileUrl } from "./source.js";

/** Writes beside the file and then renames, so that a reader or a crash sees the old file or the new one, whole. */
export async function replaceFile(
  target: string | FileUrl,
  pieces: AsyncIterable<string> | Iterable<string>,
): Promise<void> {
  const given = typeof target === "string" ? target : fileURLToPath(target.href);
  // A link stays a link, and a private file stays private.
  const path = await realpath(given).catch(() => given);
  const old = await stat(path).catch(() => undefined);
  if (old && !old.isFile()) throw new Error(`Cannot write ${given}: it is a folder or a device, not a file.`);
  const draft = join(dirname(path), `.${randomUUID()}.tmp`);
  const file = await open(draft, "wx", old?.mode).catch((error: NodeJS.ErrnoException) => {
    throw Object.assign(error, { message: `Cannot write ${given}: ${error.message.replace(draft, dirname(path))}` });
  });
  try {
    try {
      if (old) await file.chmod(old.mode);
      for await (const piece of pieces) await file.appendFile(piece);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}
