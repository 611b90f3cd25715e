// The white space and comments between two tokens.
import type { Edit, Span } from "../../grammar/index.js";

export interface GapLayout {
  /** What starts the line of the token after the gap, if the gap breaks the line. */
  readonly indentation: string;
  /** What starts the lines of comments. */
  readonly commentIndentation: string;
  readonly mustBreak: boolean;
  readonly keepsBlankLine: boolean;
  readonly lineEnd: string;
}

const LINE_END = /\r\n?|\n/g;

export function hasLineBreak(text: string): boolean {
  return /[\r\n]/.test(text);
}

/** The white space that starts the last line of a gap. */
export function lastIndentation(gap: string): string {
  return /^[ \t]*/.exec(gap.split(LINE_END).at(-1)!)![0];
}

/** Lays out a gap that breaks the line. A comment stays beside the code that it was beside. */
export function layOutGap(text: string, gap: Span, comments: readonly Span[], layout: GapLayout): Edit[] {
  const { lineEnd, keepsBlankLine } = layout;
  const spaces = [...comments, { start: gap.end }].map(({ start }, index): Span => {
    return { start: comments[index - 1]?.end ?? gap.start, end: start };
  });
  const breaks = spaces.map(({ start, end }) => text.slice(start, end).match(LINE_END)?.length ?? 0);
  if (layout.mustBreak && !breaks.some((count) => count > 0)) breaks[breaks.length - 1] = 1;
  const lastBreak = breaks.findLastIndex((count) => count > 0);

  return spaces.flatMap((space, index) => {
    if (breaks[index] === 0) return { ...space, text: " " };
    const isBetweenComments = index > 0 && index < comments.length;
    const isBlank = breaks[index]! > 1 && (keepsBlankLine || isBetweenComments);
    const indentation = index === lastBreak ? layout.indentation : layout.commentIndentation;
    const stars = comments[index] ? alignStars(text, comments[index], indentation) : [];
    return [{ ...space, text: lineEnd.repeat(isBlank ? 2 : 1) + indentation }, ...stars];
  });
}

/** Keeps the stars of a block comment under its first. The lines of any other comment are its text. */
function alignStars(text: string, comment: Span, indentation: string): Edit[] {
  const lines = [...text.slice(comment.start, comment.end).matchAll(/(?<=\n)([ \t]*)(.?)/g)];
  if (lines.some((line) => line[2] !== "*")) return [];
  return lines.map(({ index, 1: space }) => {
    const start = comment.start + index;
    return { start, end: start + space!.length, text: `${indentation} ` };
  });
}
