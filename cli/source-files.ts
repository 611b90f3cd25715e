// The files that a command is given to read and perhaps to rewrite.
import { readFileSync } from "node:fs";
import { decode, encode, replaceFile } from "../compiler/modules/encoding.js";
import { isSourcePath } from "../compiler/source/components.js";
import { SourceFile } from "../compiler/source/source-file.js";
import { CommandError } from "./command.js";
import { shownPath } from "./report.js";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
};

function failure(verb: string, path: string, error: unknown): CommandError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new CommandError(`Cannot ${verb} ${shownPath(path)}: ${REASONS[code] ?? message}.`);
}

export interface RewritableFile {
  readonly source: SourceFile;
  /** Keeps the file's encoding and mode, and fails rather than overwrite a change made since it was read. */
  write(text: string): void;
}

export function openForRewriting(path: string, { anyFile = false } = {}): RewritableFile {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw failure("read", path, error);
  }
  if (!anyFile && !isSourcePath(path))
    throw new CommandError(`${shownPath(path)} is not a TypeScript or JavaScript file.`);
  const { text, encoding, lossless } = decode(bytes);
  if (!lossless)
    throw new CommandError(`${shownPath(path)} is neither UTF-8 nor marked as UTF-16, so it is left alone.`);
  return {
    source: new SourceFile(path, text),
    write(next) {
      if (next === text) return;
      try {
        if (!readFileSync(path).equals(bytes)) throw new Error("it has changed since it was read");
        replaceFile(path, encode(next, encoding));
      } catch (error) {
        throw failure("write", path, error);
      }
    },
  };
}
