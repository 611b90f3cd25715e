// Gives the value of a part of a tree by walking it, so it also works where `eval` is forbidden.
import { innerTree, withTree } from "../lambdas/given.js";
import type { BindingNode, ExpressionNode, QueryTree, SpreadNode } from "./tree.js";

type Captured = Pick<QueryTree, "values" | "outside" | "text">;
type Variables = Record<string, unknown>;

/** What the rest of an optional chain sees once a `?.` has met nothing. */
const SKIPPED = Symbol();

const BINARY: Readonly<Record<string, (left: any, right: any) => unknown>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => a >>> b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "===": (a, b) => a === b,
  "!==": (a, b) => a !== b,
  // oxlint-disable-next-line eqeqeq -- the query asked for loose equality
  "==": (a, b) => a == b,
  // oxlint-disable-next-line eqeqeq -- the query asked for loose equality
  "!=": (a, b) => a != b,
  in: (a, b) => a in b,
  instanceof: (a, b) => a instanceof b,
  ",": (_, b) => b,
};

const UNARY: Readonly<Record<string, (operand: any) => unknown>> = {
  "!": (a) => !a,
  "~": (a) => ~a,
  "+": (a) => +a,
  "-": (a) => -a,
  typeof: (a) => typeof a,
  void: () => undefined,
};

/**
 * The value of an expression of `tree`, given the values of any range variables in it. Throws on a nested query or
 * an opaque node.
 *
 * @example
 * const tree = linq.tree`from n in ${[1]} where n > ${20} + 1 select n`;
 * evaluateNode(condition.right, tree); // 21
 */
export function evaluateNode(expression: ExpressionNode, tree: Captured, variables: Variables = {}): unknown {
  const valueOf = (node: ExpressionNode): any => {
    const value = link(node);
    return value === SKIPPED ? undefined : value;
  };
  const listOf = (nodes: readonly (ExpressionNode | SpreadNode)[]): unknown[] =>
    nodes.flatMap((node) => (node.kind === "spread" ? [...valueOf(node.operand)] : [valueOf(node)]));
  const read = (object: any, node: ExpressionNode & { kind: "member" }): unknown =>
    object === SKIPPED || (node.optional && object == null) ? SKIPPED : object[valueOf(node.key)];

  function link(node: ExpressionNode): unknown {
    switch (node.kind) {
      case "literal":
        return node.value;
      case "bigint":
        return BigInt(node.digits);
      case "regexp":
        return new RegExp(node.pattern, node.flags);
      case "template":
        return String.raw({ raw: node.strings }, ...node.expressions.map(valueOf));
      case "value":
        return tree.values[node.index];
      case "outside":
        return tree.outside[node.name]!();
      case "variable":
        if (!Object.hasOwn(variables, node.name)) throw new ReferenceError(`No value was given for '${node.name}'.`);
        return variables[node.name];
      case "array":
        return listOf(node.elements);
      case "object":
        return node.properties.reduce(
          (object, part) =>
            part.kind === "spread"
              ? { ...object, ...valueOf(part.operand) }
              : { ...object, [valueOf(part.key)]: valueOf(part.value) },
          {},
        );
      case "member":
        return read(link(node.object), node);
      case "call": {
        const { callee } = node;
        const receiver = callee.kind === "member" ? link(callee.object) : undefined;
        const target = callee.kind === "member" ? read(receiver, callee) : link(callee);
        if (target === SKIPPED || (node.optional && target == null)) return SKIPPED;
        if (typeof target !== "function") {
          throw new TypeError(`${tree.text.slice(callee.start, callee.end)} is not a function`);
        }
        return Reflect.apply(target, receiver, listOf(node.arguments));
      }
      case "new":
        return Reflect.construct(valueOf(node.callee), listOf(node.arguments));
      case "unary":
        return UNARY[node.operator]!(valueOf(node.operand));
      case "binary":
        if (node.operator === "&&") return valueOf(node.left) && valueOf(node.right);
        if (node.operator === "||") return valueOf(node.left) || valueOf(node.right);
        if (node.operator === "??") return valueOf(node.left) ?? valueOf(node.right);
        return BINARY[node.operator]!(valueOf(node.left), valueOf(node.right));
      case "conditional":
        return valueOf(valueOf(node.condition) ? node.whenTrue : node.whenFalse);
      case "lambda":
        return withTree(
          (...given: unknown[]) => {
            const inner: Variables = Object.assign(Object.create(null), variables);
            node.parameters.forEach((parameter, index) => bind(parameter, given[index], tree, inner));
            return evaluateNode(node.body, tree, inner);
          },
          () => innerTree(node, tree, variables),
        );
      case "query":
      case "opaque":
        throw new TypeError(`A tree cannot evaluate ${node.kind === "query" ? "a nested query" : node.description}.`);
    }
  }
  return valueOf(expression);
}

function bind(binding: BindingNode, value: any, tree: Captured, variables: Variables): void {
  if (binding.kind === "name") {
    variables[binding.name] = value;
    return;
  }
  const whole = binding.kind === "arrayPattern" ? [...value] : value;
  const rest = binding.kind === "arrayPattern" ? whole.slice(binding.length) : binding.rest && { ...whole };
  for (const { key, binding: inner, fallback } of binding.parts) {
    const name = evaluateNode(key, tree, variables) as PropertyKey;
    const part = whole[name];
    bind(inner, part === undefined && fallback ? evaluateNode(fallback, tree, variables) : part, tree, variables);
    if (binding.kind === "objectPattern") delete rest?.[name];
  }
  if (binding.rest) bind(binding.rest, rest, tree, variables);
}
