// Keeps each query's checked text from one version of a file to the next, since a keystroke changes only one.
import type { AnalyzedQuery, Span } from "../grammar/index.js";
import type { Purpose } from "./chain/checked.js";
import { labelled, render, type Code, type Mapping, type Rendered } from "./code.js";
import type { SourceFile } from "./source/source-file.js";
import { shifted } from "./source/spans.js";
import type { Template } from "./templates.js";

interface Printing extends Rendered<Purpose> {
  /** All that it depends on, but for the query. */
  readonly key: string;
  /** Where the template stood when it was printed. */
  readonly start: number;
}

/** Labels a kept text, whose own mappings and labels are put in place only when they are needed. */
export interface Kept {
  readonly kind: "kept";
  readonly printing: Printing;
  readonly moved: number;
}

const printings = new WeakMap<AnalyzedQuery, Printing>();

/** `print` must depend on nothing outside the template but the file's dialect and `variant`. */
export function keptPrinting(
  template: Template,
  file: SourceFile,
  variant: string,
  print: () => Code<Purpose>,
): Code<Kept> {
  const { types, jsx, angleBrackets } = file.dialect;
  const tag = file.text.slice(template.start, template.body.start);
  const key = `${types} ${jsx} ${angleBrackets} ${variant} ${template.kind} ${template.closed} ${tag}`;
  let printing = printings.get(template.query);
  if (printing?.key !== key) {
    printing = { ...render(print(), file.code), key, start: template.start };
    printings.set(template.query, printing);
  }
  return labelled({ kind: "kept", printing, moved: template.start - printing.start }, printing.text);
}

export function allMappings({ mappings, labels }: Rendered<Purpose | Kept>): Mapping[] {
  const all = [...mappings];
  for (const { label, start } of labels) {
    if (label.kind !== "kept") continue;
    for (const { source, generated, length } of label.printing.mappings)
      all.push({ source: source + label.moved, generated: generated + start, length });
  }
  return all.sort((a, b) => a.generated - b.generated);
}

export function allLabels({ labels }: Rendered<Purpose | Kept>): (Span & { readonly label: Purpose })[] {
  const all: (Span & { readonly label: Purpose })[] = [];
  for (const { label: outer, start: at, end: outerEnd } of labels) {
    if (outer.kind !== "kept") all.push({ label: outer, start: at, end: outerEnd });
    else {
      for (const { label, start, end } of outer.printing.labels) {
        const placed =
          outer.moved !== 0 && "span" in label ? { ...label, span: shifted(label.span, outer.moved) } : label;
        all.push({ label: placed, start: start + at, end: end + at });
      }
    }
  }
  return all;
}
