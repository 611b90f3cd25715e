import type { Span } from "../../grammar/index.js";

/** Both count from zero, and `character` in UTF-16 code units. */
export interface LinePosition {
  readonly line: number;
  readonly character: number;
}

/** The index of the last item for which `isAtOrBefore` holds, or -1. The items that pass must come first. */
export function lastIndexWhere<T>(items: readonly T[], isAtOrBefore: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isAtOrBefore(items[middle]!)) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Lines end as the language server protocol has them: at CR, LF or CRLF. */
export class LineIndex {
  private readonly starts = [0];

  constructor(private readonly text: string) {
    const lineEnd = /\r\n?|\n/g;
    while (lineEnd.test(text)) this.starts.push(lineEnd.lastIndex);
  }

  lineAt(offset: number): number {
    return Math.max(
      0,
      lastIndexWhere(this.starts, (start) => start <= offset),
    );
  }

  positionAt(offset: number): LinePosition {
    const line = this.lineAt(offset);
    return { line, character: offset - this.starts[line]! };
  }

  offsetAt({ line, character }: LinePosition): number {
    const { start, end } = this.spanOfLine(line);
    return Math.min(start + character, end);
  }

  /** Without its line end. */
  spanOfLine(line: number): Span {
    const start = this.starts[line] ?? this.text.length;
    const next = this.starts[line + 1];
    if (next === undefined) return { start, end: this.text.length };
    return { start, end: next - (this.text.startsWith("\r\n", next - 2) ? 2 : 1) };
  }

  /** The white space that starts the line around `offset`. */
  indentationAt(offset: number): string {
    const { start, end } = this.spanOfLine(this.lineAt(offset));
    return /^[ \t]*/.exec(this.text.slice(start, end))![0];
  }

  /** How the line around `offset` ends, or the one before it if it is the last. */
  lineEndAt(offset: number): string {
    const line = Math.min(this.lineAt(offset), this.starts.length - 2);
    return line < 0 ? "\n" : this.text.slice(this.spanOfLine(line).end, this.starts[line + 1]);
  }
}
