// TypeScript takes `[a, b]` for a tuple where a pattern takes it apart. In a query the two stand in different clauses.
import { resultClause, walk, type Binding, type Expression, type Node, type Query } from "../../grammar/index.js";

/** The array literals that an array pattern of a later `into`, `from` or `join` takes apart. */
export function tupleLiterals(root: Query): Set<Node> {
  const tuples = new Set<Node>();

  const match = (pattern: Binding, value: Node | undefined): void => {
    for (const literal of alternatives(value)) {
      if (pattern.kind === "ArrayPattern" && literal.kind === "Array") {
        tuples.add(literal);
        pattern.elements.forEach(
          (part, index) => part.kind === "Elision" || match(part.target, literal.elements[index]),
        );
      } else if (literal.kind === "Object") {
        for (const property of literal.properties) {
          if (property.kind === "Property" && property.key.kind === "Name")
            matchProperty(pattern, property.key.name, property.value);
        }
      }
    }
  };
  const matchProperty = (pattern: Binding, name: string, value: Expression): void => {
    const parts = pattern.kind === "ObjectPattern" ? pattern.elements : [];
    for (const { key, target } of parts) if (key?.kind === "Name" && key.name === name) match(target, value);
  };
  const matchResult = (pattern: Binding, clauses: Query["clauses"]): void => {
    const result = resultClause(clauses);
    if (result?.kind === "Select") match(pattern, result.value);
    else if (result) matchProperty(pattern, "key", result.key);
  };

  walk(root, (node) => {
    if (node.kind === "Query") {
      for (const [index, clause] of node.clauses.entries())
        if (clause.kind === "Into") matchResult(clause.binding, node.clauses.slice(0, index));
    } else if (node.kind === "From" || node.kind === "Join") {
      for (const source of alternatives(node.source)) {
        if (source.kind === "Query") matchResult(node.binding, source.clauses);
        else if (source.kind === "Array") for (const row of source.elements) match(node.binding, row);
      }
    }
  });
  return tuples;
}

/** The expressions whose value may be that of `node`. */
function alternatives(node: Node | undefined): Node[] {
  if (node?.kind === "Parenthesized") return alternatives(node.expression);
  if (node?.kind === "Conditional") return [node.whenTrue, node.whenFalse].flatMap(alternatives);
  return node ? [node] : [];
}
