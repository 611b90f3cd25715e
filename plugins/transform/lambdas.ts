// Leaves on a function its tree, and a reader for each outside name, where a database query may be given it.
import type { Node } from "@babel/types";
import type { Replacement } from "../../compiler/code.js";
import type { ModuleHost } from "../../compiler/source/exports.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { spanOf, walkNodes } from "../../compiler/source/syntax-tree.js";
import { LAMBDA_METHODS } from "../../compiler/tree/lambda-methods.js";
import { ATTACHED, toLambdaSite } from "../../compiler/tree/lambda.js";
import { reachesSql } from "./sql-reach.js";

const QUOTE = /\bquote\b/;
const METHOD_CALL = new RegExp(String.raw`\.\s*(?:${[...LAMBDA_METHODS].join("|")})\s*(?:\?\.)?[(<]`);
const FUNCTION = /=>|\bfunction\b/;

const mayQuote = (text: string): boolean => QUOTE.test(text) && FUNCTION.test(text);
const mayChain = (text: string): boolean => METHOD_CALL.test(text) && FUNCTION.test(text);

/** A test that costs far less than `lambdaEdits`, which finds nothing where this is false. */
export function mayHoldLambda(text: string): boolean {
  return mayChain(text) || mayQuote(text);
}

/**
 * Insertions around functions, some of which may be in a template's holes. They add no line and need no import, so a
 * function whose text is sent elsewhere to run still works there. `written` is the file before its types were stripped.
 */
export function lambdaEdits(file: SourceFile, host: ModuleHost, written: SourceFile = file): Replacement<never>[] {
  const quotes = mayQuote(file.text) ? namesOfQuote(file) : new Set<string>();
  const hasChains = mayChain(file.text) && reachesSql(written, host);
  const program = quotes.size > 0 || hasChains ? file.parsed.program : undefined;
  if (!program) return [];
  const functions: Node[] = [];
  walkNodes(program, (node) => {
    if (node.type !== "CallExpression" && node.type !== "OptionalCallExpression") return;
    const { callee } = node;
    const member = "property" in callee && "computed" in callee && !callee.computed ? callee.property : undefined;
    const name = file.slice(spanOf(member ?? callee));
    if (quotes.has(name) || (hasChains && member && LAMBDA_METHODS.has(name)))
      functions.push(...node.arguments.flatMap(functionsIn));
  });
  return functions.flatMap((node) => attachment(node, file));
}

/** `quote` may come through any number of re-exports. A tree does no harm to a function that is given to another. */
function namesOfQuote(file: SourceFile): Set<string> {
  const aliases = file.links.aliases.filter(({ reference }) => reference.path.at(-1) === "quote");
  const isImported = aliases.length > 0 || /\.\s*quote\s*[(<]/.test(file.text) || file.text.includes("linqua");
  return new Set(isImported ? ["quote", ...aliases.map(({ name }) => name)] : []);
}

/** The functions, written in place, that an argument may come to. */
function functionsIn(argument: Node): Node[] {
  switch (argument.type) {
    case "ArrowFunctionExpression":
    case "FunctionExpression":
      return [argument];
    case "TSAsExpression":
    case "TSSatisfiesExpression":
    case "TSTypeAssertion":
      return functionsIn(argument.expression);
    case "ConditionalExpression":
      return [argument.consequent, argument.alternate].flatMap(functionsIn);
    case "LogicalExpression":
      return functionsIn(argument.right);
    default:
      return [];
  }
}

/** A function with no tree is left alone, and `treeOf` says why if it comes to that. */
function attachment(node: Node, file: SourceFile): Replacement<never>[] {
  const { start, end } = spanOf(node);
  const site = toLambdaSite(file.slice({ start, end }));
  if (typeof site === "string") return [];
  const json = JSON.stringify(JSON.stringify(site)).replace(
    /[\u2028\u2029]/g,
    (it) => `\\u${it.charCodeAt(0).toString(16)}`,
  );
  const value = [json, ...site.names.map((name) => `() => ${name}`)].join(", ");
  return [
    { start, end: start, code: "globalThis.Object.defineProperty(" },
    { start: end, end, code: `, globalThis.Symbol.for("${ATTACHED}"), { value: [${value}] })` },
  ];
}
