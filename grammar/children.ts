import type { Binding, Clause, Expression, GroupClause, Identifier, Node, SelectClause } from "./syntax.js";

function partsOf(node: Node): readonly (Node | undefined)[] {
  switch (node.kind) {
    case "Missing":
    case "Identifier":
    case "Name":
    case "Hole":
    case "Literal":
    case "RegExp":
    case "Contextual":
    case "Elision":
      return [];
    case "Query":
      return node.clauses;
    case "From":
      return [node.binding, node.source];
    case "Let":
      return [node.binding, node.value];
    case "Where":
    case "SliceWhile":
      return [node.condition];
    case "Slice":
      return [node.count];
    case "Distinct":
      return [node.key];
    case "Join":
      return [node.binding, node.source, node.outerKey, node.innerKey, node.into];
    case "OrderBy":
      return node.orderings;
    case "Ordering":
      return [node.key, node.comparer];
    case "Select":
      return [node.value];
    case "Group":
      return [node.element, node.key];
    case "Into":
      return [node.binding];
    case "ObjectPattern":
    case "ArrayPattern":
    case "Array":
    case "Declaration":
      return node.elements;
    case "BindingElement":
      return [node.key, node.target, node.type, node.initializer];
    case "Template":
      return [node.tag, ...node.expressions];
    case "Spread":
    case "Unary":
    case "Yield":
    case "Update":
      return [node.operand];
    case "Object":
      return node.properties;
    case "Property":
      return node.form === "shorthand" ? [node.value] : [node.key, node.value];
    case "ComputedKey":
    case "Parenthesized":
      return [node.expression];
    case "Function":
      return [node.name, node.typeParameters, ...node.parameters, node.returnType, node.body];
    case "Class":
      return [node.name, ...node.heritage, ...node.members];
    case "Member":
      return [node.object, node.name];
    case "Index":
      return [node.object, node.index];
    case "Call":
    case "New":
      return [node.callee, ...node.arguments];
    case "Binary":
      return [node.left, node.right];
    case "Assignment":
      return [node.target, node.value];
    case "Conditional":
      return [node.condition, node.whenTrue, node.whenFalse];
    case "Typed":
      return node.operator === "cast" ? [node.type, node.expression] : [node.expression, node.type];
    case "Type":
      return node.variables;
    case "Block":
      return node.statements;
    case "Statement":
      return node.parts;
  }
}

/** A node's children in written order. A shorthand property has only its value. */
export function childrenOf(node: Node): Node[] {
  return partsOf(node).filter((part) => part !== undefined);
}

/**
 * Visits `root` and all below it in written order, but for the children of nodes on which `visit` returns false.
 * It does not recurse, since `a + b + c + …` is as deep as it is long.
 */
export function walk(root: Node, visit: (node: Node, parent: Node | undefined) => boolean | void): void {
  const pending = [root];
  const parents: Node[] = [];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node, parents.pop()) === false) continue;
    const parts = partsOf(node);
    for (let index = parts.length - 1; index >= 0; index--) {
      if (parts[index] === undefined) continue;
      pending.push(parts[index]!);
      parents.push(node);
    }
  }
}

/** The nodes around `offset`, outermost first. Their ends count as inside. */
export function pathTo(root: Node, offset: number): Node[] {
  const path: Node[] = [];
  const covers = (node: Node): boolean => node.start <= offset && offset <= node.end;
  for (let node = covers(root) ? root : undefined; node; node = childrenOf(node).findLast(covers)) path.push(node);
  return path;
}

/** The variables that a name or a pattern declares. */
export function boundNames(binding: Binding): Identifier[] {
  if (binding.kind === "Identifier") return [binding];
  if (binding.kind === "Missing") return [];
  return binding.elements.flatMap((element) => (element.kind === "Elision" ? [] : boundNames(element.target)));
}

/** The range variables that a clause brings into scope for the clauses after it. */
export function declaredBy(clause: Clause): Identifier[] {
  if (clause.kind === "Join") return boundNames(clause.into ?? clause.binding);
  return "binding" in clause ? boundNames(clause.binding) : [];
}

/** The `select` or `group` whose results are the rows after `clauses`, or undefined where range variables are. */
export function resultClause(clauses: readonly Clause[]): SelectClause | GroupClause | undefined {
  const last = clauses.findLast(({ kind }) => kind === "Select" || kind === "Group" || kind === "Into");
  return last?.kind === "Select" || last?.kind === "Group" ? last : undefined;
}

/** The text of a value that holds the range variables in scope after `clauses`: `x`, or `{ x, y }`. */
export function variablesAsValue(clauses: readonly Clause[]): string {
  const into = clauses.findLastIndex(({ kind }) => kind === "Into");
  const names = clauses.slice(Math.max(into, 0)).flatMap((clause) => declaredBy(clause).map(({ name }) => name));
  return names.length === 1 ? names[0]! : `{ ${names.join(", ")} }`;
}

/** Whether a variable with the name of one of `variables` is written anywhere in `node`. */
export function mentions(node: Node, variables: readonly Identifier[]): boolean {
  let found = false;
  walk(node, (it) => !(found ||= it.kind === "Identifier" && variables.some(({ name }) => name === it.name)));
  return found;
}

/** The expression under any parentheses and type syntax. */
export function unwrap(expression: Expression): Expression {
  let inner = expression;
  while (inner.kind === "Parenthesized" || inner.kind === "Typed") inner = inner.expression;
  return inner;
}
