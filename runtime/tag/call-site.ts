/** Where a template's backtick stands, as the program's own traces would give it. Both numbers count from 1. */
export interface CallSite {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** V8's frames with a name and without, and those of other engines. */
const FRAME = /^\s*at .*? \((.+):(\d+):(\d+)\)$|^\s*at (?:async )?(.+):(\d+):(\d+)$|^[^@\n]*@(.+):(\d+):(\d+)$/m;

/** The place from which `tag` was called, if the engine tells. It takes a trace, so it is for a template's first use. */
export function callSiteOf(tag: Function): CallSite | undefined {
  const trace: { stack?: unknown } = {};
  (Error as { captureStackTrace?(trace: object, above: Function): void }).captureStackTrace?.(trace, tag);
  const [file, line, column] = FRAME.exec(String(trace.stack))?.slice(1).filter(Boolean) ?? [];
  return file && !file.startsWith("eval at ") ? { file, line: Number(line), column: Number(column) } : undefined;
}
