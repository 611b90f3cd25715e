// Generated code is a list of strings and source ranges. Rendering it gives the text and its mappings at once.
import type { Edit, Span } from "../grammar/index.js";

/** Text copied from the source, which maps back to it character by character. */
export interface Copy extends Span {
  readonly copy: true;
}

/** Generated text whose extent is wanted after rendering, for the reason given in `label`. */
export interface Labelled<Label> {
  readonly label: Label;
  readonly code: Code<Label>;
}

export type Code<Label = never> = string | Copy | Labelled<Label> | readonly Code<Label>[];

export interface Mapping {
  readonly source: number;
  readonly generated: number;
  readonly length: number;
}

export interface Rendered<Label> {
  readonly text: string;
  /** In the order of the generated text. */
  readonly mappings: readonly Mapping[];
  readonly labels: readonly (Span & { readonly label: Label })[];
}

export function copy(start: number, end: number): Copy {
  return { copy: true, start, end };
}

export function labelled<Label>(label: Label, code: Code<Label>): Labelled<Label> {
  return { label, code };
}

export function joined<Label>(items: readonly Code<Label>[], separator: Code<Label>): Code<Label>[] {
  return items.flatMap((item, index) => (index === 0 ? [item] : [separator, item]));
}

/** Code to stand in place of a stretch of source. */
export interface Replacement<Label> extends Span {
  readonly code: Code<Label>;
}

/**
 * Copies `span`, whose offsets count from `base`, with `replacements` made. One that lies inside an earlier one
 * is passed over.
 */
export function splice<Label>(span: Span, replacements: readonly Replacement<Label>[], base = 0): Code<Label>[] {
  const parts: Code<Label>[] = [];
  const isInsertion = ({ start, end }: Span): number => Number(start === end);
  const inOrder = replacements.toSorted(
    (a, b) => a.start - b.start || isInsertion(b) - isInsertion(a) || b.end - a.end,
  );
  let at = span.start;
  for (const { start, end, code } of inOrder) {
    if (start < at || end > span.end) continue;
    if (start > at) parts.push(copy(base + at, base + start));
    parts.push(code);
    at = end;
  }
  if (at < span.end) parts.push(copy(base + at, base + span.end));
  return parts;
}

const isList = Array.isArray as <Label>(code: Code<Label>) => code is readonly Code<Label>[];

export function render<Label>(code: Code<Label>, source: string): Rendered<Label> {
  let text = "";
  const mappings: Mapping[] = [];
  const labels: (Span & { label: Label })[] = [];
  const write = (part: Code<Label>): void => {
    if (typeof part === "string") text += part;
    else if (isList(part)) for (let index = 0; index < part.length; index++) write(part[index]!);
    else if ("copy" in part) {
      mappings.push({ source: part.start, generated: text.length, length: part.end - part.start });
      text += source.slice(part.start, part.end);
    } else {
      const start = text.length;
      write(part.code);
      labels.push({ label: part.label, start, end: text.length });
    }
  };
  write(code);
  return { text, mappings, labels };
}

/** The edits must not overlap. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  const replacements = edits.map((edit) => ({ start: edit.start, end: edit.end, code: edit.text }));
  return render(splice({ start: 0, end: text.length }, replacements), text).text;
}
