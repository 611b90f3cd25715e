// What can be typed at a cursor inside a query, by the grammar alone.
import type { CheckedFile } from "../../compiler/checked-file.js";
import { covers, shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { parseQuery, PLACEHOLDER, type Span } from "../../grammar/index.js";
import { nodesAt } from "./cursor.js";

export type CompletionContext =
  | { readonly kind: "nothing" }
  | { readonly kind: "keywords"; readonly keywords: readonly string[] }
  /** What TypeScript offers at `generated`, an offset of the generated text that stands for the word's start. */
  | { readonly kind: "member" | "operand" | "string" | "other"; readonly generated: number };

type Expectation = ReturnType<typeof parseQuery>["expectation"];

const NOTHING = { kind: "nothing" } as const;

export function completionContext(
  checked: CheckedFile,
  template: Template,
  word: Span,
  offset: number,
): CompletionContext {
  const { body, query } = template;
  const cursor = offset - body.start;
  const { text, holes } = query.source;
  const isOpenEnded = (comment: Span): boolean =>
    text[comment.start + 1] === "/" || !text.slice(0, comment.end).endsWith("*/");
  if (query.comments.some((it) => it.start < cursor && (cursor < it.end || (cursor === it.end && isOpenEnded(it)))))
    return NOTHING;

  const node = nodesAt(template, offset).at(-1);
  const isInside = node !== undefined && node.start < cursor && cursor < node.end;
  if (node?.kind === "Literal" && typeof node.value === "string" && node.start < cursor) {
    const generated = checked.toGenerated(word.start);
    const isOpen = node.end - node.start < 2 || text[node.end - 1] !== text[node.start];
    return generated !== undefined && (isInside || isOpen) ? { kind: "string", generated } : NOTHING;
  }
  if (node?.kind === "Literal" && typeof node.value !== "boolean" && node.value !== null && node.start < cursor)
    return NOTHING;
  if (node?.kind === "RegExp" && node.start < cursor) return NOTHING;

  const before = word.start - body.start;
  const expectation = expectationAfter({
    text: text.slice(0, before),
    holes: holes.filter(({ end }) => end <= before),
  });
  const isInPattern = nodesAt(template, offset).some(({ kind }) => kind === "ObjectPattern");
  if (expectation.absent === "binding" && !isInPattern) return NOTHING;
  // The parser takes a lone `distinct` before `select` as a slip, and looks on for a clause.
  if (!expectation.absent && expectation.keywords.has("by")) return { kind: "keywords", keywords: ["by"] };
  if (!expectation.absent && expectation.keywords.size > 0)
    return { kind: "keywords", keywords: [...expectation.keywords] };
  const generated = generatedOffset(checked, template, word);
  const kind = expectation.absent === "member" || expectation.absent === "operand" ? expectation.absent : "other";
  return generated === undefined ? NOTHING : { kind, generated };
}

let last: { readonly text: string; readonly expectation: Expectation } | undefined;

/** The text before a word stays the same while the word is typed. */
function expectationAfter(source: Parameters<typeof parseQuery>[0]): Expectation {
  if (last?.text !== source.text) last = { text: source.text, expectation: parseQuery(source).expectation };
  return last.expectation;
}

function generatedOffset(checked: CheckedFile, { body, query }: Template, word: Span): number | undefined {
  if (word.start < word.end) {
    const generated = checked.toGenerated(word.start);
    if (generated !== undefined) return generated;
  }
  const comments = query.comments.map((comment) => shifted(comment, body.start));
  const isTrivia = (at: number): boolean =>
    /\s/.test(checked.source.text[at]!) || comments.some((it) => covers(it, { start: at, end: at + 1 }));
  let start = word.start;
  while (start > body.start && isTrivia(start - 1)) start--;
  // Several things may be missing at one place. The one that goes on from the text before the cursor is meant.
  const next = checked.toGenerated(start);
  if (next !== undefined && checked.text.startsWith(PLACEHOLDER, next)) return next;
  const missing = checked.labels.find(
    ({ label }) => label.kind === "missing" && start <= label.span.start && label.span.start <= word.end,
  );
  if (missing) return checked.text.indexOf(PLACEHOLDER, missing.start);

  let end = word.start;
  while (end < body.end && isTrivia(end)) end++;
  const hole = query.source.holes.map((it) => shifted(it, body.start)).find((it) => it.start === end);
  return (
    checked.toGenerated(word.start) ?? (hole ? checked.toGeneratedSpan(hole)?.start : checked.toGenerated(end)) ?? next
  );
}
