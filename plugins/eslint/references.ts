// Adds a query's uses of outside names to ESLint's scopes. Merely marking a variable as used would not stop
// `prefer-const` or `consistent-type-imports` from making a fix that breaks the query.
import type { Template } from "../../compiler/templates.js";
import { unwrap, walk, type AnalyzedQuery, type Node, type Span } from "../../grammar/index.js";
import type { Scope, SourceCode, Variable } from "./context.js";

interface Use extends Span {
  readonly name: string;
  readonly role: "read" | "write" | "type";
}

export function addReferences({ body, query }: Template, sourceCode: SourceCode): void {
  const literal = sourceCode.getNodeByRangeIndex(body.start - 1);
  if (!literal) return;
  const scope = sourceCode.getScope(literal);
  // A clause runs later, as a function would.
  const from = Object.create(scope, { type: { value: "function" }, upper: { value: scope } });
  Object.defineProperty(from, "variableScope", { value: from });

  for (const { name, role, ...span } of usesIn(query)) {
    const variable = variableIn(scope, name);
    if (!variable) continue;
    const range = [body.start + span.start, body.start + span.end];
    const [start, end] = range.map((offset) => sourceCode.getLocFromIndex(offset));
    const writes = role === "write";
    variable.eslintUsed = true;
    variable.references.push({
      identifier: { type: "Identifier", name, range, loc: { start, end }, parent: literal },
      from,
      resolved: variable,
      isTypeReference: role === "type",
      isValueReference: role !== "type",
      isRead: () => true,
      isReadOnly: () => !writes,
      isReadWrite: () => writes,
      isWrite: () => writes,
      isWriteOnly: () => false,
    });
  }
}

function variableIn(scope: Scope | null, name: string): Variable | undefined {
  return scope ? (scope.set.get(name) ?? variableIn(scope.upper, name)) : undefined;
}

/** In a type: a string, a comment or a name that is a member, a key or after `typeof`; or else the name of a type. */
const TYPE_WORD =
  /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\/\/.*|\/\*[^]*?\*\/|(?:(?<!\.)\.|\btypeof\b)\s*[\p{ID_Continue}$]+|(?<=[{;,([]\s*)[\p{ID_Continue}$]+\s*\??:|([\p{ID_Start}$_][\p{ID_Continue}$]*)/gu;

function usesIn({ tree, scopes, source }: AnalyzedQuery): Use[] {
  const assigned = new Set<Node>();
  const types: Use[] = [];
  walk(tree, (node) => {
    if (node.kind === "Update") assigned.add(unwrap(node.operand));
    if (node.kind === "Assignment") for (const target of targetsIn(node.target)) assigned.add(target);
    if (node.kind !== "Type") return;
    for (const name of node.variables) if (!scopes.variableOf.has(name)) types.push({ ...name, role: "type" });
    for (const { 1: name, index } of source.text.slice(node.start, node.end).matchAll(TYPE_WORD))
      if (name) types.push({ name, role: "type", start: node.start + index, end: node.start + index + name.length });
  });
  return [...scopes.outsideNames.map((use): Use => ({ ...use, role: assigned.has(use) ? "write" : "read" })), ...types];
}

/** What an assignment assigns to, through any destructuring. */
function targetsIn(target: Node): Node[] {
  const targets: Node[] = [];
  walk(target, (node) => {
    targets.push(node);
    return node.kind !== "Member" && node.kind !== "Index";
  });
  return targets;
}
