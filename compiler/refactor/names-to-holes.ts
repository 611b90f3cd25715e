// Passes a query's bare names through holes, so that it runs without a build step.
import {
  walk,
  type Call,
  type Contextual,
  type Edit,
  type Expression,
  type Identifier,
  type Node,
  type Span,
} from "../../grammar/index.js";
import { toMethodChain } from "../chain/translate.js";
import type { ModuleHost } from "../source/exports.js";
import type { SourceFile } from "../source/source-file.js";
import type { Template } from "../templates.js";
import { inFile, isPlainHole, readQuery, textOf } from "./edit-query.js";
import { applyEdits } from "../code.js";
import { isTagGlobal, OutsideValues } from "./outside-values.js";

export type BareName = Identifier | Contextual;

export interface FileWithQueries {
  readonly file: SourceFile;
  readonly host: ModuleHost;
  readonly templates: readonly Template[];
}

export const spellingOf = (use: BareName): string => (use.kind === "Identifier" ? use.name : use.word);

/** The uses of outside names that only a build step can reach, in written order. */
export function bareNamesOf(template: Template, around: FileWithQueries): BareName[] {
  const { outsideNames, outsideContext } = template.query.scopes;
  const isGlobal = ({ name }: Identifier): boolean =>
    isTagGlobal(name) &&
    (!mayBeDeclared(name, around.file) || (valuesAround(around)?.isGlobal(name, template) ?? true));
  return [...outsideNames.filter((use) => !isGlobal(use)), ...outsideContext].sort((a, b) => a.start - b.start);
}

/** Saves parsing the file for each `Math` and `undefined`. */
function mayBeDeclared(name: string, { scanned: { tokens } }: SourceFile): boolean {
  const isUse = (index: number): boolean =>
    tokens[index + 1]?.text === "." ||
    [".", "new", "=", "===", "!==", "|", "return"].includes(tokens[index - 1]?.text ?? "");
  return tokens.some(({ kind, text }, index) => kind === "word" && text === name && !isUse(index));
}

const knownValues = new WeakMap<FileWithQueries, OutsideValues>();

/** Undefined while the file does not parse. */
export function valuesAround(around: FileWithQueries): OutsideValues | undefined {
  const { file, host, templates } = around;
  const { program } = file.parsed;
  if (program && !knownValues.has(around)) knownValues.set(around, new OutsideValues(file, program, host, templates));
  return knownValues.get(around);
}

/**
 * Edits of the file that turn into holes those of `uses` that would mean the same there. With `viaFunction`, a variable
 * that may change is passed too, as a function that reads it.
 */
export function namesToHoles(
  uses: readonly BareName[],
  template: Template,
  around: FileWithQueries,
  viaFunction = false,
): Edit[] {
  const { query, kind } = template;
  const values = uses.length > 0 && query.errors.length === 0 && valuesAround(around);
  if (!values) return [];
  const parents = new Map<Node, Node | undefined>();
  walk(query.tree, (node, parent) => void parents.set(node, parent));
  const eager = eagerPaths(template);

  const canBeCall = viaFunction && (kind === "sync" || kind === "async");

  const edits = uses.flatMap((use): Edit | [] => {
    const name = spellingOf(use);
    const parent = parents.get(use)!;
    const hole = ({ start, end }: Span, text: string): Edit => ({ start, end, text });
    if (name === "import" || name === "super") return [];
    // A constant enum is gone at run time, but its members are values.
    if (values.isConstEnum(name, template))
      return parent.kind === "Member" ? hole(parent, `\${${textOf(query, parent)}}`) : [];
    const path = eager.get(use);
    if (path) return hole(path, `\${${textOf(query, path)}}`);
    const isReady = name !== "this" || values.hasThis(template);

    // A private member can be named only in its class, and TypeScript must see it named there.
    const isPrivate = parent.kind === "Member" && values.isPrivate(parent.name.name, name, template);
    if (isPrivate && canBeCall && onlyNeedsValue(parent, parents) && !isTag(parent, parents)) {
      const member = textOf(query, parent);
      const call = callOf(parent, parents);
      return call?.optional ? [] : hole(parent, `\${() => ${call ? `${member}.bind(${name})` : member}}()`);
    }
    if (parent.kind === "Member" && parent.name.name.startsWith("#")) return [];

    const key = parent.kind === "Property" && parent.form === "shorthand" ? `${name}: ` : "";
    const isUsedAsApi = parent.kind === "Member" || ("callee" in parent && parent.callee === use);
    const isContextual = use.kind === "Contextual" || name === "arguments";
    if (isContextual ? isReady : values.isSteady({ name, at: template, isUsedAsApi }))
      return hole(use, `${key}\${${name}}`);
    return canBeCall && onlyNeedsValue(use, parents) ? hole(use, `${key}\${() => ${name}}()`) : [];
  });
  return edits.length > 0 && readQuery(applyEdits(query.source.text, edits), kind, around.file)
    ? inFile(edits, template)
    : [];
}

/** The call that a member is the function of, and so gives a `this`. */
function callOf(member: Node, parents: ReadonlyMap<Node, Node | undefined>): Call | undefined {
  const parent = parents.get(member)!;
  if (parent.kind === "Parenthesized" || parent.kind === "Typed") return callOf(parent, parents);
  return parent.kind === "Call" && parent.callee === member ? parent : undefined;
}

function isTag(member: Node, parents: ReadonlyMap<Node, Node | undefined>): boolean {
  const parent = parents.get(member)!;
  return parent.kind === "Template" && parent.tag === member;
}

/** False where a name is assigned to, follows `new`, or may be undeclared after `typeof`. */
function onlyNeedsValue(use: Node, parents: ReadonlyMap<Node, Node | undefined>): boolean {
  for (let node = use, parent = parents.get(node); parent; parent = parents.get((node = parent))) {
    if (parent.kind === "Assignment") return parent.target !== node;
    if (parent.kind === "New") return parent.callee !== node;
    if (parent.kind === "Update" || (parent.kind === "Statement" && parent.word === "for")) return false;
    if (parent.kind === "Unary") return (parent.operator !== "typeof" && parent.operator !== "delete") || node !== use;
  }
  return true;
}

/** The sources such as `db.orders` that are evaluated as the query is made, by the name that each starts with. */
function eagerPaths({ query, kind }: Template): Map<Node, Expression> {
  const paths = new Map<Node, Expression>();
  const { holes } = query.source;
  if (kind === "sql" || kind === "tree" || !holes.every((hole) => isPlainHole(textOf(query, hole)))) return paths;
  const { source, calls } = toMethodChain(query.tree, query);
  const later = calls.flatMap((call) => call.arguments.flatMap((it) => (it.kind === "lambda" ? [] : it.expression)));
  for (const value of [source, ...later]) {
    let root = value;
    while (root.kind === "Member") root = root.object;
    if (root.kind === "Identifier" || root.kind === "Contextual") paths.set(root, value);
    else if (!["Hole", "Function", "Literal"].includes(root.kind)) break;
  }
  return paths;
}
