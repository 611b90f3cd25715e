// Edits to a query are tried before they are offered.
import { analyzeQuery, walk, type AnalyzedQuery, type Clause, type Edit, type Span } from "../../grammar/index.js";
import { applyEdits } from "../code.js";
import type { SourceFile } from "../source/source-file.js";
import { shifted } from "../source/spans.js";
import type { TagKind, Template } from "../templates.js";

/** The query that `text` would be between backticks in `file`, unless it has an error. */
export function readQuery(text: string, kind: TagKind, file: SourceFile): AnalyzedQuery | undefined {
  const [template] = file.withText(`\`${text}\``).scanned.templates;
  if (!template?.closed || template.end !== text.length + 2) return undefined;
  const holes = template.holes.map((hole) => shifted(hole, -1));
  const query = analyzeQuery({ text, holes }, { async: kind === "async" });
  return query.errors.length === 0 ? query : undefined;
}

export function textOf({ source }: AnalyzedQuery, { start, end }: Span): string {
  return source.text.slice(start, end);
}

export function inFile(edits: readonly Edit[], { body }: Template): Edit[] {
  return edits.map((edit) => ({ ...shifted(edit, body.start), text: edit.text }));
}

/** A name, a path or a plain literal, which can be evaluated earlier, later or not at all. */
export function isPlainHole(hole: string): boolean {
  return /^\$\{\s*(?:-?[\p{ID_Continue}$#.?]+|"[^"]*"|'[^']*')\s*\}$/u.test(hole);
}

/**
 * Moves edits from the offsets of a query to those of its file. Undefined if they would cause an error, lose a
 * comment, reorder or drop a hole that may have an effect, or give a query that `accepts` does not.
 */
export function triedEdits(
  edits: readonly Edit[],
  template: Template,
  file: SourceFile,
  accepts: (edited: AnalyzedQuery) => boolean = () => true,
): Edit[] | undefined {
  const { query, kind } = template;
  const edited = readQuery(applyEdits(query.source.text, edits), kind, file);
  if (!edited || !accepts(edited)) return undefined;
  const slices = slicesOf(query);
  if (!slicesOf(edited).every((slice) => slices.includes(slice))) return undefined;
  const comments = new Set(edited.comments.map((comment) => textOf(edited, comment)));
  if (!query.comments.every((comment) => comments.has(textOf(query, comment)))) return undefined;
  const holesOf = (it: AnalyzedQuery): string[] => it.source.holes.map((hole) => textOf(it, hole));
  const keepsHoles = holesOf(query).every(isPlainHole) || holesOf(query).join() === holesOf(edited).join();
  return keepsHoles ? inFile(edits, template) : undefined;
}

/** Each `skip`, `take` and `distinct`, with its query. A nested query would take one that comes to stand after it. */
function slicesOf(query: AnalyzedQuery): string[] {
  const slices: string[] = [];
  walk(query.tree, (node, parent) => {
    if ((node.kind !== "Slice" && node.kind !== "Distinct") || parent?.kind !== "Query") return;
    const [first] = parent.clauses;
    const owner = first?.kind === "From" ? textOf(query, first.binding) : "";
    slices.push([node.keywords[0]!.word, owner, parent === query.tree].join());
  });
  return slices;
}

/** What follows the clause takes its place. */
export function removalOf({ start, end }: Clause, { source }: AnalyzedQuery): Edit {
  return { start, end: source.text.length - source.text.slice(end).trimStart().length, text: "" };
}
