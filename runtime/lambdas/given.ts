// Functions that are made from a tree, and so have no text of their own to read it from.
import type { LambdaNode } from "../../compiler/tree/lambda.js";
import type { QueryTree, TreeNode } from "../providers/tree.js";
import { namesOf } from "../providers/walk.js";

/** What `treeOf` gives. Like a `QueryTree`, it can be passed to `evaluateNode`. */
export interface LambdaTree extends Pick<QueryTree, "values" | "outside" | "text"> {
  /** The same frozen object for every closure of one function, so a provider can key a cache by it. */
  readonly lambda: LambdaNode;
}

const GIVEN = Symbol.for("linqua.lambda.tree");

/** Has `treeOf(fn)` give what `make` returns. */
export function withTree<Fn extends object>(fn: Fn, make: () => LambdaTree): Fn {
  return Object.defineProperty(fn, GIVEN, { value: make });
}

export function givenTree(fn: object): LambdaTree | undefined {
  return (fn as { [GIVEN]?: () => LambdaTree })[GIVEN]?.();
}

const detached = new WeakMap<LambdaNode, LambdaNode>();

/** The tree of a lambda inside `tree`. To it, the variables around it are outside names. */
export function innerTree(
  node: LambdaNode,
  { values, outside, text }: Omit<LambdaTree, "lambda">,
  variables: Readonly<Record<string, unknown>>,
): LambdaTree {
  if (!detached.has(node)) detached.set(node, withoutFreeVariables(node, []));
  const readers = Object.fromEntries(Object.keys(variables).map((name) => [name, () => variables[name]]));
  return { lambda: detached.get(node)!, values, outside: { ...outside, ...readers }, text };
}

function withoutFreeVariables<Part>(part: Part, declared: readonly string[]): Part {
  if (typeof part !== "object" || part === null) return part;
  if (Array.isArray(part)) return Object.freeze(part.map((item) => withoutFreeVariables(item, declared))) as Part;
  const node = part as unknown as TreeNode;
  const inner = node.kind === "lambda" ? [...declared, ...node.parameters.flatMap(namesOf)] : declared;
  const fields = Object.entries(node).map(([key, field]) => [key, withoutFreeVariables(field, inner)]);
  const isFree = node.kind === "variable" && !declared.includes(node.name);
  return Object.freeze({ ...Object.fromEntries(fields), ...(isFree && { kind: "outside" }) });
}
