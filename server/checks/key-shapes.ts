import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { unwrap, walk, type Expression } from "../../grammar/index.js";
import { TypeCode, type Problem } from "./problem.js";

/** Composite keys are equal only with the same members, though TypeScript would let `{ a, b }` pass for `{ a }`. */
export function keyShapeProblems({ query, body }: Template): Problem[] {
  const problems: Problem[] = [];
  walk(query.tree, (node) => {
    if (node.kind !== "Join" || query.brokenClauses.has(node)) return;
    const [left, right] = [shapeOf(node.outerKey), shapeOf(node.innerKey)];
    if (left === undefined || right === undefined || left === right) return;
    problems.push({
      ...shifted({ start: node.outerKey.start, end: node.innerKey.end }, body.start),
      code: TypeCode.KeysNeverEqual,
      severity: "error",
      message: `These keys can never be equal: the left one is ${left} and the right one is ${right}.`,
      hint: "Give both keys the same members.",
    });
  });
  return problems;
}

function shapeOf(key: Expression): string | undefined {
  const literal = unwrap(key);
  if (literal.kind === "Array") {
    return literal.elements.some(({ kind }) => kind === "Spread")
      ? undefined
      : `an array of ${literal.elements.length}`;
  }
  if (literal.kind !== "Object") return undefined;
  const names = literal.properties.map((property) => {
    if (property.kind === "Spread" || property.key.kind === "ComputedKey") return undefined;
    return property.key.kind === "Name" ? property.key.name : String(property.key.value);
  });
  return names.includes(undefined) ? undefined : `'{ ${[...new Set(names)].sort().join(", ")} }'`;
}
