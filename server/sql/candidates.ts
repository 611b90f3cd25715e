// The calls in a file's ordinary code that may be a database's, as far as its text tells.
import type { CallExpression, Node, OptionalCallExpression } from "@babel/types";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { LAMBDA_METHODS } from "../../compiler/tree/lambda-methods.js";
import type { Files } from "../workspace/files.js";

/** The methods of a database query that have a part in its statement. */
export const CHAIN_METHODS: ReadonlySet<string> = new Set([
  ...LAMBDA_METHODS,
  ..."concat contains delete distinct except include index intersect over skip stream take toArray toSql union".split(
    " ",
  ),
]);
export const WRITE_METHODS: ReadonlySet<string> = new Set(
  "$refresh $submit $transaction delete insert update upsert".split(" "),
);

const callOf = (names: Iterable<string>): RegExp =>
  new RegExp(String.raw`\.\s*(?:${[...names].join("|").replaceAll("$", "\\$")})\s*[(<]`);
const CHAIN_CALL = callOf(CHAIN_METHODS);
const WRITE_CALL = callOf(WRITE_METHODS);

export const mayHoldChain = (text: string): boolean => CHAIN_CALL.test(text);
export const mayQuote = (text: string): boolean => /\bquote\s*[(<]/.test(text);
export const mayHoldWrite = (text: string): boolean => WRITE_CALL.test(text) || text.includes("$call");

/** Whether a file has chains or writes to be checked, even if it has no template. */
export function mayUseDatabase(path: string, { text }: SourceFile, files: Files): boolean {
  return (
    (mayHoldChain(text) || mayHoldWrite(text) || mayQuote(text)) &&
    (/\bSql(?:Query|Source)\b/.test(text) || files.reachesSql(path))
  );
}

export interface MethodCall {
  readonly call: CallExpression | OptionalCallExpression;
  readonly receiver: Node;
  readonly name: Node & { readonly name: string };
}

export function asMethodCall(node: Node): MethodCall | undefined {
  if (node.type !== "CallExpression" && node.type !== "OptionalCallExpression") return undefined;
  const { callee } = node;
  if (callee.type !== "MemberExpression" && callee.type !== "OptionalMemberExpression") return undefined;
  const { computed, object, property } = callee;
  return !computed && property.type === "Identifier" ? { call: node, receiver: object, name: property } : undefined;
}
