// The chains of methods on a database query in a file's ordinary code, each as one tree.
import type { CallExpression, Node } from "@babel/types";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { covers, sameSpan } from "../../compiler/source/spans.js";
import { spanOf, walkNodes } from "../../compiler/source/syntax-tree.js";
import type { Template } from "../../compiler/templates.js";
import { toSite } from "../../compiler/tree/to-site.js";
import type { Span } from "../../grammar/index.js";
import type { ExpressionNode } from "../../runtime/providers/index.js";
import type { TypedFile } from "../typed/typed-file.js";
import { asMethodCall, CHAIN_METHODS, mayHoldChain, mayQuote, type MethodCall } from "./candidates.js";
import { siteOf } from "./functions.js";

export interface Chain extends Span {
  /** In written order. */
  readonly calls: readonly MethodCall[];
}

interface Candidates {
  readonly calls: readonly MethodCall[];
  readonly quotes: readonly CallExpression[];
}

const isQuote = (name: Node): boolean => name.type === "Identifier" && name.name === "quote";

const candidates = new WeakMap<SourceFile, Candidates>();

/** The calls of methods that have the names of a database query's, outer ones first. */
export function candidatesIn(file: SourceFile): Candidates {
  if (!candidates.has(file)) {
    const calls: MethodCall[] = [];
    const quotes: CallExpression[] = [];
    const program = mayHoldChain(file.text) || mayQuote(file.text) ? file.parsed.program : undefined;
    const visit = (node: Node): void => {
      const call = asMethodCall(node);
      if (call && CHAIN_METHODS.has(call.name.name)) calls.push(call);
      else if (node.type === "CallExpression" && isQuote(call?.name ?? node.callee)) quotes.push(node);
    };
    if (program) walkNodes(program, visit);
    candidates.set(file, { calls, quotes });
  }
  return candidates.get(file)!;
}

const DECLARATIONS = /\/dist\/types\/(?:runtime\/providers|sql)\//;

/** Whether the method whose name is `name` is one that Linqua declares for databases. */
export async function isOfDatabase(name: Node, { checked, checker }: TypedFile): Promise<boolean> {
  const position = checked.toGenerated(name.start!);
  const symbol = position === undefined ? undefined : await checker.getSymbolAtPosition(checked.path, position);
  return symbol?.declarations.some(({ path }) => DECLARATIONS.test(path)) ?? false;
}

export function withoutTypes(node: Node): Node {
  const isWrapped = ["TSAsExpression", "TSSatisfiesExpression", "TSNonNullExpression"].includes(node.type);
  return isWrapped ? withoutTypes((node as { expression: Node }).expression) : node;
}

export const functionsOf = ({ call }: Pick<MethodCall, "call">): Node[] =>
  call.arguments.map(withoutTypes).filter(({ type }) => type.endsWith("FunctionExpression"));

/** One that stands in a function of another, or in a quoted function, is translated with that, and is not listed. */
export async function chainsIn(typed: TypedFile): Promise<Chain[]> {
  const { calls, quotes } = candidatesIn(typed.checked.source);
  const answers = await Promise.all(calls.map(({ name }) => isOfDatabase(name, typed)));
  const unclaimed = new Map(calls.filter((_, index) => answers[index]).map((it) => [it.call as Node, it]));
  const translated = [...quotes, ...[...unclaimed.values()].flatMap(functionsOf)].map(spanOf);
  const chains: Chain[] = [];
  for (const [node, last] of unclaimed) {
    const links: MethodCall[] = [];
    for (let link: MethodCall | undefined = last; link; link = unclaimed.get(withoutTypes(link.receiver))) {
      links.unshift(link);
      unclaimed.delete(link.call);
    }
    if (!translated.some((span) => covers(span, spanOf(node)))) chains.push({ ...spanOf(node), calls: links });
  }
  return chains;
}

/** A copy of a tree, whose spans count from `by` further back. */
function shiftedTree(node: ExpressionNode, by: number): ExpressionNode {
  return JSON.parse(JSON.stringify(node, (key, field) => (key === "start" || key === "end" ? field + by : field)));
}

/** At offsets of the file. A source that the tag would evaluate stays as written, since it may be a chain itself. */
export function treeOfTemplate({ query, holes, body }: Template): ExpressionNode {
  const { site } = toSite(query);
  const written = (_: string, field: ExpressionNode): unknown =>
    (field?.kind === "value" && site.sources[field.index - holes.length]) || field;
  return shiftedTree(JSON.parse(JSON.stringify(site.query, written)), body.start);
}

/** A value that is passed to a method. Unlike one that is called inside a function, it needs no `quote`. */
export const PASSED = -1;

/** At offsets of the file. What the program computes before the chain has it is one `value` node. */
export function treeOfChain({ calls }: Chain, file: SourceFile, templates: readonly Template[]): ExpressionNode {
  const valueOf = (written: Node, index = 0): ExpressionNode => {
    const node = withoutTypes(written);
    const span = spanOf(node);
    const template = templates.find((it) => sameSpan(it, span));
    if (template?.kind === "sql" && template.query.errors.length === 0) return treeOfTemplate(template);
    if (node.type.endsWith("FunctionExpression")) {
      const site = siteOf(file.slice(span));
      return typeof site === "string"
        ? { kind: "opaque", description: site, ...span }
        : shiftedTree(site.lambda, span.start);
    }
    const call = asMethodCall(node);
    if (!call || !file.slice(spanOf(call.receiver)).endsWith("$functions"))
      return { kind: "value", index, ...spanOf(written) };
    return { kind: "call", callee: valueOf(call.call.callee), arguments: argumentsOf(call), optional: false, ...span };
  };
  const argumentsOf = ({ call }: MethodCall): ExpressionNode[] => call.arguments.map((it) => valueOf(it, PASSED));
  return calls.reduce<ExpressionNode>((object, link) => {
    const key: ExpressionNode = { kind: "literal", value: link.name.name, ...spanOf(link.name) };
    const callee: ExpressionNode = { kind: "member", object, key, optional: false, ...spanOf(link.call.callee) };
    return { kind: "call", callee, arguments: argumentsOf(link), optional: false, ...spanOf(link.call) };
  }, valueOf(calls[0]!.receiver));
}
