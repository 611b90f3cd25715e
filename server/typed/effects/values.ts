// Follows an expression of TypeScript's tree to the code that makes its value.
import { SyntaxKind, type Node } from "typescript/ast";
import * as is from "typescript/ast/is";
import { SymbolFlags, type Checker, type Symbol as TypeSymbol } from "typescript/async";

/** The expression under parentheses, type syntax and the left of a comma. */
export function bare(node: Node): Node {
  if (is.isBinaryExpression(node) && node.operatorToken.kind === SyntaxKind.CommaToken) return bare(node.right);
  // The checked text widens the value of a `let` as `{ value: … }.value`.
  if (is.isPropertyAccessExpression(node) && is.isObjectLiteralExpression(node.expression)) {
    const [only, other] = node.expression.properties;
    if (only && !other && is.isPropertyAssignment(only) && node.name.text === "value") return bare(only.initializer);
  }
  const isWrapper =
    is.isParenthesizedExpression(node) ||
    is.isAssertionExpression(node) ||
    is.isNonNullExpression(node) ||
    is.isSatisfiesExpression(node);
  return isWrapper ? bare(node.expression) : node;
}

/** What a name, or a member of a namespace, stands for through imports. */
export async function symbolOf(node: Node, checker: Checker): Promise<TypeSymbol | undefined> {
  if (!is.isIdentifier(node) && !is.isPropertyAccessExpression(node)) return undefined;
  const symbol = await checker.getSymbolAtLocation(is.isIdentifier(node) ? node : node.name);
  return symbol && symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** Those that are code. Fetching the tree of a declaration file costs much, and shows no body. */
export async function declarationsOf(symbol: TypeSymbol | undefined): Promise<Node[]> {
  const handles = symbol?.declarations.filter(({ path }) => !/\.d\.[cm]?ts$/.test(path)) ?? [];
  return (await Promise.all(handles.map((handle) => handle.resolve()))).filter((node) => node !== undefined);
}

/** Goes through the variables that keep their first value. It ends at a function's declaration or an expression. */
export async function valueOf(start: Node, checker: Checker): Promise<Node> {
  const seen = new Set<Node>();
  let node = bare(start);
  while (!seen.has(node)) {
    seen.add(node);
    const symbol = await symbolOf(node, checker);
    if (!symbol || symbol.flags & (SymbolFlags.ClassMember | SymbolFlags.FunctionScopedVariable)) break;
    for (const declaration of await declarationsOf(symbol)) {
      if (is.isFunctionDeclaration(declaration) && declaration.body) return declaration;
      if (is.isExportAssignment(declaration)) node = bare(declaration.expression);
      else if (is.isVariableDeclaration(declaration) && declaration.initializer) {
        if (!(await isReassigned(symbol, declaration, checker))) node = bare(declaration.initializer);
      }
    }
  }
  return node;
}

/** Whether the file of `declaration` assigns to the variable or the property. */
export async function isReassigned(symbol: TypeSymbol, declaration: Node, checker: Checker): Promise<boolean> {
  if (is.isVariableDeclaration(declaration) && (await checker.isReadonlySymbol(symbol))) return false;
  const handles = await checker.getReferencesToSymbolInFile(declaration.getSourceFile().fileName, symbol);
  const uses = await Promise.all(handles.map((handle) => handle.resolve()));
  return uses.some((use) => use !== undefined && isAssignedTo(use));
}

function isAssignedTo(node: Node): boolean {
  const { parent } = node;
  if (is.isBinaryExpression(parent)) return parent.left === node && is.isAssignmentOperator(parent.operatorToken.kind);
  if (is.isForOfStatement(parent) || is.isForInStatement(parent)) return parent.initializer === node;
  if (is.isPropertyAccessExpression(parent)) return parent.name === node && isAssignedTo(parent);
  const mayBePattern =
    bare(parent) !== parent ||
    is.isArrayLiteralExpression(parent) ||
    is.isObjectLiteralExpression(parent) ||
    is.isObjectLiteralElementLike(parent) ||
    is.isSpreadElement(parent);
  return mayBePattern && isAssignedTo(parent);
}

export function bodyOf(node: Node): Node | undefined {
  return is.isFunctionLikeDeclaration(node) ? node.body : undefined;
}

/** The expressions that a function's body may give back. */
export function resultsOf(body: Node): Node[] {
  if (!is.isBlock(body)) return [body];
  const results: Node[] = [];
  const visit = (node: Node): undefined => {
    if (is.isReturnStatement(node)) results.push(...(node.expression ? [node.expression] : []));
    else if (!is.isFunctionLikeDeclaration(node)) node.forEachChild(visit);
  };
  visit(body);
  return results;
}

export function isWithin(node: Node, outer: Node): boolean {
  return node.getSourceFile() === outer.getSourceFile() && outer.pos <= node.pos && node.end <= outer.end;
}

/** The flags of a regular expression that is made in plain sight. */
export function flagsOfPattern(value: Node): string | undefined {
  if (is.isRegularExpressionLiteral(value)) return value.text.slice(value.text.lastIndexOf("/") + 1);
  if (!is.isNewExpression(value) || !is.isIdentifier(value.expression) || value.expression.text !== "RegExp")
    return undefined;
  const flags = value.arguments?.[1];
  return !flags ? "" : is.isStringLiteral(flags) ? flags.text : undefined;
}
