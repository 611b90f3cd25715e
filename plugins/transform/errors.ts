import type { SourceFile } from "../../compiler/source/source-file.js";
import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { ErrorCode, type Span } from "../../grammar/index.js";
import { framed } from "../../runtime/tag/analyze.js";

/** Its offsets count from the file's start. */
interface Fault extends Span {
  readonly message: string;
  readonly code?: ErrorCode;
  readonly hint?: string;
}

/** The message is whole, with the place and a code frame, since every bundler prints that much. */
export function sourceError(file: SourceFile, fault: Fault): SyntaxError {
  const { code, message, hint } = fault;
  const { line, character } = file.lines.positionAt(fault.start);
  const heading = `${file.path}:${line + 1}:${character + 1} error${code ? ` ${code}` : ""}: ${message}`;
  const error = new SyntaxError(framed(heading, file.text, fault, hint).replaceAll("\r", ""));
  // The frames would be the compiler's, which tell the user nothing.
  error.stack = `SyntaxError: ${error.message}`;
  return error;
}

/** Throws the first error of the file's queries, if they have one. */
export function throwErrors(file: SourceFile, templates: readonly Template[]): void {
  for (const { closed, body, query } of templates) {
    if (!closed) {
      const message = "This query has no closing backtick.";
      throw sourceError(file, { code: ErrorCode.Syntax, message, start: body.start - 1, end: body.start });
    }
    const [error] = query.errors;
    if (error) throw sourceError(file, { ...error, ...shifted(error, body.start) });
  }
}
