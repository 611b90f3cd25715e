import type { SourceFile } from "../../compiler/source/source-file.js";
import type { Template } from "../../compiler/templates.js";
import { ErrorCode } from "../../grammar/index.js";
import { framed } from "../../runtime/tag/analyze.js";
import { withFaults, type Fault } from "./faults.js";

/** The message is whole, with the place and a code frame, since every bundler prints that much. */
export function sourceError(file: SourceFile, fault: Fault, ...later: Fault[]): SyntaxError {
  const { code, message, hint } = fault;
  const { line, character } = file.lines.positionAt(fault.start);
  const heading = `${file.path}:${line + 1}:${character + 1} error${code ? ` ${code}` : ""}: ${message}`;
  const error = new SyntaxError(framed(heading, file.text, fault, hint).replaceAll("\r", ""));
  // The frames would be the compiler's, which tell the user nothing.
  error.stack = `SyntaxError: ${error.message}`;
  return withFaults(error, { path: file.path, text: file.text, faults: [fault, ...later] });
}

/** What is malformed in a file's queries. */
export function faultsIn(templates: readonly Template[]): Fault[] {
  return templates.flatMap(({ closed, body, query }): Fault[] => {
    if (closed)
      return query.errors.map(({ code, message, hint, ...span }) => ({
        code,
        message,
        hint,
        start: body.start + span.start,
        end: body.start + span.end,
      }));
    const message = "This query has no closing backtick.";
    return [{ code: ErrorCode.Syntax, message, start: body.start - 1, end: body.start }];
  });
}

/** Throws the first error of the file's queries, if they have one. */
export function throwErrors(file: SourceFile, templates: readonly Template[]): void {
  const [first, ...later] = faultsIn(templates);
  if (first) throw sourceError(file, first, ...later);
}
