// One version of a file with queries, as the snapshot that TypeScript reads, and the way between its two texts.
import type { CheckedFile } from "../compiler/checked-file.js";
import { covers } from "../compiler/source/spans.js";
import { queryAt } from "../compiler/templates.js";
import type { Span } from "../grammar/index.js";
import type { ts } from "./typescript.js";

export const spanOf = ({ start, length }: ts.TextSpan): Span => ({ start, end: start + length });
export const textSpanOf = ({ start, end }: Span): ts.TextSpan => ({ start, length: end - start });

export class ShownFile implements ts.IScriptSnapshot {
  constructor(
    readonly checked: CheckedFile,
    readonly version: string,
  ) {}

  getText(start: number, end: number): string {
    return this.checked.text.slice(start, end);
  }

  getLength(): number {
    return this.checked.text.length;
  }

  /** With this, TypeScript parses only what a keystroke has changed. */
  getChangeRange(old: ts.IScriptSnapshot): ts.TextChangeRange | undefined {
    if (!(old instanceof ShownFile)) return undefined;
    const [before, after] = [old.checked.text, this.checked.text];
    const shorter = Math.min(before.length, after.length);
    let [head, tail] = [0, 0];
    while (head < shorter && before.charCodeAt(head) === after.charCodeAt(head)) head++;
    while (
      head + tail < shorter &&
      before.charCodeAt(before.length - 1 - tail) === after.charCodeAt(after.length - 1 - tail)
    )
      tail++;
    return { span: { start: head, length: before.length - head - tail }, newLength: after.length - head - tail };
  }

  /** Whether an offset of the source is in a query's own text, which a hole is not. */
  isInQuery(offset: number): boolean {
    return queryAt(this.checked.templates, offset) !== undefined;
  }

  /** The text of the queries that do not parse. Their chains may have left out some of the names in it. */
  get brokenQueries(): string[] {
    const broken = this.checked.templates.filter(({ query, closed }) => !closed || query.errors.length > 0);
    return broken.map(({ query }) => query.source.text);
  }

  /** Where a cursor stands in the generated text. Undefined in a query. */
  toGenerated(offset: number): number | undefined {
    if (this.isInQuery(offset)) return undefined;
    const ended = this.checked.templates.find(({ end }) => end === offset);
    return ended ? this.checked.generatedSpanOf(ended)?.end : this.checked.toGenerated(offset);
  }

  /** Undefined if either end is in a query. */
  toGeneratedRange({ pos, end }: ts.TextRange): ts.TextRange | undefined {
    const started = this.checked.templates.find(({ start }) => start === pos && pos < end);
    const from = started ? this.checked.generatedSpanOf(started)?.start : this.toGenerated(pos);
    const to = this.toGenerated(end);
    return from !== undefined && to !== undefined && from <= to ? { pos: from, end: to } : undefined;
  }

  /** Undefined for generated text. What runs on into the text that is added to the file ends with the source. */
  toSource(generated: ts.TextSpan): ts.TextSpan | undefined {
    const { checked } = this;
    const { start, end } = spanOf(generated);
    const span = start > this.end ? undefined : checked.toSource({ start, end: Math.min(end, this.end) });
    if (span) return textSpanOf(span);
    return start === this.end ? { start: checked.source.text.length, length: 0 } : undefined;
  }

  /** As `toSource`, for text that is no part of a query's own. */
  toSourceOutside(generated: ts.TextSpan): ts.TextSpan | undefined {
    const span = this.toSource(generated);
    return span && !this.isInQuery(span.start) ? span : undefined;
  }

  /** The source of a name. Generated text that stands for more than its own letters is no name of the user's. */
  toName(generated: ts.TextSpan): ts.TextSpan | undefined {
    const span = this.toSource(generated);
    const isStandIn = this.checked.labels.some(
      (it) =>
        it.label.kind === "stand-in" && it.start === generated.start && it.end === generated.start + generated.length,
    );
    return isStandIn && span && this.isInQuery(span.start) ? undefined : span;
  }

  /** Whether a place in the generated text is within a chain, other than in a hole's code. */
  isInChain(offset: number): boolean {
    const { checked } = this;
    const at = { start: offset, end: offset };
    const template = checked.templates.findLast((it) => {
      const chain = checked.generatedSpanOf(it);
      return chain !== undefined && chain.start < offset && offset < chain.end;
    });
    const source = template && checked.toCopiedSource(at);
    return template !== undefined && !(source && template.holes.some((hole) => covers(hole, source)));
  }

  /** Where the generated text stops standing for the source. */
  get end(): number {
    return this.checked.labels.at(-1)!.start;
  }
}
