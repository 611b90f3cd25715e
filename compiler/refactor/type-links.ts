// A type cannot go through a hole, so one that only a query names looks unused to plain TypeScript. A `{@link}` in a
// documentation comment counts as a use.
import type { Program } from "@babel/types";
import { walk, type Edit } from "../../grammar/index.js";
import { applyEdits } from "../code.js";
import { placeAbove } from "../desugar/layout.js";
import { variableNames } from "../source/lexical-scope.js";
import type { SourceFile } from "../source/source-file.js";
import { walkNodes } from "../source/syntax-tree.js";
import type { Template } from "../templates.js";
import { textOf } from "./edit-query.js";

/** The comments that keep such types in use, once `edits` are made too. */
export function linksToTypes(file: SourceFile, templates: readonly Template[], edits: readonly Edit[]): Edit[] {
  const named = templates.map((template) => ({ template, names: namesInTypes(template) }));
  const { program } = file.parsed;
  if (!program || named.every(({ names }) => names.length === 0)) return [];
  const edited = file.withText(applyEdits(file.text, edits)).parsed.program;
  const unused = edited ? declaredAndUnused(edited) : new Set<string>();
  return named.flatMap(({ template, names }): Edit | [] => {
    const linked = names.filter((name) => unused.delete(name) && !file.text.includes(`{@link ${name}}`));
    if (linked.length === 0) return [];
    const start = placeAbove(template, program, file);
    const lineBreak = file.lines.lineEndAt(start) + file.lines.indentationAt(start);
    const links = linked.map((name) => `{@link ${name}}`).join(", ");
    return { start, end: start, text: `/** Its query uses ${links}. */${lineBreak}` };
  });
}

function namesInTypes({ query }: Template): string[] {
  const names: string[] = [];
  walk(query.tree, (node) => {
    const text = node.kind === "Type" ? textOf(query, node).replace(/"[^"]*"|'[^']*'/g, "") : "";
    names.push(...(text.match(/(?<![\p{ID_Continue}$.])[\p{ID_Start}$_][\p{ID_Continue}$]*/gu) ?? []));
  });
  return names;
}

/** The names that stand in the code only where they are declared, and are not exported there. */
function declaredAndUnused(program: Program): Set<string> {
  const counts = new Map<string, number>();
  for (const { name } of variableNames(program)) counts.set(name, (counts.get(name) ?? 0) + 1);
  const unused = new Set<string>();
  walkNodes(program, (node, parent) => {
    const isExported = parent?.type.startsWith("Export");
    const name = node.type.startsWith("Import") && "local" in node ? node.local : "id" in node && node.id;
    if (name && name.type === "Identifier" && !isExported && counts.get(name.name) === 1) unused.add(name.name);
  });
  return unused;
}
