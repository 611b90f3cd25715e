import type { BindingNode, ExpressionNode, TreeNode } from "./tree.js";

/** The nodes directly below `node`. */
export function childNodes(node: TreeNode): TreeNode[] {
  const isNode = (field: unknown): field is TreeNode => typeof field === "object" && field !== null;
  return Object.values(node).flat().filter(isNode);
}

/** `root` and every node below it. It does not recurse, since `a + b + c + …` is as deep as it is long. */
export function allNodes(root: TreeNode): TreeNode[] {
  const nodes = [root];
  for (const node of nodes) for (const child of childNodes(node)) nodes.push(child);
  return nodes;
}

export function namesOf(binding: BindingNode): string[] {
  if (binding.kind === "name") return [binding.name];
  return [...binding.parts.flatMap((part) => namesOf(part.binding)), ...(binding.rest ? namesOf(binding.rest) : [])];
}

/** Whether `evaluateNode` can give an expression's value: it holds no range variable, query or opaque node. */
export function isEvaluable(expression: ExpressionNode): boolean {
  const pending: (readonly [TreeNode, readonly string[]])[] = [[expression, []]];
  for (const [node, parameters] of pending) {
    if (node.kind === "query" || node.kind === "opaque") return false;
    if (node.kind === "variable" && !parameters.includes(node.name)) return false;
    const inner = node.kind === "lambda" ? [...parameters, ...node.parameters.flatMap(namesOf)] : parameters;
    for (const child of childNodes(node)) pending.push([child, inner]);
  }
  return true;
}
