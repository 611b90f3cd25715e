import type { SourceFile } from "../../compiler/source/source-file.js";
import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { ErrorCode, type QueryError } from "../../grammar/index.js";
import { framed } from "../../runtime/tag/analyze.js";

/** Its message is whole, with the place and a code frame, since every bundler prints that much. */
export class QuerySyntaxError extends SyntaxError {
  readonly code: ErrorCode;

  /** The error's offsets count from the file's start. */
  constructor(file: SourceFile, error: QueryError) {
    const { line, character } = file.lines.positionAt(error.start);
    const heading = `${file.path}:${line + 1}:${character + 1} error ${error.code}: ${error.message}`;
    super(framed(heading, file.text.replace(/\r(?=\n)/g, " "), error, error.hint).replace(/ +$/gm, ""));
    this.code = error.code;
    // The frames would be the compiler's, which tell the user nothing.
    this.stack = `SyntaxError: ${this.message}`;
  }
}

/** Throws the first error of the file's queries, if they have one. */
export function throwErrors(file: SourceFile, templates: readonly Template[]): void {
  for (const { closed, body, query } of templates) {
    if (!closed) {
      const message = "This query has no closing backtick.";
      throw new QuerySyntaxError(file, { code: ErrorCode.Syntax, message, start: body.start - 1, end: body.start });
    }
    const [error] = query.errors;
    if (error) throw new QuerySyntaxError(file, { ...error, ...shifted(error, body.start) });
  }
}
