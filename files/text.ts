import { decoded } from "./decoding.js";
import { FileError } from "./errors.js";
import type { Input } from "./source.js";

/** The text of a table's file, in pieces. */
export function textOf(input: Input, encoding: string | undefined): AsyncGenerator<string, void> {
  return decoded(input.chunks(), {
    encodingOf: () => encoding,
    mayBeWindows: true,
    advice: `Save the file as UTF-8, or set the option 'encoding', such as "windows-1250".`,
    fail: (reason, line) => new FileError(input.name, reason, line),
  });
}

export function countLineEnds(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}
