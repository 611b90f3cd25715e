// TypeScript's diagnostics in one form, whether they came through its language server or its checker.
import { DiagnosticCategory, type Diagnostic as ApiDiagnostic } from "typescript/async";
import { DiagnosticSeverity, DiagnosticTag, type Diagnostic } from "vscode-languageserver-protocol";
import type { LineIndex } from "../../compiler/source/lines.js";
import type { Span } from "../../grammar/index.js";

export interface EngineDiagnostic extends Span {
  readonly code: number;
  readonly message: string;
  /** A suggestion is no fault: the editor fades or strikes out its text. */
  readonly isSuggestion: boolean;
  /** Known only of those that came through the checker. */
  readonly isSyntactic?: boolean;
  readonly tag?: "unnecessary" | "deprecated";
}

export function fromApiDiagnostic(diagnostic: ApiDiagnostic, isSyntactic = false): EngineDiagnostic {
  const { pos, end, code, category } = diagnostic;
  const lines = ({ text, messageChain = [] }: ApiDiagnostic, indentation: string): string[] => [
    indentation + text,
    ...messageChain.flatMap((reason) => lines(reason, `${indentation}  `)),
  ];
  const message = lines(diagnostic, "").join("\n");
  return { start: pos, end, code, message, isSyntactic, isSuggestion: category === DiagnosticCategory.Suggestion };
}

export function fromLspDiagnostic(
  { range, code, message, severity, tags }: Diagnostic,
  lines: LineIndex,
): EngineDiagnostic {
  return {
    start: lines.offsetAt(range.start),
    end: lines.offsetAt(range.end),
    code: Number(code),
    message: typeof message === "string" ? message : message.value,
    isSuggestion: severity === DiagnosticSeverity.Hint,
    tag: tags?.length ? (tags.includes(DiagnosticTag.Deprecated) ? "deprecated" : "unnecessary") : undefined,
  };
}
