import { boundNames, childrenOf, unwrap, walk } from "./children.js";
import type * as S from "./syntax.js";

/** The names that a function, a class or a block declares for its own body. */
export function localNames(node: S.FunctionExpression | S.ClassExpression | S.Block): string[] {
  const declared = (elements: readonly S.BindingElement[]): string[] =>
    elements.flatMap((element) => boundNames(element.target)).map(({ name }) => name);
  if (node.kind === "Block") {
    return node.statements.flatMap((statement) =>
      statement.kind === "Declaration" ? declared(statement.elements) : [],
    );
  }
  const names = node.name ? [node.name.name] : [];
  if (node.kind === "Class") return names;
  if (!node.arrow) names.push("arguments");
  if (node.body.kind === "Block") {
    walk(node.body, (inner) => {
      if (inner.kind === "Declaration" && inner.hoisted) names.push(...declared(inner.elements));
      return inner.kind === "Block" || inner.kind === "Statement";
    });
  }
  return [...names, ...declared(node.parameters)];
}

/** The variables that an assignment to `target` changes, through destructuring too. */
export function assignedNames(target: S.Node): S.Identifier[] {
  switch (target.kind) {
    case "Identifier":
      return [target];
    case "Parenthesized":
    case "Typed":
      return assignedNames(unwrap(target));
    case "Array":
    case "Object":
    case "Spread":
      return childrenOf(target).flatMap(assignedNames);
    case "Property":
      // A default, as in `{ a = 1 }`, is an assignment of its own.
      return assignedNames(target.value);
    default:
      return [];
  }
}

export function isAssignable(target: S.Node, mayDestructure: boolean): boolean {
  const isPart = (part: S.Node): boolean =>
    part.kind === "Elision" || (part.kind === "Assignment" && part.operator === "=") || isAssignable(part, true);
  switch (target.kind) {
    case "Identifier":
    case "Missing":
      return true;
    case "Member":
    case "Index":
      return !isOptionalChain(target);
    case "Parenthesized":
      return isAssignable(unwrap(target), false);
    case "Typed":
      return target.operator === "!" && isAssignable(target.expression, false);
    case "Array":
    case "Object":
      return mayDestructure && childrenOf(target).every(isPart);
    case "Spread":
      return isAssignable(target.operand, true);
    case "Property":
      return isPart(target.value);
    default:
      return false;
  }
}

function isOptionalChain(end: S.Expression): boolean {
  for (let link = end; "optional" in link; link = link.kind === "Call" ? link.callee : link.object) {
    if (link.optional) return true;
  }
  return false;
}
