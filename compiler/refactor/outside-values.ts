// A bare name is read whenever its clause runs, and a hole once, when the query is made. This is where the two agree.
import type { Node as SourceNode, Program } from "@babel/types";
import { walk, type Expression, type Span } from "../../grammar/index.js";
import { assignedNames } from "../../grammar/local-names.js";
import { GLOBALS } from "../../runtime/tag/analyze.js";
import { isInstalled } from "../modules/paths.js";
import { originOf, type ModuleHost } from "../source/exports.js";
import { assignedVariables, declarationOf, isFunction, patternNames, type Declared } from "../source/lexical-scope.js";
import type { SourceFile } from "../source/source-file.js";
import { nodesAround, spanOf } from "../source/syntax-tree.js";
import type { Template } from "../templates.js";
import { StartOrder } from "./start-order.js";
import { contains } from "./to-query/lambdas.js";

export interface NameUse {
  readonly name: string;
  /** The query that has it. */
  readonly at: Span;
  /** Whether it is called, or a member of it is read. */
  readonly isUsedAsApi: boolean;
}

/** Whether the run-time tag takes a bare name for a global. */
export function isTagGlobal(name: string): boolean {
  return GLOBALS.has(name);
}

const assignedIn = new WeakMap<Program, ReadonlySet<string>>();

/** The names that a file's code assigns to. Actions ask each time that the cursor moves. */
function assignedInCode(program: Program): ReadonlySet<string> {
  if (!assignedIn.has(program)) assignedIn.set(program, assignedVariables(program));
  return assignedIn.get(program)!;
}

/** The names that a file assigns to, in its queries too. */
export function assignedInFile(file: SourceFile, program: Program, templates: readonly Template[]): Set<string> {
  const assigned = new Set([...assignedInCode(program), ...(file.blocks ? changedByFramework(file, program) : [])]);
  for (const { query } of templates) {
    walk(query.tree, (node) => {
      const [first] = node.kind === "Block" ? node.statements : [];
      const isLoop = first && query.source.text.startsWith("for", node.start);
      const target = node.kind === "Assignment" ? node.target : node.kind === "Update" ? node.operand : isLoop && first;
      if (target) for (const { name } of assignedNames(target as Expression)) assigned.add(name);
    });
  }
  return assigned;
}

/** Markup may assign to any `let` of a component, and its compiler makes props, runes and stores follow their sources. */
function changedByFramework(file: SourceFile, program: Program): string[] {
  const declared = program.body.flatMap((statement) => {
    const inner = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (inner?.type !== "VariableDeclaration") return [];
    const isLive = (value: SourceNode): boolean => /^(?:\$|defineProps\b)/.test(file.slice(spanOf(value)));
    const changing = inner.declarations.filter(({ init }) => inner.kind !== "const" || (init && isLive(init)));
    return changing.flatMap(({ id }) => patternNames(id).map(({ name }) => name));
  });
  return [...declared, ...(file.text.match(/\$[\w$]+/g) ?? [])];
}

const isAmbient = (node: SourceNode): boolean => "declare" in node && node.declare === true;
const hasParameters = (node: SourceNode): boolean => isFunction(node) || node.type === "CatchClause";

export class OutsideValues {
  private readonly assigned: Set<string>;
  private readonly order: StartOrder;

  constructor(
    private readonly file: SourceFile,
    private readonly program: Program,
    private readonly host: ModuleHost,
    templates: readonly Template[],
  ) {
    this.assigned = assignedInFile(file, program, templates);
    this.order = new StartOrder(file, program, host, templates);
  }

  /** Whether the name works bare without a build step. */
  isGlobal(name: string, at: Span): boolean {
    return isTagGlobal(name) && !declarationOf(this.program, name, at.start);
  }

  /** Whether it names something that is gone at run time, and so cannot be passed as a value. */
  isConstEnum(name: string, at: Span): boolean {
    const declared = declarationOf(this.program, name, at.start);
    const holder = declared && this.pathTo(declared).at(-2);
    return holder?.type === "TSEnumDeclaration" && holder.const === true;
  }

