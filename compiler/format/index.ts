// Formats the queries of a file: one clause a line, and nested queries indented.
import { childrenOf, walk, type Edit, type Query, type Span } from "../../grammar/index.js";
import { directivesFor } from "../chain/directives.js";
import { applyEdits } from "../code.js";
import { indentationUnit } from "../desugar/layout.js";
import { inFile, readQuery } from "../refactor/edit-query.js";
import type { SourceFile } from "../source/source-file.js";
import { covers, shifted } from "../source/spans.js";
import { outermostIn, type Template } from "../templates.js";
import { hasLineBreak } from "./gaps.js";
import { layOutQuery, type LaidOut, type Margin } from "./query.js";

/**
 * The edits that format the templates `within` a span, in order. They change only white space. A query with an error
 * is left as it is.
 */
export function formatQueries(
  file: SourceFile,
  templates: readonly Template[],
  within: Span = { start: 0, end: file.text.length },
): Edit[] {
  const formatter = new Formatter(file, templates);
  formatter.code(within, undefined);
  return formatter.edits.filter((edit) => file.slice(edit) !== edit.text).sort((a, b) => a.start - b.start);
}

class Formatter {
  readonly edits: Edit[] = [];
  private readonly unit: string;
  /** The lines that `@ts-expect-error` or `@ts-ignore` speaks of. */
  private readonly excused: ReadonlySet<number>;

  constructor(
    private readonly file: SourceFile,
    private readonly templates: readonly Template[],
  ) {
    this.unit = unitOf(file, templates);
    this.excused = new Set(directivesFor(file, templates).map(({ line }) => line));
  }

  /** Ordinary code. That of a hole moves with the line that it starts on, whose margin is `first`. */
  code(span: Span, first: Margin | undefined): void {
    const { lines } = this.file;
    const marginAt = (offset: number): Margin => {
      const from = lines.indentationAt(offset);
      return { from, to: first && from.startsWith(first.from) ? first.to + from.slice(first.from.length) : from };
    };
    const templates = outermostIn(span, this.templates);
    if (first && first.from !== first.to) {
      for (const start of this.lineStartsOfCode(span)) {
        const { from, to } = marginAt(start);
        this.edits.push({ start, end: start + from.length, text: to });
      }
    }
    let [line, margin] = [lines.lineAt(span.start), first];
    for (const template of templates) {
      if (!margin || lines.lineAt(template.start) !== line) margin = marginAt(template.start);
      this.template(template, margin);
      line = lines.lineAt(template.end);
    }
  }

  private template(template: Template, margin: Margin): void {
    const { query, body, closed } = template;
    if (!closed || query.errors.length > 0) return;
    const laidOut = layOutQuery(query, margin, { unit: this.unit, lineEnd: this.file.lines.lineEndAt(template.start) });
    if (!this.isHarmless(laidOut, template)) return;
    this.edits.push(...inFile(laidOut.edits, template));
    for (const hole of query.source.holes) {
      const first = laidOut.holeMargins.get(hole.start);
      if (first) this.code(shifted(hole, body.start), first);
    }
  }

  /** A line break could take code away from the directive above it, or end a statement in a function's body. */
  private isHarmless({ edits }: LaidOut, template: Template): boolean {
    const { file } = this;
    const { source, tree } = template.query;
    const splitsExcusedLine = (edit: Edit): boolean =>
      hasLineBreak(edit.text) &&
      !hasLineBreak(file.slice(edit)) &&
      edit.end < template.body.end &&
      this.excused.has(file.lines.lineAt(edit.start));
    if (inFile(edits, template).some(splitsExcusedLine)) return false;
    const text = applyEdits(source.text, edits);
    const formatted = text === source.text ? template.query : readQuery(text, template.kind, file);
    return formatted !== undefined && shapeOf(formatted.tree) === shapeOf(tree);
  }

  /** The later lines of a hole, but for those that are blank, or start inside a literal or a comment. */
  private lineStartsOfCode(hole: Span): number[] {
    const { file } = this;
    const { lines, scanned } = file;
    const [first, last] = [lines.lineAt(hole.start), lines.lineAt(hole.end)];
    const hasJsx = /<\/|\/>/.test(file.slice(hole));
    if (first === last || hasJsx) return [];
    const parts = [...scanned.tokens, ...scanned.comments, ...scanned.templates].filter((part) => covers(hole, part));
    return Array.from({ length: last - first }, (_, index) => lines.spanOfLine(first + 1 + index))
      .filter((line) => file.slice(line).trim() !== "")
      .map(({ start }) => start)
      .filter((start) => !parts.some((part) => part.start < start && start < part.end));
  }
}

/** The step of the code around the queries. Where that has none, the first query's own, or two spaces. */
function unitOf(file: SourceFile, templates: readonly Template[]): string {
  const outermost = outermostIn({ start: 0, end: file.text.length }, templates);
  const around = applyEdits(
    file.text,
    outermost.map(({ body }) => ({ ...body, text: "" })),
  );
  if (/^(?:\t| {2,}[^\s*])/m.test(around) || !outermost[0]) return indentationUnit(around);
  const { start, body, query } = outermost[0];
  const step = file.lines.indentationAt(body.start + query.tree.start).slice(file.lines.indentationAt(start).length);
  return step === "\t" || step === "    " ? step : "  ";
}

function shapeOf(tree: Query): string {
  let shape = "";
  walk(tree, (node) => void (shape += node.kind + childrenOf(node).length));
  return shape;
}
