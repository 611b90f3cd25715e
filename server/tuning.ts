// Settings of V8 for a process that checks queries and runs none.
import { setFlagsFromString } from "node:v8";

function setFlag(flag: string): void {
  // Other runtimes may refuse, and none of this bears on a result.
  if (!process.versions["bun"] && !process.versions["deno"]) setFlagsFromString(flag);
}

/** The parser's rules call one another through the same few methods. Inlining them costs a core, and gains nothing. */
export function spareTheOptimizer(): void {
  setFlag("--no-turbo-inlining");
}

/** Each keystroke leaves a file's tokens behind, and V8 would let the heap grow to four times what is in use. */
export function keepHeapSmall(): void {
  setFlag("--heap-growing-percent=20");
}
