// An array's methods differ from a query's operators in ways that types do not show.
import type { Node, Program } from "@babel/types";
import { declarationOf } from "../../source/lexical-scope.js";
import { childNodes, nodesAround, spanOf } from "../../source/syntax-tree.js";
import { Effect } from "../effects.js";
import { methodOf, receiverOf, type Run } from "./chain.js";
import { contains } from "./lambdas.js";

/**
 * Each of an array's methods goes through all its elements before the next starts, where a query takes each row
 * through all its clauses. And they stop at the length that the array had, where a query reads on as it grows.
 * `effect` is that of all the callbacks.
 */
export function dependsOnOrder({ steps, receiver }: Run, effect: number): boolean {
  if (steps.length > 1) return (effect & Effect.Acts) !== 0;
  return (effect & Effect.ChangesArrays) !== 0 && !isMadeHere(receiver);
}

/** Whether an array is new, so that no callback has a way to it. */
function isMadeHere(array: Node): boolean {
  const [method, owner] = [methodOf(array) ?? "", receiverOf(array)];
  const name = owner?.type === "Identifier" ? owner.name : "";
  if (name === "Object") return /^(?:keys|values|entries)$/.test(method);
  if (name === "Array") return method === "from" || method === "of";
  return array.type === "ArrayExpression" || /^(?:split|slice|concat|flat|to(?:Sorted|Reversed|Spliced))$/.test(method);
}

/**
 * Whether the file shows that an array, or one inside it, may have gaps. Its methods pass over them, and a query reads
 * them as `undefined`. Names are followed to all that the file gives them.
 */
export function looksSparse(array: Node, program: Program, followed = new Set<Node>()): boolean {
  const isSparse = (node: Node): boolean => looksSparse(node, program, followed);
  switch (array.type) {
    case "ArrayExpression":
      return array.elements.some((it) => it === null || (it.type !== "SpreadElement" && isSparse(it)));
    case "NewExpression":
    case "CallExpression": {
      const { callee, arguments: args } = array;
      if (callee.type === "Identifier" && callee.name === "Array") return args.length === 1 || args.some(isSparse);
      if (methodOf(array) === "fill" && args.length === 1) return isSparse(args[0]!);
      return methodOf(array) === "from" ? args.slice(1).some(isSparse) : [callee, ...args].some(isSparse);
    }
    case "MemberExpression":
    case "OptionalMemberExpression":
      return isSparse(array.object) || isGivenGaps(array, program, isSparse, followed);
    case "ObjectProperty":
      return isSparse(array.value);
    case "Identifier": {
      const declared = declarationOf(program, array.name, array.start!);
      if (!declared || followed.has(declared.name)) return false;
      followed.add(declared.name);
      const holder = nodesAround(program, spanOf(declared.name)).findLast(({ type }) => /Declarat/.test(type));
      const variable = holder?.type === "VariableDeclarator" ? holder : undefined;
      const first = holder?.type === "FunctionDeclaration" ? holder.body : variable?.init;
      if (first && declared.kind !== "parameter" && isSparse(first)) return true;
      const isRecord = !!first && variable?.id.type === "Identifier" && isObjectLiteral(first);
      return isGivenGaps(array, program, isSparse, followed, isRecord);
    }
    default:
      return childNodes(array).some(isSparse);
  }
}

const isObjectLiteral = (node: Node): boolean =>
  node.type === "TSAsExpression" ? isObjectLiteral(node.expression) : node.type === "ObjectExpression";

/**
 * Whether the file deletes or assigns an element or the length of something with the same name, or assigns it gaps.
 * A record has no gaps but those of its values.
 */
function isGivenGaps(
  array: Node,
  program: Program,
  isSparse: (node: Node) => boolean,
  followed: Set<Node>,
  isRecord = false,
): boolean {
  const name = lastNameOf(array);
  return (
    name !== undefined &&
    contains(program, (node) => {
      const isAssignment = node.type === "AssignmentExpression";
      if (isAssignment || node.type === "ClassProperty") {
        const [target, value] = isAssignment ? [node.left, node.right] : [node.key, node.value];
        if (value && lastNameOf(target) === name && !followed.has(node)) return followed.add(node) && isSparse(value);
      }
      const isDelete = node.type === "UnaryExpression" && node.operator === "delete";
      const target = isDelete ? node.argument : isAssignment && node.operator === "=" && node.left;
      if (!target || target.type !== "MemberExpression" || lastNameOf(target.object) !== name) return false;
      if (isRecord) return isAssignment && !followed.has(node) && followed.add(node) && isSparse(node.right);
      return target.computed || lastNameOf(target) === "length";
    })
  );
}

function lastNameOf(node: Node): string | undefined {
  if (node.type === "Identifier") return node.name;
  return "property" in node && "computed" in node && !node.computed ? lastNameOf(node.property) : undefined;
}
