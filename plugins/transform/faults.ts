// The details that a build error carries, for a caller that prints errors in its own way.
import type { ErrorCode, Span } from "../../grammar/index.js";

/** Its offsets count from the file's start. */
export interface Fault extends Span {
  readonly message: string;
  readonly code?: ErrorCode;
  readonly hint?: string;
}

export interface MalformedFile {
  readonly path: string;
  readonly text: string;
  readonly faults: readonly Fault[];
}

/** A string, since a symbol would not cross from the loader's thread. */
const KEY = "linquaMalformedFile";

/** The details are not enumerable, so nothing prints them. */
export function withFaults<E extends Error>(error: E, file: MalformedFile): E {
  return Object.defineProperty(error, KEY, { value: file, configurable: true });
}

export function faultsOf(error: unknown): MalformedFile | undefined {
  return (error as { [KEY]?: MalformedFile } | undefined)?.[KEY];
}
