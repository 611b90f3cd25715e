// Whether a declaration has run by the time that some code does. Function declarations are hoisted, and modules that
// import each other start in either order, so the order of the text does not say.
import type { Node, Program } from "@babel/types";
import type { Span } from "../../grammar/index.js";
import { isInstalled } from "../modules/paths.js";
import type { ModuleHost } from "../source/exports.js";
import { isFunction, variableNames, type Declared } from "../source/lexical-scope.js";
import type { SourceFile } from "../source/source-file.js";
import { covers } from "../source/spans.js";
import { childNodes, nodesAround, spanOf } from "../source/syntax-tree.js";
import type { Template } from "../templates.js";

/** A statement whose code runs only once its name has been used. */
interface Dormant {
  readonly name: string;
  readonly span: Span;
  readonly isHoisted: boolean;
  readonly isExported: boolean;
}

/** A host that knows the project's imports, those of types included, without reading a file again. */
interface ImportGraph {
  reachedFrom?(paths: Iterable<string>): ReadonlySet<string>;
}

export class StartOrder {
  private readonly importsBack = new Map<string, boolean>();

  constructor(
    private readonly file: SourceFile,
    private readonly program: Program,
    private readonly host: ModuleHost & ImportGraph,
    private readonly templates: readonly Template[],
  ) {}

  /** `path` leads from the program to the declaration's name. */
  hasRun(declaration: Node, path: readonly Node[], at: Span): boolean {
    const scope = path.findLast(
      (node) => HOLDS_STATEMENTS.test(node.type) && covers(spanOf(node), spanOf(declaration)),
    )!;
    const dormant = childNodes(scope).flatMap((statement) => dormantOf(statement) ?? []);
    const around = dormant.find(({ span }) => covers(span, at));
    const isBefore = declaration.end! <= at.start;
    if (around && covers(spanOf(scope), at) && (around.isHoisted || !isBefore))
      return !this.usedBefore(declaration.end!, scope, dormant).has(around);
    // A class is ready in its own methods.
    const isInMethod = (): boolean =>
      nodesAround(declaration, at).some(({ type }) => /^Class(?:Private)?Method$/.test(type));
    const caseOf = (span: Span): Node | undefined => childNodes(scope).find((it) => covers(spanOf(it), span));
    if (scope.type === "SwitchStatement" && caseOf(at) !== caseOf(spanOf(declaration))) return false;
    return isBefore || (declaration.type === "ClassDeclaration" && isInMethod());
  }

  /** Code in a function is taken to run once all modules have started. */
  isImportReady({ name }: Declared, at: Span): boolean {
    if (nodesAround(this.program, at).some(isFunction)) return true;
    const statement = this.program.body.find((it) => covers(spanOf(it), spanOf(name)));
    return statement?.type !== "ImportDeclaration" || !this.leadsBack(statement.source.value);
  }

  /** The statements of a scope whose code may run before the scope has come to `offset`. */
  private usedBefore(offset: number, scope: Node, dormant: readonly Dormant[]): Set<Dormant> {
    const exports = childNodes(scope).filter((it) => it.type === "ExportNamedDeclaration" && !it.declaration);
    const uses = [
      ...variableNames(scope).map((it) => ({ name: it.name, ...spanOf(it) })),
      ...this.templates
        .filter((it) => covers(spanOf(scope), it))
        .flatMap(({ query, start, end }) => query.scopes.outsideNames.map(({ name }) => ({ name, start, end }))),
    ].filter(({ name }) => dormant.some((it) => it.name === name));
    const isListed = (use: Span): boolean => exports.some((it) => covers(spanOf(it), use));
    const namedIn = (isThere: (use: Span) => boolean): Dormant[] =>
      dormant.filter((it) => uses.some((use) => use.name === it.name && isThere(use)));

    const used = new Set(
      namedIn((use) => use.start < offset && !isListed(use) && !dormant.some(({ span }) => covers(span, use))),
    );
    const exported = [...dormant.filter((it) => it.isExported), ...namedIn(isListed)].filter((it) => it.isHoisted);
    if (scope === this.program && exported.length > 0 && valueImportsOf(this.file).some((it) => this.leadsBack(it)))
      for (const it of exported) used.add(it);
    for (const { span } of used) for (const next of namedIn((use) => covers(span, use))) used.add(next);
    return used;
  }

  /** Whether the module that this file imports as `specifier` imports this file, at any remove. */
  private leadsBack(specifier: string): boolean {
    const { file, host } = this;
    if (!this.importsBack.has(specifier)) {
      const reached = new Map<string, SourceFile>();
      const follow = (name: string, importer: SourceFile): void => {
        const module = host.load(name, importer.path);
        if (!module || isInstalled(module.path) || reached.has(module.path)) return;
        if (host.reachedFrom?.([module.path]).has(file.path) ?? true) reached.set(module.path, module);
      };
      follow(specifier, file);
      for (const module of reached.values()) for (const name of valueImportsOf(module)) follow(name, module);
      this.importsBack.set(specifier, reached.has(file.path));
    }
    return this.importsBack.get(specifier)!;
  }
}

const HOLDS_STATEMENTS = /^(?:Program|BlockStatement|StaticBlock|TSModuleBlock|SwitchStatement)$/;

function dormantOf(statement: Node): Dormant | undefined {
  const isExported = statement.type === "ExportNamedDeclaration" || statement.type === "ExportDefaultDeclaration";
  const inner = isExported ? statement.declaration : statement;
  const common = { span: spanOf(statement), isExported };
  if (inner?.type === "FunctionDeclaration") return { ...common, name: inner.id?.name ?? "default", isHoisted: true };
  const [only, other] = inner?.type === "VariableDeclaration" ? inner.declarations : [];
  if (other || only?.id.type !== "Identifier" || !only.init || !isFunction(only.init)) return undefined;
  return { ...common, name: only.id.name, isHoisted: false };
}

function valueImportsOf({ parsed }: SourceFile): string[] {
  return (parsed.program?.body ?? []).flatMap((it) => {
    if (!("source" in it) || !it.source) return [];
    return ("importKind" in it ? it.importKind : "exportKind" in it && it.exportKind) === "type" ? [] : it.source.value;
  });
}
