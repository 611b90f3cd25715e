// Tagged templates that may be queries, though their tag cannot be followed to the package. Only types can tell.
import type { Span } from "../../grammar/index.js";
import { anyTagBefore, type WrittenTag } from "./references.js";
import type { TemplateSpan } from "./scanner.js";
import type { SourceFile } from "./source-file.js";

export interface StrayTemplate {
  /** Tells it from the file's others, and outlasts most edits. */
  readonly key: string;
  readonly tag: WrittenTag;
  readonly literal: TemplateSpan;
  /** Whether its text starts as nothing but a query does. */
  readonly readsAsQuery: boolean;
}

const QUERY_HEAD =
  /`(?:\s|\/\/.*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/)*from(?:\s+[\p{ID_Continue}$]+\s+|\s*[{[][^`]{0,300}?[}\]]\s*)in(?![\p{ID_Continue}$])/uy;
const NAMES_TAG_TYPE = /\btypeof\s+(?:[\w$]+\.)?linq\b|=\s*linq\b[^`]/;

/** `followed` are the bodies of the templates that are known to be queries. */
export function findStrays(file: SourceFile, followed: readonly Span[]): StrayTemplate[] {
  const { tokens, templates } = file.scanned;
  if (templates.length === followed.length) return [];
  const known = new Set(followed.map(({ start }) => start - 1));
  const passesTagOn = NAMES_TAG_TYPE.test(file.code);
  const counts = new Map<string, number>();
  return templates.flatMap((literal) => {
    const tag = known.has(literal.start) ? undefined : anyTagBefore(tokens, literal.token);
    if (!tag) return [];
    const written = file.slice(tag);
    QUERY_HEAD.lastIndex = literal.start;
    const readsAsQuery = QUERY_HEAD.test(file.code);
    if (!readsAsQuery && !passesTagOn && !/linq/i.test(written)) return [];
    counts.set(written, (counts.get(written) ?? 0) + 1);
    return { key: `${counts.get(written)} ${written}`, tag, literal, readsAsQuery };
  });
}
