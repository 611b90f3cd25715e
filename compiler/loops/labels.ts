import type { AnalyzedQuery, Span } from "../../grammar/index.js";

/** A stretch of a query for a person to read: on one line, without comments, and with `${…}` for each hole. */
export function labelOf({ source, comments }: AnalyzedQuery, span: Span, longest: number): string {
  const isInside = ({ start, end }: Span): boolean => span.start <= start && end <= span.end;
  const gaps = [
    ...comments.filter(isInside).map((comment) => ({ ...comment, text: " " })),
    ...source.holes.filter(isInside).map((hole) => ({ ...hole, text: "${…}" })),
  ].sort((a, b) => a.start - b.start);
  let label = "";
  let at = span.start;
  for (const { start, end, text } of gaps) {
    if (start < at) continue;
    label += source.text.slice(at, start) + text;
    at = end;
  }
  label = (label + source.text.slice(at, span.end)).replace(/\s+/g, " ");
  return label.length > longest ? `${label.slice(0, longest)}…` : label;
}
