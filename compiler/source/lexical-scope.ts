// Which declaration a name around a query refers to.
import type { Identifier, Node, Program } from "@babel/types";
import { nodesAround, walkNodes } from "./syntax-tree.js";

export interface Declared {
  readonly name: Identifier;
  readonly kind: "constant" | "import" | "parameter" | "let" | "var";
}

/** Undefined for a global. */
export function declarationOf(program: Program, name: string, at: number): Declared | undefined {
  for (const scope of nodesAround(program, { start: at, end: at + 1 }).reverse()) {
    const found = namesOf(scope).get(name);
    if (found) return found;
  }
  return undefined;
}

const scopes = new WeakMap<Node, ReadonlyMap<string, Declared>>();

/** Kept, since every query of a file asks of the same scopes. The first declaration of a name counts. */
function namesOf(scope: Node): ReadonlyMap<string, Declared> {
  if (!scopes.has(scope))
    scopes.set(
      scope,
      new Map(
        declarationsIn(scope)
          .toReversed()
          .map((it) => [it.name.name, it]),
      ),
    );
  return scopes.get(scope)!;
}

/** The names that are assigned to anywhere in the file, in whichever scope. */
export function assignedVariables(program: Program): Set<string> {
  const names = new Set<string>();
  walkNodes(program, (node) => {
    const isLoop = node.type === "ForInStatement" || node.type === "ForOfStatement";
    const target =
      isLoop || node.type === "AssignmentExpression" ? node.left : node.type === "UpdateExpression" && node.argument;
    if (target) for (const { name } of patternNames(target)) names.add(name);
  });
  return names;
}

/** Every identifier that declares or uses a variable, which leaves out the names of properties. */
export function variableNames(root: Node): Identifier[] {
  const names: Identifier[] = [];
  walkNodes(root, (node, parent) => {
    if (node.type !== "Identifier" || !parent) return;
    const isKey = "key" in parent && parent.key === node;
    const isProperty = "property" in parent && parent.property === node;
    if ((isKey || isProperty) && !("computed" in parent && parent.computed)) return;
    if (parent.type === "ImportSpecifier" && parent.imported === node) return;
    if (parent.type === "TSQualifiedName" && parent.right === node) return;
    names.push(node);
  });
  return names;
}

export function declarationsIn(scope: Node): Declared[] {
  switch (scope.type) {
    case "Program":
    case "StaticBlock":
    case "TSModuleBlock":
      return [...scope.body.flatMap(declaredByStatement), ...hoistedIn(scope)];
    case "BlockStatement":
      return scope.body.flatMap(declaredByStatement);
    case "SwitchStatement":
      return scope.cases.flatMap((branch) => branch.consequent.flatMap(declaredByStatement));
    case "ForStatement":
      return scope.init ? declaredByStatement(scope.init) : [];
    case "ForInStatement":
    case "ForOfStatement":
      return declaredByStatement(scope.left);
    case "CatchClause":
      return named("parameter", scope.param);
    case "ClassExpression":
      return named("constant", scope.id);
    default:
      if (!isFunction(scope)) return [];
      return [
        ...scope.params.flatMap((parameter) => named("parameter", parameter)),
        ...hoistedIn(scope.body),
        ...named("constant", scope.type === "FunctionExpression" ? scope.id : undefined),
      ];
  }
}

export function isFunction(node: Node): node is Extract<Node, { params: unknown; body: unknown }> {
  return "params" in node && "body" in node;
}

function declaredByStatement(node: Node): Declared[] {
  switch (node.type) {
    case "VariableDeclaration": {
      const kind = node.kind === "let" || node.kind === "var" ? node.kind : "constant";
      return node.declarations.flatMap(({ id }) => named(kind, id));
    }
    case "FunctionDeclaration":
    case "TSDeclareFunction":
    case "ClassDeclaration":
    case "TSEnumDeclaration":
    case "TSModuleDeclaration":
    case "TSImportEqualsDeclaration":
      return named("constant", node.id);
    case "ImportDeclaration":
      return node.specifiers.flatMap(({ local }) => named("import", local));
    case "ExportNamedDeclaration":
    case "ExportDefaultDeclaration":
      return node.declaration ? declaredByStatement(node.declaration) : [];
    default:
      return [];
  }
}

function hoistedIn(body: Node): Declared[] {
  const declared: Declared[] = [];
  walkNodes(body, (node) => {
    if (node.type === "VariableDeclaration" && node.kind === "var") declared.push(...declaredByStatement(node));
    return !isFunction(node) && !node.type.endsWith("Expression");
  });
  return declared;
}

function named(kind: Declared["kind"], pattern: Node | null | undefined): Declared[] {
  return patternNames(pattern).map((name) => ({ name, kind }));
}

export function patternNames(pattern: Node | null | undefined): Identifier[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern];
    case "ObjectPattern":
      return pattern.properties.flatMap(patternNames);
    case "ArrayPattern":
      return pattern.elements.flatMap(patternNames);
    case "ObjectProperty":
      return patternNames(pattern.value);
    case "RestElement":
      return patternNames(pattern.argument);
    case "AssignmentPattern":
      return patternNames(pattern.left);
    case "TSParameterProperty":
      return patternNames(pattern.parameter);
    case "TSNonNullExpression":
    case "TSAsExpression":
      return patternNames(pattern.expression);
    default:
      return [];
  }
}
