// The limits of the features in Vue and Svelte components, where all but the queries is the framework's tools' own.
import { basename } from "node:path";
import type { Position, Range } from "vscode-languageserver/node";
import type { SourceFile } from "../compiler/source/source-file.js";
import { spanIn, type DocumentView } from "./document-view.js";

/** Whether a request is about a place in a component that is part of no query. */
export function isLeftToFramework({ source, checked }: DocumentView, params: object): boolean {
  if (!source.blocks) return false;
  const { position, range, context } = params as { position?: Position; range?: Range; context?: { only?: string[] } };
  const asked = position ? { start: position, end: position } : range;
  if (!asked || context?.only?.some((kind) => kind.startsWith("source"))) return false;
  const { start, end } = spanIn(source, asked);
  return !checked.templates.some((template) => template.start <= end && start <= template.end);
}

/** Why a rename of `word` that edits `sources` cannot be made whole, if it cannot. Markup is never edited. */
export function usesInMarkup(word: string, sources: Iterable<SourceFile>): string | undefined {
  const use = new RegExp(`(?<![\\w-])${word.replace(/\W/g, "\\$&")}(?![\\w$-])`, "g");
  for (const { path, text, code, blocks } of sources) {
    const isInMarkup = blocks && [...text.matchAll(use)].some(({ index }) => code[index] !== text[index]);
    if (isInMarkup) return `The markup of ${basename(path)} may use '${word}' too, and Linqua cannot rename it there.`;
  }
  return undefined;
}
