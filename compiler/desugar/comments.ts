// Finds a line of the chain for each comment that stands between a query's expressions.
import type { AnalyzedQuery, Span } from "../../grammar/index.js";
import { render, splice, type Replacement } from "../code.js";
import { covers } from "../source/spans.js";

export interface CommentedLine {
  readonly above: string[];
  beside: string | undefined;
}

/** Whether there is room above the chain's first line, and beside its last. `return` or other code may stand there. */
export interface Room {
  readonly above: boolean;
  readonly beside: boolean;
}

/** A hole in a comment stays there as text, unless that could end the comment. */
export function holesInComments({ source, ignoredHoles }: AnalyzedQuery): Replacement<never>[] {
  return [...ignoredHoles].map((index) => {
    const hole = source.holes[index]!;
    const text = source.text.slice(hole.start, hole.end);
    return { ...hole, code: /[\r\n\u2028\u2029`]|\*\//.test(text) ? "${...}" : text };
  });
}

/**
 * `anchors` has, for each line of the chain, the offset in the query from which it takes over. Comments `within` the
 * query that are inside `copied` text need no place.
 */
export function placeComments(
  query: AnalyzedQuery,
  within: Span,
  copied: readonly Span[],
  anchors: readonly number[],
  room: Room,
): CommentedLine[] {
  const { text } = query.source;
  const lines: CommentedLine[] = anchors.map(() => ({ above: [], beside: undefined }));
  const last = lines.length - 1;
  for (const comment of query.comments) {
    if (!covers(within, comment) || copied.some((span) => covers(span, comment))) continue;
    const holes = holesInComments(query).filter((hole) => covers(comment, hole));
    const written = render(splice(comment, holes), text).text.replace(/\\(`|\$\{)/g, "$1");
    const startsLine = /(?:^|[\r\n])[ \t]*$/.test(text.slice(0, comment.start));
    const current = anchors.findLastIndex((anchor) => anchor <= comment.start);
    const line = lines[current];
    if (!startsLine && line && (current < last || room.beside) && line.beside === undefined) line.beside = written;
    else {
      const isInside = copied.some(({ start }) => comment.end <= start && start < (anchors[current + 1] ?? Infinity));
      const index = startsLine && !isInside ? current + 1 : current;
      lines[Math.min(Math.max(index, room.above ? 0 : 1), last)]!.above.push(written);
    }
  }
  return lines;
}
