// A full syntax tree of the code around queries, for the rare questions that tokens cannot answer.
import { parse, type ParserPlugin } from "@babel/parser";
import type { Node, Program } from "@babel/types";
import type { Span } from "../../grammar/index.js";
import type { Dialect } from "./dialect.js";
import { lastIndexWhere } from "./lines.js";

export type { Node as SourceNode } from "@babel/types";

export type ParsedSource =
  | { readonly program: Program; readonly fault?: undefined }
  | { readonly program?: undefined; readonly fault: { readonly message: string; readonly at: number } };

export function parseSource(text: string, dialect: Dialect): ParsedSource {
  const plugins: ParserPlugin[] = ["decorators", "decoratorAutoAccessors", "deferredImportEvaluation"];
  if (dialect.types) plugins.push("typescript");
  if (dialect.jsx) plugins.push("jsx");
  try {
    const { program, errors } = parse(text, { sourceType: "unambiguous", errorRecovery: true, plugins, ...LENIENT });
    const fault = errors?.find(({ reasonCode }) => MALFORMED.test(reasonCode));
    if (fault) throw fault;
    return { program };
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    const at = "pos" in error && typeof error.pos === "number" ? error.pos : 0;
    return { fault: { message: error.message.replace(/\.? \(\d+:\d+\)$/, "."), at } };
  }
}

/** Of what the parser recovers from, the rest is well-formed, such as a name declared twice, or is legacy TypeScript. */
const MALFORMED =
  /^(?:Missing(?:Semicolon|ClassName|ClosingTag)|Unexpected(?:Token|Keyword)|Unterminated|Invalid(?:Lhs|Digit|Number))/;
const LENIENT = { allowAwaitOutsideFunction: true, allowReturnOutsideFunction: true, attachComment: false } as const;

export function spanOf(node: Node): Span {
  return { start: node.start!, end: node.end! };
}

export function childNodes(node: Node): Node[] {
  const children: Node[] = [];
  for (const value of Object.values(node)) {
    if (!Array.isArray(value)) {
      if (typeof value?.type === "string") children.push(value);
    } else for (const item of value) if (typeof item?.type === "string") children.push(item);
  }
  return children;
}

/** Visits `root` and all below it, but for the children of nodes on which `visit` returns false. */
export function walkNodes(root: Node, visit: (node: Node, parent: Node | undefined) => boolean | void): void {
  const pending: (readonly [Node, Node | undefined])[] = [[root, undefined]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, parent] = next;
    if (visit(node, parent) !== false) for (const child of childNodes(node).reverse()) pending.push([child, node]);
  }
}

/** The nodes that cover `span`, outermost first. */
export function nodesAround(root: Node, span: Span): Node[] {
  const covers = (node: Node): boolean => node.start! <= span.start && span.end <= node.end!;
  const inner = (node: Node): Node | undefined => {
    // A file may have thousands of statements, and they stand in order.
    const statements: readonly Node[] = "body" in node && Array.isArray(node.body) ? node.body : [];
    const statement = statements[lastIndexWhere(statements, ({ start }) => start! <= span.start)];
    return statement && covers(statement) ? statement : childNodes(node).findLast(covers);
  };
  const path: Node[] = [];
  for (let node: Node | undefined = root; node; node = inner(node)) path.push(node);
  return path;
}

/** Where regular expressions and JSX elements start. */
export function literalStartsIn(program: Program): Set<number> {
  const starts = new Set<number>();
  walkNodes(program, ({ type, start }) => {
    if (type === "RegExpLiteral" || type === "JSXElement" || type === "JSXFragment") starts.add(start!);
  });
  return starts;
}
