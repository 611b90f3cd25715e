// Finds out what a function that a query calls, or is given, was declared as: quoted, the database's own, or plain.
import { SyntaxKind, type Node } from "typescript/ast";
import { SymbolFlags, type Type } from "typescript/async";
import { parseExpression, unwrap, type Expression } from "../../grammar/index.js";
import { toLambdaSite, type LambdaSite } from "../../compiler/tree/lambda.js";
import { sqlFunction } from "../../sql/sql-function.js";
import type { TypedFile } from "../typed/typed-file.js";

const MOST_SITES = 2000;
const sites = new Map<string, LambdaSite | string>();

/** A keystroke changes one function at most. */
export function siteOf(text: string): LambdaSite | string {
  if (sites.size >= MOST_SITES) sites.clear();
  if (!sites.has(text)) sites.set(text, toLambdaSite(text));
  return sites.get(text)!;
}

export type Origin =
  /** Its text is there to be read. */
  | { readonly kind: "written"; readonly node: Node; readonly isQuoted: boolean }
  | { readonly kind: "sql"; readonly fn: unknown }
  /** Such as a parameter, which may hold any of the others. */
  | { readonly kind: "unknown" }
  /** It is declared without its text, and not as quoted. */
  | { readonly kind: "declared" };

type Parts = Node &
  Partial<Record<"expression" | "right" | "initializer" | "name" | "body", Node>> & { arguments?: readonly Node[] };

const WRAPPERS = new Set([
  SyntaxKind.ParenthesizedExpression,
  SyntaxKind.AsExpression,
  SyntaxKind.SatisfiesExpression,
  SyntaxKind.NonNullExpression,
]);
const FUNCTIONS = new Set([SyntaxKind.ArrowFunction, SyntaxKind.FunctionExpression, SyntaxKind.FunctionDeclaration]);
const HOLDERS = new Set([
  SyntaxKind.VariableDeclaration,
  SyntaxKind.PropertyAssignment,
  SyntaxKind.PropertyDeclaration,
]);
const OPEN = new Set([
  SyntaxKind.Parameter,
  SyntaxKind.BindingElement,
  SyntaxKind.PropertySignature,
  SyntaxKind.PropertyDeclaration,
]);
const MOST_STEPS = 10;

export const textOf = (node: Node): string => node.getSourceFile().text.slice(node.getStart(), node.end);

/** The expression or the declaration that a value comes from, through constants, imports and holes. */
async function definitionOf(use: Node, { checker, project }: TypedFile): Promise<Parts> {
  let node: Parts = use;
  for (let step = 0; step < MOST_STEPS; step++) {
    while (WRAPPERS.has(node.kind) || (node.kind === SyntaxKind.BinaryExpression && textOf(node).startsWith("void 0,")))
      node = node.expression ?? node.right!;
    if (node.kind !== SyntaxKind.Identifier && node.kind !== SyntaxKind.PropertyAccessExpression) break;
    let symbol = await checker.getSymbolAtLocation(node.name ?? node);
    if (symbol && symbol.flags & SymbolFlags.Alias) symbol = await checker.getAliasedSymbol(symbol);
    const handle = symbol?.valueDeclaration;
    // The platform's declarations are large, and never hold a function's text.
    const declaration: Parts | undefined =
      handle && !/\/lib\.[\w.]+\.d\.ts$/.test(handle.path) ? await handle.resolve(project) : undefined;
    if (!declaration) break;
    node = (HOLDERS.has(declaration.kind) && declaration.initializer) || declaration;
  }
  return node;
}

/** `marks` are the names of the symbols that its type has as keys. */
export async function originOf(use: Node, type: Type, marks: readonly string[], typed: TypedFile): Promise<Origin> {
  const node = await definitionOf(use, typed);
  const isCall = node.kind === SyntaxKind.CallExpression;
  const calls = (name: string): boolean => isCall && textOf(node.expression!).split(".").at(-1) === name;
  if (marks.includes("native") || calls("sqlFunction")) return ofSqlFunction(isCall ? node.arguments! : []);
  if (calls("quote") && node.arguments![0]) {
    const inner = await definitionOf(node.arguments![0], typed);
    return inner.body && FUNCTIONS.has(inner.kind)
      ? { kind: "written", node: inner, isQuoted: true }
      : { kind: "unknown" };
  }
  if (marks.includes("quoted")) {
    // What a function that calls `quote` gives back still has the signature of the text.
    const [signature] = await type.getCallSignatures();
    const inner =
      signature?.declaration?.kind === SyntaxKind.ArrowFunction && (await signature.declaration.resolve(typed.project));
    return inner ? { kind: "written", node: inner, isQuoted: true } : { kind: "unknown" };
  }
  if (FUNCTIONS.has(node.kind) && node.body) return { kind: "written", node, isQuoted: false };
  const isOpen =
    OPEN.has(node.kind) || isCall || /^(?:Conditional|Binary|ElementAccess)Expression$/.test(SyntaxKind[node.kind]);
  return { kind: isOpen ? "unknown" : "declared" };
}

function ofSqlFunction(given: readonly Node[]): Origin {
  const values = given.map((node) => {
    // The grammar reads a template literal only with its backticks escaped.
    const { tree, errors } = parseExpression({ text: textOf(node).replace(/`|\$\{/g, "\\$&"), holes: [] });
    return errors.length === 0 ? constantOf(tree) : undefined;
  });
  try {
    return { kind: "sql", fn: sqlFunction(...(values as Parameters<typeof sqlFunction>)) };
  } catch {
    return { kind: "unknown" };
  }
}

function constantOf(written: Expression): unknown {
  const node = unwrap(written);
  if (node.kind === "Literal") return node.value;
  if (node.kind === "Template") return node.tag || node.expressions.length > 0 ? undefined : node.strings[0];
  if (node.kind !== "Object") return undefined;
  return Object.fromEntries(
    node.properties.map((it) =>
      it.kind === "Property" && it.key.kind === "Name" ? [it.key.name, constantOf(it.value)] : ["", undefined],
    ),
  );
}
