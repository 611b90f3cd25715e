import { ErrorCode, walk, type AnalyzedQuery, type Hole, type Node, type Query } from "../grammar/index.js";
import { splice, type Code, type Replacement } from "./code.js";
import { covers } from "./source/spans.js";

/** What a back end writes for the parts of an expression that are not plain TypeScript. */
export interface Rewriter<Label> {
  hole(hole: Hole, parent: Node | undefined): Code<Label>;
  query(nested: Query): Code<Label>;
  /** Code to stand for any other node, or undefined to copy it. */
  other?(node: Node, parent: Node | undefined): Code<Label> | undefined;
}

/**
 * Copies an expression or a binding out of a query as TypeScript: the template's escapes are dropped, and holes and
 * nested queries are rewritten. `base` is the offset of the query's text in the source that will be rendered from.
 */
export function copyNode<Label>(
  node: Node,
  query: AnalyzedQuery,
  base: number,
  rewriter: Rewriter<Label>,
  extra: readonly Replacement<Label>[] = [],
): Code<Label> {
  const replacements = [...extra];
  walk(node, (inner, parent) => {
    const code =
      inner.kind === "Hole"
        ? rewriter.hole(inner, parent)
        : inner.kind === "Query"
          ? rewriter.query(inner)
          : rewriter.other?.(inner, parent);
    if (code === undefined) return true;
    // A hole's braces set it apart from a word beside it, as in `typeof${x}`, where its name would not.
    const spaceAt = (offset: number): string =>
      inner.kind === "Hole" && node.start <= offset && offset < node.end && /\w/.test(query.source.text[offset]!)
        ? " "
        : "";
    replacements.push({
      start: inner.start,
      end: inner.end,
      code: [spaceAt(inner.start - 1), code, spaceAt(inner.end)],
    });
    return false;
  });
  // A hole's text could end the comment or the literal that it stands in.
  for (const index of query.ignoredHoles) {
    const hole = query.source.holes[index]!;
    if (covers(node, hole)) replacements.push({ ...hole, code: "${...}" });
  }
  for (const error of query.errors) {
    if (error.code !== ErrorCode.MisplacedHole || !covers(node, error)) continue;
    for (const hole of query.source.holes) if (covers(error, hole)) replacements.push({ ...hole, code: "_" });
  }
  for (const start of query.escapes) {
    if (node.start <= start && start < node.end) replacements.push({ start, end: start + 1, code: "" });
  }
  return splice(node, replacements, base);
}
