// While queries are being translated, the engine checks the files that no query can bear on.
import { dirname } from "node:path";
import type { Diagnostic, Snapshot } from "typescript/async";
import { canonicalPath } from "../compiler/modules/paths.js";
import type { ProjectConfig } from "../compiler/modules/tsconfig.js";
import type { Files } from "../server/workspace/files.js";
import { checkersFor, FILES_A_TURN, workThrough } from "./checkers.js";

/** With these, an import can mean a file that Linqua's resolver does not find. */
const UNKNOWN_RESOLUTION = ["rootDirs", "moduleSuffixes", "preserveSymlinks"];
/** The resolver takes these from the config that is nearest to a file, which need not be the one that is checked. */
const NEAREST_RESOLUTION = ["paths", "baseUrl", "customConditions"];

export class HeadStart {
  /** All the files that it has taken on. */
  readonly taken: ReadonlySet<string>;
  /** Those that it has not begun. Other checkers may take them from the end. */
  readonly waiting: string[];
  readonly found: Promise<Diagnostic[]>;

  private constructor(
    private readonly files: Files,
    taken: string[],
    config: string,
    untranslated: Promise<Snapshot>,
  ) {
    this.taken = new Set(taken);
    this.waiting = taken;
    this.found = untranslated.then((snapshot) =>
      workThrough(snapshot.getConfiguredProject(config)!.program, () => this.waiting.splice(0, FILES_A_TURN)),
    );
    // If it is not awaited, it was given up.
    this.found.catch(() => undefined);
  }

  /** Undefined for a project that is small, or whose files' imports are not certain. */
  static begin(
    files: Files,
    config: ProjectConfig,
    names: readonly string[],
    untranslated: Promise<Snapshot>,
  ): HeadStart | undefined {
    const isCertain = config.references.length === 0 && UNKNOWN_RESOLUTION.every((option) => !config.options[option]);
    if (!isCertain || checkersFor(names.length) < 2) return undefined;
    const roots = names.map((name) => canonicalPath(name));
    const isNearest = (path: string): boolean => files.resolver.configsFor(dirname(path))[0] === config;
    if (NEAREST_RESOLUTION.some((option) => config.options[option]) && ![...files.reachedFrom(roots)].every(isNearest))
      return undefined;
    const bound = boundToQueries(files, roots, (path) => files.mayHaveQueries(path));
    return (
      bound &&
      new HeadStart(
        files,
        roots.filter((path) => !bound.has(path)),
        config.path,
        untranslated,
      )
    );
  }

  /** Whether its results stand, now that the queries of `scripts` are known. If they do not, it stops. */
  holds(scripts: readonly string[]): boolean {
    const bound = boundToQueries(this.files, scripts, (path) => this.files.withQueries(path) !== undefined);
    // The engine had not been shown the components, which may bring in global declarations.
    const hasComponents = scripts.some((name) => this.files.pathOf(name) !== name);
    if (bound && !hasComponents && ![...bound].some((path) => this.taken.has(path))) return true;
    this.stop();
    return false;
  }

  stop(): void {
    this.waiting.length = 0;
  }
}

/** The files whose types can depend on a query or a component. Undefined if any can, through a global declaration. */
function boundToQueries(
  files: Files,
  roots: readonly string[],
  hasQueries: (path: string) => boolean,
): Set<string> | undefined {
  const importers = new Map<string, string[]>();
  const bound = new Set<string>();
  for (const path of files.reachedFrom(roots)) {
    if (hasQueries(path) || files.componentsImportedBy(path).length > 0) bound.add(path);
    for (const imported of files.importsOf(path)) {
      if (!importers.has(imported)) importers.set(imported, []);
      importers.get(imported)!.push(path);
    }
  }
  for (const path of bound) {
    if (files.mayDeclareGlobals(path)) return undefined;
    for (const importer of importers.get(path) ?? []) bound.add(importer);
  }
  return bound;
}
