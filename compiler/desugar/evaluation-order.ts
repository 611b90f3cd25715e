// What may be moved past what, in the code around a query.
import type { Node, Program } from "@babel/types";
import type { Span } from "../../grammar/index.js";
import { childNodes, nodesAround } from "../source/syntax-tree.js";

/** Whether evaluating it only reads. Getters are taken to have no effect. */
export function onlyReads(node: Node): boolean {
  switch (node.type) {
    case "Identifier":
    case "PrivateName":
    case "ThisExpression":
    case "ArrowFunctionExpression":
    case "FunctionExpression":
      return true;
    case "TSAsExpression":
    case "TSNonNullExpression":
    case "TSSatisfiesExpression":
      return onlyReads(node.expression);
    case "UnaryExpression":
      return node.operator !== "delete" && onlyReads(node.argument);
    case "MemberExpression":
    case "OptionalMemberExpression":
    case "BinaryExpression":
    case "LogicalExpression":
    case "ConditionalExpression":
    case "ArrayExpression":
    case "ObjectExpression":
    case "ObjectProperty":
    case "TemplateLiteral":
    case "TemplateElement":
      return childNodes(node).every(onlyReads);
    default:
      return node.type.endsWith("Literal");
  }
}

export interface HoistingPlace {
  readonly statement: Node;
  /** What the statement reads before it comes to the expression. */
  readonly readFirst: readonly Node[];
}

const IN_ORDER = new Set([
  ..."Call New Member Await Array Object Unary Binary TSAs TSSatisfies TSNonNull"
    .split(" ")
    .map((it) => `${it}Expression`),
  ..."SpreadElement ObjectProperty VariableDeclaration ReturnStatement ExpressionStatement".split(" "),
  ..."ExportNamedDeclaration ExportDefaultDeclaration".split(" "),
]);

/** The statement that evaluates the expression at `span` exactly once, before it does anything but read. */
export function hoistingPlace(program: Program, span: Span): HoistingPlace | undefined {
  const path = nodesAround(program, span);
  const readFirst: Node[] = [];
  for (let depth = path.length - 1; depth > 0; depth--) {
    const node = path[depth]!;
    const parent = path[depth - 1]!;
    if (["Program", "BlockStatement", "StaticBlock", "TSModuleBlock"].includes(parent.type)) {
      return { statement: node, readFirst };
    }
    const earlier = evaluatedBefore(node, parent);
    if (!earlier?.every(onlyReads)) return undefined;
    readFirst.push(...earlier);
  }
  return undefined;
}

/** Undefined if `parent` may evaluate `node` other than exactly once. */
function evaluatedBefore(node: Node, parent: Node): Node[] | undefined {
  if (IN_ORDER.has(parent.type)) return childNodes(parent).filter((sibling) => sibling.start! < node.start!);
  if (parent.type === "AssignmentExpression")
    return parent.operator === "=" && parent.right === node ? [parent.left] : undefined;
  const first =
    (parent.type === "VariableDeclarator" && parent.init) ||
    (parent.type === "ForOfStatement" && parent.right) ||
    ((parent.type === "IfStatement" || parent.type === "ConditionalExpression") && parent.test) ||
    (parent.type === "LogicalExpression" && parent.left);
  return first === node ? [] : undefined;
}
