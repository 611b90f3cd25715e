// Reads `name.a.b` and `require("module").a` from tokens, forwards for an initializer and backwards for a tag.
import type { Span } from "../../grammar/index.js";
import { BEFORE_EXPRESSION, type Token } from "./scanner.js";

/** A value named by a variable or a module, and the properties that lead on from there. */
export interface Reference {
  readonly root: { readonly module: string } | { readonly name: string; readonly at: number };
  readonly path: readonly string[];
}

export interface WrittenTag extends Span {
  readonly reference: Reference;
  /** Between `<` and `>`. */
  readonly typeArgument: Span | undefined;
}

/** Whether the tokens from `index` on are the given words and punctuation. */
export function reads(tokens: readonly Token[], index: number, ...texts: string[]): boolean {
  return texts.every((text, step) => tokens[index + step]?.text === text && tokens[index + step]!.kind !== "string");
}

export function readReference(
  tokens: readonly Token[],
  index: number,
): { readonly reference: Reference; readonly next: number } | undefined {
  const first = tokens[index];
  let root: Reference["root"];
  const path: string[] = [];
  let next = index + Number(reads(tokens, index, "await", "import"));
  if (reads(tokens, index, "(")) {
    const inner = readReference(tokens, index + 1);
    if (!inner || !reads(tokens, inner.next, ")")) return undefined;
    root = inner.reference.root;
    path.push(...inner.reference.path);
    next = inner.next + 1;
  } else if (next > index || reads(tokens, next, "require", "(")) {
    if (tokens[next + 2]?.kind !== "string" || !reads(tokens, next + 3, ")")) return undefined;
    root = { module: tokens[next + 2]!.text };
    next += 4;
  } else if (first?.kind === "word") {
    root = { name: first.text, at: first.start };
    next++;
  } else return undefined;

  for (;;) {
    const name = tokens[next + 1];
    if (reads(tokens, next, "!")) next++;
    else if (reads(tokens, next, ".") && name?.kind === "word") next += 2;
    else if (reads(tokens, next, "[") && name?.kind === "string" && reads(tokens, next + 2, "]")) next += 3;
    else return { reference: { root, path }, next };
    if (name && name !== tokens[next]) path.push(name.text);
  }
}

/** The tag of the template whose opening token is at `index`, if it is a plain reference. */
export function tagBefore(tokens: readonly Token[], index: number): WrittenTag | undefined {
  const opening = beforeTypeArguments(tokens, index);
  const first = opening < 0 ? -1 : startOfReference(tokens, opening - 1);
  const read = first < 0 ? undefined : readReference(tokens, first);
  if (!read || read.next !== opening) return undefined;
  const typeArgument = opening < index ? { start: tokens[opening]!.end, end: tokens[index - 1]!.start } : undefined;
  return { reference: read.reference, typeArgument, start: tokens[first]!.start, end: tokens[opening - 1]!.end };
}

/** As `tagBefore`, for any chain of members and calls. Its reference is then only the chain's first word. */
export function anyTagBefore(tokens: readonly Token[], index: number): WrittenTag | undefined {
  const opening = beforeTypeArguments(tokens, index);
  const first = startOfChain(tokens, opening - 1);
  if (first < 0) return undefined;
  const { text, start } = tokens[first]!;
  const typeArgument = opening < index ? { start: tokens[opening]!.end, end: tokens[index - 1]!.start } : undefined;
  return {
    reference: { root: { name: text, at: start }, path: [] },
    typeArgument,
    start,
    end: tokens[opening - 1]!.end,
  };
}

/** The index of the `<` of the type arguments that end before `index`, or else `index`. */
function beforeTypeArguments(tokens: readonly Token[], index: number): number {
  return reads(tokens, index - 1, ">") ? openingOf(tokens, index - 1, "<", ">") : index;
}

const BEFORE_PARENTHESIS = new Set([...BEFORE_EXPRESSION, "if", "while", "for", "with"]);

function startOfChain(tokens: readonly Token[], last: number): number {
  let first = -1;
  let isCalled = false;
  for (let at = last; at >= 0; at--) {
    const { kind, text } = tokens[at]!;
    if (kind === "word") {
      const isMember = reads(tokens, at - 1, ".") || reads(tokens, at - 1, "?.");
      if (isMember) at--;
      else if (BEFORE_PARENTHESIS.has(text))
        return reads(tokens, at + 1, "(") && !BEFORE_EXPRESSION.has(text) ? -1 : first;
      else return isCalled && reads(tokens, at - 1, "new") ? at - 1 : at;
    } else if (kind === "punctuation" && (text === ")" || text === "]")) {
      first = openingOf(tokens, at, text === ")" ? "(" : "[", text);
      isCalled ||= text === ")";
      at = text === ")" ? beforeTypeArguments(tokens, first) : first;
    } else if (!reads(tokens, at, "!")) break;
  }
  return first;
}

function startOfReference(tokens: readonly Token[], last: number): number {
  for (let at = last; at >= 0; at--) {
    const token = tokens[at]!;
    if (token.kind === "word") {
      if (!reads(tokens, at - 1, ".")) return BEFORE_EXPRESSION.has(token.text) ? -1 : at;
      at--;
    } else if (reads(tokens, at, "]")) at -= 2;
    else if (reads(tokens, at, ")")) {
      const opening = openingOf(tokens, at, "(", ")");
      const before = tokens[opening - 1];
      if (before?.kind !== "word" || BEFORE_EXPRESSION.has(before.text)) return opening;
      return before.text === "require" ? opening - 1 : -1;
    } else if (!reads(tokens, at, "!")) return -1;
  }
  return -1;
}

function openingOf(tokens: readonly Token[], closing: number, open: string, close: string): number {
  const { depth } = tokens[closing]!;
  let unmatched = 0;
  for (let at = closing; at >= 0 && tokens[at]!.depth >= depth; at--) {
    if (reads(tokens, at, close)) unmatched++;
    else if (reads(tokens, at, open) && --unmatched === 0) return at;
    else if (reads(tokens, at, ";") && tokens[at]!.depth === depth) break;
  }
  return -1;
}
