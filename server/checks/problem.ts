import type { CheckedFile } from "../../compiler/checked-file.js";
import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import type { Fix, Span } from "../../grammar/index.js";
import type { WithTypes } from "../typed/typed-file.js";
import type { Files } from "../workspace/files.js";

export type Severity = "error" | "warning" | "information" | "hint";

/** Something to tell the user. Its offsets, and those of its fix, count from the start of the source file. */
export interface Problem extends Span {
  /** `LQ…` for Linqua's own and `TS…` for TypeScript's. */
  readonly code: string;
  readonly severity: Severity;
  /** What is wrong. */
  readonly message: string;
  /** What to do about it. */
  readonly hint?: string;
  readonly fix?: Fix;
  readonly tag?: "unnecessary" | "deprecated";
  /** Whether it is about ordinary code, where plain TypeScript may report it too. */
  readonly outside?: boolean;
}

/** The faults that take types to find. A code, once released, keeps its meaning. */
export const TypeCode = {
  NotASequence: "LQ3001",
  KeysNeverEqual: "LQ3002",
  TableInMemory: "LQ3003",
  WrittenType: "LQ3004",
  NotChecked: "LQ9001",
  OldPackage: "LQ9002",
} as const;

export interface CheckContext {
  readonly checked: CheckedFile;
  readonly files: Files;
  /** Costs a few milliseconds a call, so ask only once the syntax has shown a reason to. */
  readonly withTypes: WithTypes;
}

/** Moves a fix from the offsets of a template's query to those of its file. */
export function fixInFile(fix: Fix, { body }: Template): Fix {
  return { title: fix.title, edits: fix.edits.map((edit) => ({ ...shifted(edit, body.start), text: edit.text })) };
}
