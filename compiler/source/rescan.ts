// Most keystrokes in a query change no token of the file around it, and only move those that follow.
import type { Span } from "../../grammar/index.js";
import { lastIndexWhere } from "./lines.js";
import type { ScannedFile } from "./scanner.js";
import { differenceOf } from "./text-difference.js";

const TEMPLATE_SYNTAX = /[`\\$]/;

/** The scan of `text` from that of an `earlier` one. Undefined unless they differ only in a template's plain text. */
export function rescan(scanned: ScannedFile, earlier: string, text: string): ScannedFile | undefined {
  const { start, end } = differenceOf(earlier, text);
  const by = text.length - earlier.length;
  const around = scanned.templates.findLast((it) => it.start < start && end < it.end);
  if (!around?.closed || around.holes.some((hole) => hole.start < end && start < hole.end)) return undefined;
  const before = start - 1 === around.start ? start : start - 1;
  if (TEMPLATE_SYNTAX.test(earlier.slice(before, end) + text.slice(start, end + by))) return undefined;

  const moved = <T extends Span>(span: T): T =>
    span.end <= start ? span : { ...span, start: span.start + (span.start < start ? 0 : by), end: span.end + by };
  const tokens = [...scanned.tokens];
  for (
    let index = lastIndexWhere(tokens, (it) => it.start < end && it.end <= start) + 1;
    index < tokens.length;
    index++
  ) {
    const token = tokens[index]!;
    tokens[index] = {
      kind: token.kind,
      text: token.text,
      start: token.start + by,
      end: token.end + by,
      depth: token.depth,
    };
  }
  return {
    tokens,
    templates: scanned.templates.map((it) => (it.end <= start ? it : { ...moved(it), holes: it.holes.map(moved) })),
    comments: scanned.comments.map(moved),
  };
}
