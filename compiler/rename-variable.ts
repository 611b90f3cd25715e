import {
  analyzeQuery,
  parseExpression,
  walk,
  type AnalyzedQuery,
  type Edit,
  type RangeVariable,
} from "../grammar/index.js";
import { applyEdits } from "./code.js";
import { shifted } from "./source/spans.js";
import type { Template } from "./templates.js";

export type Renaming = { readonly edits: readonly Edit[] } | { readonly refusal: string };

/** Renames a range variable, unless that would change what any name means. The edits are at offsets of the file. */
export function renameVariable(variable: RangeVariable, name: string, { query, body, kind }: Template): Renaming {
  const parsed = parseExpression({ text: name, holes: [] });
  if (parsed.errors.length > 0 || parsed.tree.kind !== "Identifier" || parsed.tree.name !== name) {
    return { refusal: `'${name}' cannot name a variable.` };
  }
  const names = new Set([variable.declaration, ...variable.references]);
  const edits: Edit[] = [];
  const inObjectPatterns = new Set<unknown>();
  walk(query.tree, (node, parent) => {
    if (node.kind === "BindingElement" && parent?.kind === "ObjectPattern") inObjectPatterns.add(node);
    if (node.kind !== "Identifier" || !names.has(node)) return;
    const isShorthand =
      parent?.kind === "Property"
        ? parent.form === "shorthand"
        : parent?.kind === "BindingElement" &&
          inObjectPatterns.has(parent) &&
          parent.target === node &&
          !parent.key &&
          !parent.rest;
    edits.push({
      start: node.start,
      end: node.end,
      text: isShorthand && name !== variable.name ? `${variable.name}: ${name}` : name,
    });
  });

  const moved = (offset: number): number =>
    edits.reduce(
      (total, edit) => (edit.end <= offset ? total + edit.text.length - (edit.end - edit.start) : total),
      offset,
    );
  const holes = query.source.holes.map((hole) => shifted(hole, moved(hole.start) - hole.start));
  const renamed = analyzeQuery({ text: applyEdits(query.source.text, edits), holes }, { async: kind === "async" });
  if (renamed.errors.length > query.errors.length || meaningOf(renamed) !== meaningOf(query)) {
    const reason = renamed.errors.find(
      (error) => !query.errors.some(({ message }) => message === error.message),
    )?.message;
    return { refusal: reason ?? `'${name}' already means something else in this query.` };
  }
  return { edits: edits.map((edit) => ({ ...shifted(edit, body.start), text: edit.text })) };
}

/** A name that is captured, or that captures, changes these counts. */
export function meaningOf({ scopes }: AnalyzedQuery): string {
  return [scopes.outsideNames.length, ...scopes.variables.map(({ references }) => references.length)].join();
}
