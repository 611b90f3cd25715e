// An array's methods differ from a query's operators in ways that types do not show.
import type { Node, Program } from "@babel/types";
import { declarationOf } from "../../source/lexical-scope.js";
import type { SourceFile } from "../../source/source-file.js";
import { nodesAround, spanOf } from "../../source/syntax-tree.js";
import { methodOf, receiverOf, type Run } from "./chain.js";
import { contains } from "./lambdas.js";

/**
 * Each of an array's methods goes through all its elements before the next starts, where a query takes each row
 * through all its clauses. And they stop at the length that the array had, where a query reads on as it grows.
 * `acting` are the callbacks that may have an effect.
 */
export function dependsOnOrder({ steps, receiver }: Run, acting: readonly Node[], file: SourceFile): boolean {
  const spelling = (node: Node): string => file.slice(spanOf(node));
  const isReceiver = (node: Node): boolean => node.type === receiver.type && spelling(node) === spelling(receiver);
  return acting.some((callback) => steps.length > 1 || contains(callback, isReceiver));
}

/** Whether the file shows the array to have gaps, which its methods pass over and a query reads as `undefined`. */
export function looksSparse(array: Node, program: Program, followsName = true): boolean {
  if (array.type === "ArrayExpression") return array.elements.includes(null);
  if (array.type === "TSAsExpression" || array.type === "TSNonNullExpression")
    return looksSparse(array.expression, program, followsName);
  if (array.type === "NewExpression" || array.type === "CallExpression") {
    if (array.callee.type === "Identifier") return array.callee.name === "Array";
    const keepsGaps = ["slice", "concat", "reverse", "sort", "map"].includes(methodOf(array) ?? "");
    return keepsGaps && looksSparse(receiverOf(array)!, program, followsName);
  }
  if (array.type !== "Identifier" || !followsName) return false;
  const isSame = (node: Node): boolean => node.type === "Identifier" && node.name === array.name;
  const makesGap = (node: Node): boolean => {
    if (node.type === "AssignmentExpression" && isSame(node.left)) return looksSparse(node.right, program, false);
    const isDelete = node.type === "UnaryExpression" && node.operator === "delete";
    const target = isDelete ? node.argument : node.type === "AssignmentExpression" && node.left;
    return target && target.type === "MemberExpression" && isSame(target.object);
  };
  const declared = declarationOf(program, array.name, array.start!);
  const declarator = declared && nodesAround(program, spanOf(declared.name)).at(-2);
  const first = declarator?.type === "VariableDeclarator" && declarator.init;
  return (first && looksSparse(first, program, false)) || contains(program, makesGap);
}
