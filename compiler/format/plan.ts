// Where a query's tree asks for a line break or a single space. All else stays as it was typed.
import { childrenOf, resultClause, walk, type Clause, type Node, type Query } from "../../grammar/index.js";

export interface LayoutPlan {
  /** The clauses that start a line, by their offsets. */
  readonly clauses: ReadonlyMap<number, { readonly query: Query; readonly end: number }>;
  /** The starts and ends of the items of lists that hold a nested query. Each item starts a line. */
  readonly items: ReadonlyMap<number, number>;
  /** The closing brackets of those lists. */
  readonly closers: ReadonlySet<number>;
  /** The keywords and operands of clauses, which have one space before them. */
  readonly spaced: ReadonlySet<number>;
  /** The ends of the bindings of `let` clauses, which have one space after them. */
  readonly bindingEnds: ReadonlySet<number>;
  /** Each `into` that continues a query, which stays on the line of its `select` or `group`. */
  readonly continuations: ReadonlySet<number>;
}

export function planLayout(root: Query): LayoutPlan {
  const clauses = new Map<number, { query: Query; end: number }>();
  const items = new Map<number, number>();
  const closers = new Set<number>();
  const spaced = new Set<number>();
  const bindingEnds = new Set<number>();
  const continuations = new Set<number>();
  const parents = new Map<Node, Node | undefined>();
  /** There a line that starts with `distinct` or `take (n)` would be a statement of its own. */
  const isAmongStatements = (query: Query): boolean => {
    let node = parents.get(query);
    while (node && !["Block", "Class", "Parenthesized", "Object", "Array", "Call", "New"].includes(node.kind))
      node = parents.get(node);
    return node?.kind === "Block" || node?.kind === "Class";
  };

  walk(root, (node, parent) => {
    parents.set(node, parent);
    if (node.kind !== "Query") return;
    for (const [index, clause] of node.clauses.entries()) {
      if (clause.kind === "Into") continuations.add(clause.start);
      else if (!(isAmongStatements(node) && resultClause(node.clauses.slice(0, index))))
        clauses.set(clause.start, { query: node, end: clause.end });
      if (clause.kind === "Let") bindingEnds.add(clause.binding.end);
      for (const { start } of [...clause.keywords, ...operandsOf(clause)]) spaced.add(start);
    }
    for (
      let inner: Node = node, outer = parent;
      outer && outer.kind !== "Query";
      outer = parents.get((inner = outer))
    ) {
      const list = itemsToBreak(outer, inner);
      for (const { start, end } of list) items.set(start, end);
      if (list.length > 0) closers.add(outer.end - 1);
    }
  });
  return { clauses, items, closers, spaced, bindingEnds, continuations };
}

function operandsOf(clause: Clause): Node[] {
  return clause.kind === "OrderBy" ? clause.orderings.flatMap(childrenOf) : childrenOf(clause);
}

/** `inner` is the child of `node` that holds a nested query, or is one. */
function itemsToBreak(node: Node, inner: Node): readonly Node[] {
  if (node.kind === "Object") return node.properties;
  if (node.kind === "Array") return node.elements.filter(({ kind }) => kind !== "Elision");
  if (node.kind === "Parenthesized") return inner.kind === "Query" ? [inner] : [];
  if (node.kind !== "Call" && node.kind !== "New") return [];
  return (inner.kind === "Function" ? inner.body : inner).kind === "Query" ? node.arguments : [];
}
