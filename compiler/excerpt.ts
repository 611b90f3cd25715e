// A program that makes one query of a file: the declarations that it needs, and no other statement.
import type { Node, Program } from "@babel/types";
import { walk, type Span } from "../grammar/index.js";
import { copy, labelled, render, type Code } from "./code.js";
import { assignedVariables, declarationOf, declarationsIn, isFunction, variableNames } from "./source/lexical-scope.js";
import type { Declared } from "./source/lexical-scope.js";
import type { SourceFile } from "./source/source-file.js";
import { covers, shifted } from "./source/spans.js";
import { nodesAround, spanOf, walkNodes } from "./source/syntax-tree.js";
import type { Template } from "./templates.js";

/** A value that only a running program would have, such as a parameter's. */
export interface Unknown {
  readonly name: string;
  /** Its default or first value, as code. */
  readonly suggested?: string;
}

export interface Excerpt {
  /** It passes an async function that makes the query, in an array, to `globalThis[RECEIVER]`. */
  readonly text: string;
  /** Those that `values` lacks. The text cannot run until there are none. */
  readonly unknowns: readonly Unknown[];
  /** The clauses and declarations of the text, each after those inside it, and where they are in the file. */
  readonly places: readonly (Span & { readonly source: Span })[];
}

export const RECEIVER = "__linqua_run";

export interface ExcerptRequest {
  readonly file: SourceFile;
  readonly program: Program;
  readonly templates: readonly Template[];
  readonly target: Template;
  /** Code for each unknown, by name. It can use the file's top-level names. */
  readonly values: Readonly<Record<string, string>>;
}

interface Part {
  /** How many scopes deep it is declared. */
  readonly depth: number;
  readonly at: number;
  readonly code: Code<Span>;
}

export function excerptOf({ file, program, templates, target, values }: ExcerptRequest): Excerpt {
  const around = nodesAround(program, target);
  const assigned = assignedVariables(program);
  const parts: Part[] = [];
  const unknowns: Unknown[] = [];
  const seen = new Set<Node | "this">();
  let self = "undefined";

  function valueOf(unknown: Unknown): string {
    const value = Object.hasOwn(values, unknown.name) ? values[unknown.name] : undefined;
    if (value === undefined) unknowns.push(unknown);
    for (const [word] of value?.matchAll(/(?<![\p{ID_Continue}$.'"])[\p{ID_Start}$_][\p{ID_Continue}$]*/gu) ?? [])
      need(declarationsIn(program).find(({ name }) => name.name === word));
    return `(${value}\n)`;
  }

  function needAllUsedIn(node: Node): void {
    const span = spanOf(node);
    const inner = templates.filter((template) => covers(span, template));
    const uses = [
      ...variableNames(node).map(({ name, start }) => ({ name, at: start! })),
      ...inner.flatMap(({ query, start }) => query.scopes.outsideNames.map(({ name }) => ({ name, at: start }))),
    ];
    for (const { name, at } of uses) {
      const declared = declarationOf(program, name, at);
      if (declared && !covers(span, spanOf(declared.name))) need(declared);
    }
    if (!seen.has("this") && usesThis(node, inner)) {
      seen.add("this");
      self = valueOf({ name: "this" });
    }
  }

  function need(declared: Declared | undefined): void {
    if (!declared || seen.has(declared.name)) return;
    seen.add(declared.name);
    const { name, start } = declared.name;
    const depth = around.findLastIndex((scope) => declarationsIn(scope).some((it) => it.name === declared.name));
    const path = nodesAround(program, spanOf(declared.name));
    const declarator = path.findLast((node) => node.type === "VariableDeclarator" || isDeclaration(node));
    const statement = declarator?.type === "VariableDeclarator" ? path[path.indexOf(declarator) - 1] : declarator;
    if (statement && "declare" in statement && statement.declare) return;
    const isOfLoop = statement && path[path.indexOf(statement) - 1]?.type.startsWith("For");
    const first = declarator?.type === "VariableDeclarator" ? declarator.init : declarator;
    const isReassigned = (declared.kind === "let" || declared.kind === "var") && assigned.has(name);

    if (declared.kind === "parameter" || !declarator || !first || isOfLoop || isReassigned) {
      const holder = path.at(-2);
      const initial = holder?.type === "AssignmentPattern" ? holder.right : holder === declarator ? first : undefined;
      const value = valueOf({ name, suggested: initial ? file.slice(spanOf(initial)) : undefined });
      parts.push({ depth, at: start!, code: `let ${name} = ${value};` });
      return;
    }
    for (const node of withOverloads(declarator, name, around[depth]!)) {
      if (seen.has(node)) continue;
      seen.add(node);
      const keyword = statement?.type === "VariableDeclaration" ? `${statement.kind} ` : "";
      parts.push({ depth, at: node.start!, code: [keyword, placed(spanOf(node)), ";"] });
      if (node.type !== "ImportDeclaration") needAllUsedIn(node);
    }
  }

  const placed = (span: Span): Code<Span> => labelled(span, copy(span.start, span.end));

  needAllUsedIn(around.findLast((node) => node.type === "TaggedTemplateExpression" && covers(spanOf(node), target))!);
  parts.sort((a, b) => a.depth - b.depth || a.at - b.at);
  const inner = parts.filter(({ depth }) => depth > 0);
  const opens = inner.map(({ depth }, index) => depth !== inner[index - 1]?.depth);
  const code: Code<Span> = [
    parts.filter(({ depth }) => depth === 0).map((part) => [part.code, "\n"]),
    `globalThis.${RECEIVER}(async () => (async function () {\n`,
    inner.map((part, index) => [opens[index] ? "{\n" : "", part.code, "\n"]),
    ["return [", placed(target), "];\n", "}".repeat(opens.filter(Boolean).length)],
    `}).call(${self}));\n`,
  ];
  const { text, labels } = render(code, file.text);
  const places = labels.flatMap(({ label: source, start, end }) => {
    const clauses = templates
      .filter((template) => covers(source, template))
      .toReversed()
      .flatMap(({ query, body }) => query.tree.clauses.map((clause) => shifted(clause, body.start)));
    const inText = (span: Span): Span => shifted({ start: span.start, end: span.end }, start - source.start);
    return [...clauses.map((clause) => ({ ...inText(clause), source: clause })), { start, end, source }];
  });
  return { text, unknowns, places };
}

function isDeclaration({ type }: Node): boolean {
  return /^(?:Function|Class|Import|TSEnum|TSModule|TSImportEquals)Declaration$|^TSDeclareFunction$/.test(type);
}

/** Overloads, and the parts of an enum or a namespace, are statements of one name. */
function withOverloads(declaration: Node, name: string, scope: Node): Node[] {
  if (declaration.type === "VariableDeclarator" || declaration.type === "ImportDeclaration") return [declaration];
  const names = declarationsIn(scope).filter((it) => it.name.name === name);
  return names.flatMap((it) => nodesAround(scope, spanOf(it.name)).findLast(isDeclaration) ?? []);
}

/** Whether it uses the `this` of the code around it. */
function usesThis(root: Node, templates: readonly Template[]): boolean {
  let found = false;
  walkNodes(root, (node) => {
    const query = node.type === "TaggedTemplateExpression" && templates.find(({ end }) => end === node.end)?.query;
    if (query) walk(query.tree, (it) => void (found ||= it.kind === "Contextual" && it.word === "this"));
    found ||= node.type === "ThisExpression";
    return node.type !== "ClassBody" && (!isFunction(node) || node.type === "ArrowFunctionExpression");
  });
  return found;
}
