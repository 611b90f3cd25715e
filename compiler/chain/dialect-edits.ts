// A query is always TypeScript without JSX, but its chain is read as the file around it is.
import { walk, type AnalyzedQuery, type Node } from "../../grammar/index.js";
import { copy, type Replacement } from "../code.js";
import type { Dialect } from "../source/dialect.js";

/**
 * The edits that make `part` mean the same in a file of `dialect`. In JavaScript, `keepTypes` keeps the type syntax
 * that TypeScript's parser reads there all the same.
 */
export function dialectEdits(
  part: Node,
  { source: { text } }: AnalyzedQuery,
  base: number,
  dialect: Dialect,
  keepTypes: boolean,
): Replacement<never>[] {
  if (dialect.angleBrackets) return [];
  const edits: Replacement<never>[] = [];
  const replace = (start: number, end: number, code: Replacement<never>["code"] = ""): void =>
    void edits.push({ start, end, code });
  const strips = !dialect.types && !keepTypes;
  walk(part, (node, parent) => {
    if (node.kind === "Typed" && node.operator === "cast" && node.type) {
      replace(node.start, node.expression.start, strips ? "" : "(");
      if (!strips) replace(node.end, node.end, [" as ", copy(base + node.type.start, base + node.type.end), ")"]);
    } else if (node.kind === "Typed" && (strips || (node.operator === "arguments" && !dialect.types))) {
      replace(node.expression.end, node.end);
    } else if (node.kind === "Type" && parent?.kind === "Function" && parent.typeParameters === node) {
      if (strips) replace(node.start, node.end);
      else if (parent.arrow && !/,|\bextends\b/.test(text.slice(node.start, node.end)))
        replace(node.end - 1, node.end - 1, ",");
    } else if (node.kind === "BindingElement" && strips && /[?!]/.test(text.charAt(node.target.end))) {
      if (text[node.target.end] === "!" || !node.type) replace(node.target.end, node.target.end + 1);
    } else if (node.kind === "Type" && strips && parent?.kind !== "Typed") {
      replace(text.slice(0, node.start).replace(/\s*\??\s*:\s*$/, "").length, node.end);
    }
    return node.kind !== "Query";
  });
  return edits;
}
