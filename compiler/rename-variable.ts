import {
  analyzeQuery,
  parseExpression,
  walk,
  type AnalyzedQuery,
  type Edit,
  type RangeVariable,
} from "../grammar/index.js";
import { applyEdits } from "./code.js";
import { declarationOf, declarationsIn } from "./source/lexical-scope.js";
import type { SourceFile } from "./source/source-file.js";
import { nodesAround } from "./source/syntax-tree.js";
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

/** The clauses, and what each name stands for. It changes if a name is captured, captures, or is read as a keyword. */
export function meaningOf({ tree, scopes }: AnalyzedQuery): string {
  const outside = new Set(scopes.outsideNames);
  const parts: (string | number)[] = [];
  walk(tree, (node) => {
    if ("keywords" in node) parts.push(...node.keywords.map(({ word }) => word));
    if (node.kind !== "Identifier") return;
    const variable = scopes.variableOf.get(node);
    parts.push(variable ? scopes.variables.indexOf(variable) : outside.has(node) ? "outside" : "local");
  });
  return parts.join();
}

/** For each bare name of a file's queries, which of the file's variables it is. A rename must leave that as it is. */
export function declarationsOfBareNames({ parsed: { program } }: SourceFile, templates: readonly Template[]): string {
  if (!program) return "";
  const scopeOf = (name: string, at: number): string => {
    const declared = declarationOf(program, name, at)?.name;
    if (!declared) return "global";
    const around = nodesAround(program, { start: at, end: at + 1 });
    return `${around.findLastIndex((scope) => declarationsIn(scope).some((it) => it.name === declared))}`;
  };
  return templates
    .flatMap(({ query, start }) => query.scopes.outsideNames.map(({ name }) => scopeOf(name, start)))
    .join();
}
