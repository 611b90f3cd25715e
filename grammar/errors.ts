import type { Span } from "./syntax.js";

/** The faults that can be found without types. A code, once released, keeps its meaning. */
export const ErrorCode = {
  Syntax: "LQ1001",
  MissingSelect: "LQ1002",
  MisplacedHole: "LQ1003",
  LimitExceeded: "LQ1004",
  ForeignSyntax: "LQ1005",
  DuplicateVariable: "LQ2001",
  OutOfScope: "LQ2002",
  SwappedJoinKeys: "LQ2003",
  AssignedVariable: "LQ2004",
  MisplacedAwait: "LQ2005",
} as const;

export type ErrorCode = (typeof ErrorCode)[keyof typeof ErrorCode];

export interface Edit extends Span {
  readonly text: string;
}

export interface Fix {
  readonly title: string;
  readonly edits: readonly Edit[];
}

export interface QueryError extends Span {
  readonly code: ErrorCode;
  /** What is wrong, in one sentence. */
  readonly message: string;
  /** What to do about it. */
  readonly hint?: string;
  readonly fix?: Fix;
}

/** The text of `span` with those of `edits` made that lie in it, at its ends too. */
export function edited(text: string, span: Span, edits: readonly Edit[]): string {
  let result = "";
  let at = span.start;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < at || edit.end > span.end) continue;
    result += text.slice(at, edit.start) + edit.text;
    at = edit.end;
  }
  return result + text.slice(at, span.end);
}

export const LIMITS = { characters: 100_000, clauses: 200, nesting: 100 } as const;

export function limitError(limit: keyof typeof LIMITS, at: Span): QueryError {
  const unit = limit === "nesting" ? "levels of nesting" : limit;
  return {
    code: ErrorCode.LimitExceeded,
    start: at.start,
    end: at.end,
    message: `A query may have at most ${String(LIMITS[limit]).replace(/\B(?=\d{3}$)/, ",")} ${unit}.`,
    hint: "Split it into smaller queries, or move a part into a function.",
  };
}
