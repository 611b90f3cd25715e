// Loading Sucrase takes as long as all the rest of a first query, so the commonest type syntax is blanked without it.
import { transform } from "sucrase";
import { mayHaveTypeSyntax } from "../../compiler/loops/index.js";
import { walk, type AnalyzedQuery, type Node } from "../../grammar/index.js";
import { compiling } from "./evaluate.js";

export interface Untyped {
  /** The query's text, with all else at the same offsets. */
  readonly text: string;
  /** Takes what type syntax is left out of an expression that was made from that text, and keeps its lines. */
  strip(expression: string): string;
}

export function withoutTypes(query: AnalyzedQuery): Untyped {
  let { text } = query.source;
  const erased = new Set<Node>();
  const blank = (start: number, end: number, ...nodes: (Node | undefined)[]): void => {
    const written = text.slice(start, end);
    // A blank line could end a statement, and `f?.<T>()` needs its `?.`.
    if (/[\n\r\u2028\u2029]|\?\.|\$\{/.test(written)) return;
    text = text.slice(0, start) + " ".repeat(written.length) + text.slice(end);
    for (const node of nodes) if (node) erased.add(node);
  };
  walk(query.tree, (node) => {
    // Between statements, the end of a type may be what ends one.
    if (node.kind === "Block" || node.kind === "Class") return false;
    if (node.kind === "Typed" && node.operator !== "cast") blank(node.expression.end, node.end, node, node.type);
    if (node.kind === "BindingElement" && node.type) blank(node.target.end, node.type.end, node.type);
    return true;
  });
  if (!mayHaveTypeSyntax(query, erased)) return { text, strip: (expression) => expression };
  const strip = (expression: string): string =>
    compiling(query, () => transform(expression, { transforms: ["typescript"], disableESTransforms: true }).code);
  return { text: query.source.text, strip };
}
