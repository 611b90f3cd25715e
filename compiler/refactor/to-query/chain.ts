// Finds the calls of a method chain that query syntax has clauses for.
import type { CallExpression, Node, Program } from "@babel/types";
import type { Span } from "../../../grammar/index.js";
import { originOf, type ModuleHost } from "../../source/exports.js";
import { readReference, type Reference } from "../../source/references.js";
import type { SourceFile } from "../../source/source-file.js";
import { lastIndexWhere } from "../../source/lines.js";
import { nodesAround } from "../../source/syntax-tree.js";

export const ORDERINGS = ["orderBy", "orderByDescending", "thenBy", "thenByDescending"];
/** They take no function, and may follow a `select`. */
export const SLICES = ["skip", "take", "distinct"];
/** They take a function of the row, and hand on some of the rows as they are. */
export const FILTERS = ["where", "skipWhile", "takeWhile", "distinctBy"];
const OPERATORS = [
  "select",
  "selectMany",
  "join",
  "leftJoin",
  "groupJoin",
  "groupBy",
  ...FILTERS,
  ...ORDERINGS,
  ...SLICES,
];
const ARRAY_METHODS = new Map([
  ["filter", "where"],
  ["map", "select"],
  ["flatMap", "selectMany"],
]);

export interface Step {
  /** Linqua's name for it, on an array too. */
  readonly method: string;
  readonly call: CallExpression;
}

/** Calls in a row that all have clauses. What comes before them is their receiver. */
export interface Run {
  readonly onArray: boolean;
  readonly receiver: Node;
  readonly steps: readonly Step[];
  /** The last call, which spans the whole run. */
  readonly node: CallExpression;
}

/** A call of Linqua's `from` or `fromAsync`. */
export interface Start {
  readonly isAsync: boolean;
  readonly source: Node;
  readonly callee: Span & { readonly reference: Reference };
}

/** A test that saves parsing the file. */
export function mayHoldChain({ text }: SourceFile): boolean {
  return new RegExp(`\\.\\s*(?:${[...OPERATORS, ...ARRAY_METHODS.keys()].join("|")})\\(`).test(text);
}

/** The runs that a selection speaks of, innermost first. On a later call, such as `reverse`, that is the run before it. */
export function runsAt(program: Program, selection: Span): Run[] {
  const path = nodesAround(program, selection);
  const around = path.flatMap((node, depth) => {
    const run = runEndingAt(node);
    const next = path[depth - 2] && receiverOf(path[depth - 2]!) === node ? runEndingAt(path[depth - 2]!) : undefined;
    return run && next?.onArray !== run.onArray ? run : [];
  });
  if (around.length > 0) return around.reverse();
  for (let node = path.findLast(({ type }) => type === "CallExpression"); node; node = receiverOf(node)) {
    const run = runEndingAt(node);
    if (run) return [run];
  }
  return [];
}

export function runEndingAt(node: Node): Run | undefined {
  if (node.type !== "CallExpression") return undefined;
  const onArray = ARRAY_METHODS.has(methodOf(node) ?? "");
  const steps: Step[] = [];
  let receiver: Node = node;
  while (receiver.type === "CallExpression") {
    const name = methodOf(receiver) ?? "";
    const method = onArray ? ARRAY_METHODS.get(name) : OPERATORS.find((it) => it === name);
    // An array's `join` makes a string.
    if (!method || (method === "join" && receiver.arguments.length < 2)) break;
    steps.unshift({ method, call: receiver });
    receiver = receiverOf(receiver)!;
  }
  // Much else has a `skip` or a `take`, and a query that only pages is no clearer than its chain.
  return steps.some(({ method }) => !SLICES.includes(method)) ? { onArray, receiver, steps, node } : undefined;
}

export function methodOf(node: Node): string | undefined {
  const callee = node.type === "CallExpression" ? node.callee : undefined;
  if (callee?.type !== "MemberExpression" || callee.computed) return undefined;
  return callee.property.type === "Identifier" ? callee.property.name : undefined;
}

export function receiverOf(node: Node): Node | undefined {
  return node.type === "CallExpression" && node.callee.type === "MemberExpression" ? node.callee.object : undefined;
}

export function startOf({ receiver, onArray }: Run, file: SourceFile, host: ModuleHost): Start | undefined {
  if (onArray || receiver.type !== "CallExpression" || receiver.typeParameters) return undefined;
  const { callee, arguments: args } = receiver;
  const { tokens } = file.scanned;
  const read = readReference(
    tokens,
    lastIndexWhere(tokens, ({ start }) => start <= callee.start!),
  );
  if (!read || tokens[read.next - 1]!.end !== callee.end || args.length !== 1 || args[0]!.type === "SpreadElement")
    return undefined;
  const origin = originOf(read.reference, file, host);
  const name = origin?.kind === "package" && origin.path.join(".");
  if (name !== "from" && name !== "fromAsync") return undefined;
  const { reference } = read;
  return {
    isAsync: name === "fromAsync",
    source: args[0]!,
    callee: { start: callee.start!, end: callee.end, reference },
  };
}
