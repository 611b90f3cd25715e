import type { Node } from "@babel/types";
import { isFunction } from "../../compiler/source/lexical-scope.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { spanOf, walkNodes } from "../../compiler/source/syntax-tree.js";
import { asMethodCall, mayHoldWrite, WRITE_METHODS, type MethodCall } from "../sql/candidates.js";
import { isOfDatabase } from "../sql/chains.js";
import { fixOf, type Finding, type Warning } from "./warning.js";

type Parents = ReadonlyMap<Node, Node | undefined>;

export const unawaitedWrite: Warning = {
  code: "LQ5020",
  name: "unawaited-write",
  severity: "warning",
  async find({ file, usesDatabase, withTypes }) {
    const program = usesDatabase && mayHoldWrite(file.text) ? file.parsed.program : undefined;
    const parents = new Map<Node, Node | undefined>();
    if (program) walkNodes(program, (node, parent) => void parents.set(node, parent));
    const routinesOf = ({ receiver }: MethodCall): boolean => /(?:^|\.)\$call$/.test(file.slice(spanOf(receiver)));
    const dropped = [...parents.keys()]
      .flatMap((node) => asMethodCall(node) ?? [])
      .filter((it) => (WRITE_METHODS.has(it.name.name) || routinesOf(it)) && isDropped(it.call, parents, file));
    if (dropped.length === 0) return [];
    const answers = await withTypes((typed) =>
      Promise.all(dropped.map((it) => routinesOf(it) || isOfDatabase(it.name, typed))),
    );
    return dropped.filter((_, index) => answers[index]).map((it) => findingOf(it, parents, file));
  },
};

function findingOf({ call, name }: MethodCall, parents: Parents, file: SourceFile): Finding {
  const around = functionAround(call, parents);
  const isInLoop = around !== undefined && isCallback(around, parents, "forEach", "map");
  const mayAwait = !isInLoop && (around ? "async" in around && around.async : !/\.c[jt]s$/.test(file.path));
  return {
    ...spanOf(name),
    message: `This '${name.name}' is never awaited, so the code after it does not wait for it, and cannot catch its failure.`,
    hint: isInLoop
      ? "Await it in a 'for … of' loop."
      : "Write 'await' before it. To let it run unwatched, write 'void'.",
    fix: () =>
      mayAwait ? fixOf("Add 'await'", [{ start: call.start!, end: call.start!, text: "await " }]) : undefined,
  };
}

function functionAround(node: Node, parents: Parents): Node | undefined {
  let around = parents.get(node);
  while (around && !isFunction(around)) around = parents.get(around);
  return around;
}

function isCallback(fn: Node, parents: Parents, ...methods: string[]): boolean {
  return methods.includes(asMethodCall(parents.get(fn)!)?.name.name ?? "");
}

/** Whether nothing can ever wait for a promise. */
function isDropped(node: Node, parents: Parents, file: SourceFile): boolean {
  const parent = parents.get(node)!;
  switch (parent.type) {
    case "ExpressionStatement":
      return true;
    case "LogicalExpression":
      return parent.right === node && isDropped(parent, parents, file);
    case "ConditionalExpression":
      return parent.test !== node && isDropped(parent, parents, file);
    case "SequenceExpression":
      return parent.expressions.at(-1) !== node || isDropped(parent, parents, file);
    case "VariableDeclarator": {
      const { id } = parent;
      const isExported = parents.get(parents.get(parent)!)?.type === "ExportNamedDeclaration";
      return (
        id.type === "Identifier" &&
        !isExported &&
        file.text.split(new RegExp(`(?<![\\w$.])${id.name.replaceAll("$", "\\$")}(?![\\w$])`)).length === 2
      );
    }
    case "ArrowFunctionExpression":
    case "AwaitExpression":
    case "ReturnStatement": {
      // Then it is as much awaited as the function's own result is.
      const fn = functionAround(node, parents);
      if (!fn || !isCallback(fn, parents, "forEach", "map")) return false;
      const loop = parents.get(fn)!;
      const user = parents.get(loop)!;
      const isUnused = (user.type === "AwaitExpression" ? parents.get(user)! : user).type === "ExpressionStatement";
      // An asynchronous query awaits its function, and is itself awaited.
      return isCallback(fn, parents, "map") ? isUnused : user.type === "ExpressionStatement";
    }
    default:
      return false;
  }
}
