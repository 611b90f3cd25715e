// Finds the queries of a file.
import { analyzeQuery, type AnalyzedQuery, type Span } from "../grammar/index.js";
import { markupExpressionsOf } from "./source/components.js";
import { originOf, type ModuleHost, type TagKind } from "./source/exports.js";
import { tagBefore, type WrittenTag } from "./source/references.js";
import { scan, type TemplateSpan } from "./source/scanner.js";
import type { SourceFile } from "./source/source-file.js";
import { covers, shifted, touches } from "./source/spans.js";
import { findStrays } from "./source/stray-templates.js";

export type { TagKind };

/** A tagged template of Linqua's, from its tag to its closing backtick. Offsets count from the file's start. */
export interface Template extends Span {
  readonly kind: TagKind;
  readonly tag: WrittenTag;
  /** The text between the backticks. The offsets in `query` count from its start. */
  readonly body: Span;
  /** The expressions between `${` and `}`. */
  readonly holes: readonly Span[];
  readonly closed: boolean;
  readonly query: AnalyzedQuery;
  /** The file that imports the tag from the package: this one, unless the tag is re-exported. */
  readonly importer: string;
  /** Whether only its type says that the tag is Linqua's. It may be a stand-in, so no build step compiles the query. */
  readonly isKnownByType?: boolean;
}

const KINDS = new Map<string, TagKind>([
  ["linq", "sync"],
  ["linq.async", "async"],
  ["linq.sql", "sql"],
  ["linq.tree", "tree"],
]);

/** It starts at the backtick, which is quick to find, and looks back for the tag. Any letter beyond ASCII may end one. */
const QUERY_START = /`(?=(?:\s|\/\/.*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/)*from[\s{[/])(?<=[\w$>)\]!/\u0080-\uffff]\s*`)/i;

/** A test that costs far less than scanning. It misses only a malformed query under a renamed, re-exported tag. */
export function mayHoldQuery(text: string): boolean {
  return text.includes("`") && (text.includes("linq") || QUERY_START.test(text));
}

/**
 * In the order of their starts, those inside holes included. Queries whose text is in `earlier` are not parsed again.
 */
export function findTemplates(file: SourceFile, host: ModuleHost, earlier: readonly Template[] = []): Template[] {
  if (!file.text.includes("`")) return [];
  const known = new Map(earlier.map(({ kind, query }) => [kind + query.source.text, query]));
  const read = (
    { start, end, holes, closed }: TemplateSpan,
    tag: WrittenTag,
    kind: TagKind,
    importer: string,
  ): Template => {
    const body = { start: start + 1, end: closed ? end - 1 : end };
    const source = { text: file.slice(body), holes: holes.map((hole) => shifted(hole, -body.start)) };
    return {
      kind,
      tag,
      start: tag.start,
      end,
      body,
      holes: holes.map((hole) => ({ start: hole.start + 2, end: hole.end - 1 })),
      closed,
      query: known.get(kind + source.text) ?? analyzeQuery(source, { async: kind === "async" }),
      importer,
    };
  };
  const { tokens, templates } = file.scanned;
  const followed = templates.flatMap((literal) => {
    const tag = tagBefore(tokens, literal.token);
    const origin = tag && originOf(tag.reference, file, host);
    const kind = origin?.kind === "package" && KINDS.get(origin.path.join("."));
    return tag && kind ? read(literal, tag, kind, origin.importer) : [];
  });
  const byType = host.tagsByType?.(file.path);
  if (!byType?.size) return followed;
  const bodies = followed.map(({ body }) => body);
  const others = findStrays(file, bodies).flatMap(({ key, literal, tag }) => {
    const kind = byType.get(key);
    return kind ? { ...read(literal, tag, kind, file.path), isKnownByType: true } : [];
  });
  return [...followed, ...others].sort((a, b) => a.start - b.start);
}

/** The tags of the queries in a component's markup, which `findTemplates` does not read. */
export function tagsInMarkup(file: SourceFile, host: ModuleHost): Span[] {
  if (!file.blocks) return [];
  return markupExpressionsOf(file.path, file.text).flatMap((expression) => {
    const code = file.slice(expression);
    if (!code.includes("`")) return [];
    const { tokens, templates } = scan(code, { jsx: false });
    return templates.flatMap(({ token }) => {
      const tag = tagBefore(tokens, token);
      if (!tag || !("name" in tag.reference.root)) return [];
      const root = { name: tag.reference.root.name, at: expression.start };
      const origin = originOf({ root, path: tag.reference.path }, file, host);
      const isQuery = origin?.kind === "package" && KINDS.has(origin.path.join("."));
      return isQuery ? shifted({ start: tag.start, end: tag.end }, expression.start) : [];
    });
  });
}

/** The templates within `span` that stand in no other one's hole. */
export function outermostIn(span: Span, templates: readonly Template[]): Template[] {
  let end = span.start;
  return templates.filter((template) => {
    if (template.start < end || !covers(span, template)) return false;
    end = template.end;
    return true;
  });
}

/** The template whose own text has `offset`. A hole is no part of that text: it is ordinary code. */
export function queryAt(templates: readonly Template[], offset: number): Template | undefined {
  const template = templates.findLast(({ body }) => touches(body, offset));
  return template?.holes.some((hole) => touches(hole, offset)) ? undefined : template;
}
