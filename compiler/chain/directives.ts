// `@ts-expect-error` and `@ts-ignore` go by lines, and a chain's lines are not the query's. So the ones that bear on
// a query are hidden from TypeScript and applied afterwards.
import type { Span } from "../../grammar/index.js";
import type { SourceFile } from "../source/source-file.js";
import { shifted } from "../source/spans.js";
import type { Template } from "../templates.js";

export interface Directive extends Span {
  readonly expectsError: boolean;
  /** The line whose errors it hides. */
  readonly line: number;
}

const DIRECTIVE = /^(?:\/\/+|\/\*(?:[^]*\n)?[\s/*]*)\s*@ts-(expect-error|ignore)/;

export function directivesFor(file: SourceFile, templates: readonly Template[]): Directive[] {
  if (!file.text.includes("@ts-")) return [];
  const { lines } = file;
  const inQueries = templates.flatMap(({ query, body }) => query.comments.map((it) => shifted(it, body.start)));
  const touched = templates.map(({ start, end }) => [lines.lineAt(start), lines.lineAt(end)] as const);
  return [...file.scanned.comments, ...inQueries].flatMap((comment) => {
    const word = DIRECTIVE.exec(file.slice(comment))?.[1];
    if (!word) return [];
    let line = lines.lineAt(comment.end) + 1;
    const isPassedOver = (span: Span): boolean =>
      span.end < file.text.length && /^\s*(?:\/\/|$)/.test(file.slice(span));
    while (isPassedOver(lines.spanOfLine(line))) line++;
    const bearsOnQuery = inQueries.includes(comment) || touched.some(([first, last]) => first <= line && line <= last);
    return bearsOnQuery ? { ...comment, line, expectsError: word === "expect-error" } : [];
  });
}
