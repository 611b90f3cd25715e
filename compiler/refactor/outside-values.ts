// A bare name is read whenever its clause runs, and a hole once, when the query is made. This is where the two agree.
import type { Node as SourceNode, Program } from "@babel/types";
import { analyzeQuery, walk, type Span } from "../../grammar/index.js";
import { assignedNames } from "../../grammar/local-names.js";
import { checkBareNames } from "../../runtime/tag/analyze.js";
import { isInstalled } from "../modules/paths.js";
import { originOf, type ModuleHost } from "../source/exports.js";
import { assignedVariables, declarationOf, isFunction, type Declared } from "../source/lexical-scope.js";
import type { SourceFile } from "../source/source-file.js";
import { nodesAround, spanOf } from "../source/syntax-tree.js";
import type { Template } from "../templates.js";

export interface NameUse {
  readonly name: string;
  /** The query that has it. */
  readonly at: Span;
  /** Whether it is called, or a member of it is read. */
  readonly isUsedAsApi: boolean;
}

const tagGlobals = new Map<string, boolean>();

/** Whether the run-time tag takes a bare name for a global. It is asked, so that the two cannot disagree. */
export function isTagGlobal(name: string): boolean {
  if (!tagGlobals.has(name)) {
    try {
      checkBareNames(analyzeQuery({ text: `from {} in ${name} select 0`, holes: [] }, { async: false }));
      tagGlobals.set(name, true);
    } catch {
      tagGlobals.set(name, false);
    }
  }
  return tagGlobals.get(name)!;
}

const assignedIn = new WeakMap<Program, ReadonlySet<string>>();

/** The names that a file's code assigns to. Actions ask each time that the cursor moves. */
export function assignedInCode(program: Program): ReadonlySet<string> {
  if (!assignedIn.has(program)) assignedIn.set(program, assignedVariables(program));
  return assignedIn.get(program)!;
}

export class OutsideValues {
  private readonly assigned: Set<string>;

  constructor(
    private readonly file: SourceFile,
    private readonly program: Program,
    private readonly host: ModuleHost,
    templates: readonly Template[],
  ) {
    this.assigned = new Set(assignedInCode(program));
    for (const { query } of templates) {
      walk(query.tree, (node) => {
        const target = node.kind === "Assignment" ? node.target : node.kind === "Update" && node.operand;
        if (target) for (const { name } of assignedNames(target)) this.assigned.add(name);
      });
    }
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
    // A global that the file tests for may not be there.
    if (!declared) return !new RegExp(`\\btypeof[\\s(]+${name.replaceAll("$", "\\$")}(?![\\w$.])`).test(this.file.text);
    const path = this.pathTo(declared);
    if (declared.kind === "import" || declared.kind === "parameter" || isFunction(path.at(-2)!)) return true;
    const declaration = path.findLast(({ type }) => /^(?:VariableDeclarator|.*Declaration)$/.test(type));
    return declaration !== undefined && this.isReadyAt(declaration, at);
  }

  /** Whether it also keeps that value. */
  isSteady({ name, at, isUsedAsApi }: NameUse): boolean {
    if (this.assigned.has(name) || !this.isReady(name, at)) return false;
    const declared = declarationOf(this.program, name, at.start);
    // A host's functions and namespaces stay, but `innerWidth` and its like change.
    if (!declared) return isUsedAsApi || isTagGlobal(name);
    return declared.kind === "import" ? this.isSteadyImport(declared) : declared.kind !== "var";
  }

  private pathTo({ name }: Declared): SourceNode[] {
    const path = nodesAround(this.program, spanOf(name));
    return path.slice(0, path.indexOf(name) + 1 || undefined);
  }

  /** A class is ready in its own methods. */
  private isReadyAt(declaration: SourceNode, at: Span): boolean {
    if (declaration.end! <= at.start) return true;
    const isInMethod = nodesAround(declaration, at).some(({ type }) => /^Class(?:Private)?Method$/.test(type));
    return declaration.type === "ClassDeclaration" && isInMethod;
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