  /** Whether the name is sure to have its value by the time that the query is made. */
  isReady(name: string, at: Span): boolean {
    const declared = declarationOf(this.program, name, at.start);
    if (!declared) return isTagGlobal(name) || !this.mayBeAbsent(name, at);
    if (declared.kind === "import") return this.order.isImportReady(declared, at);
    const path = this.pathTo(declared);
    if (path.some(isAmbient)) return !this.mayBeAbsent(name, at);
    // A query may be the default value of an earlier parameter.
    if (declared.kind === "parameter") return path[path.findLastIndex(hasParameters) + 1]!.end! <= at.start;
    if (isFunction(path.at(-2)!)) return true;
    const declaration = path.findLast(({ type }) => /^(?:VariableDeclarator|.*Declaration)$/.test(type));
    return declaration !== undefined && this.order.hasRun(declaration, path, at);
  }

  /** Until a constructor has called `super`, reading `this` throws. */
  hasThis(at: Span): boolean {
    const method = nodesAround(this.program, at).findLast((it) => isFunction(it) && !it.type.startsWith("Arrow"));
    const isLater = (node: SourceNode): boolean =>
      node.type === "CallExpression" && node.callee.type === "Super" && node.end! > at.start;
    return method?.type !== "ClassMethod" || method.kind !== "constructor" || !contains(method, isLater);
  }

  /** Whether `object.member`, in a class, is one that the class keeps to itself. */
  isPrivate(member: string, object: string, at: Span): boolean {
    const owner = nodesAround(this.program, at).findLast(
      (it) => it.type === "ClassDeclaration" || it.type === "ClassExpression",
    );
    if (!owner || (object !== "this" && object !== owner.id?.name)) return false;
    const declares = (node: SourceNode): boolean => {
      if (!("accessibility" in node) || node.accessibility !== "private") return false;
      const name = node.type === "TSParameterProperty" ? patternNames(node)[0] : "key" in node && node.key;
      return !!name && name.type === "Identifier" && name.name === member;
    };
    return member.startsWith("#") || contains(owner.body, declares);
  }

  /** Whether it also keeps that value. */
  isSteady({ name, at, isUsedAsApi }: NameUse): boolean {
    if (this.assigned.has(name) || !this.isReady(name, at)) return false;
    const declared = declarationOf(this.program, name, at.start);
    // A host's functions and namespaces stay, but `innerWidth` and its like change.
    if (!declared) return isUsedAsApi || isTagGlobal(name);
    if (declared.kind === "let") return !this.isAssignableElsewhere(declared);
    return declared.kind === "import" ? this.isSteadyImport(declared) : declared.kind !== "var";
  }

  /** A host sets an ambient variable, and anyone can set one that a namespace exports. */
  private isAssignableElsewhere(declared: Declared): boolean {
    const path = this.pathTo(declared);
    const index = path.findLastIndex(({ type }) => type === "VariableDeclaration");
    const isMember = path[index - 1]?.type === "ExportNamedDeclaration" && path[index - 2]?.type === "TSModuleBlock";
    return isMember || path.some(isAmbient);
  }

  private pathTo({ name }: Declared): SourceNode[] {
    const path = nodesAround(this.program, spanOf(name));
    return path.slice(0, path.indexOf(name) + 1 || undefined);
  }

  /** A host's global may not be there if the file tests for it, or if the query reads it only on some condition. */
  private mayBeAbsent(name: string, at: Span): boolean {
    const word = `${name.replaceAll("$", "\\$")}(?![\\w$])`;
    return (
      new RegExp(`\\btypeof[\\s(]+${word}(?!\\.)`).test(this.file.text) ||
      new RegExp(`(?:\\?(?!\\.)|&&|\\|\\||\\b(?:if|where|while)\\b)[^]*(?<![\\w$.])${word}`).test(this.file.slice(at))
    );
  }

  /** An import follows the variable that it names. Those of packages are taken to be constants. */
  private isSteadyImport({ name }: Declared): boolean {
    const { file, host } = this;
    const reference = file.links.aliases.find(({ at }) => at === name.start)?.reference;
    if (!reference || !("module" in reference.root)) return false;
    if (reference.path.length === 0) return true;
    const origin = originOf(reference, file, host);
    if (origin) return origin.kind === "package" || origin.constant;
    const module = host.load(reference.root.module, file.path);
    if (!module) return !reference.root.module.startsWith(".");
    return isInstalled(module.path) || reference.path[0] === "default";
  }
}
