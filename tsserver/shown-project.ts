// What a feature is given: a project whose host shows translated files, and the service that it decorates.
import { ShownFile } from "./shown-file.js";
import { Translations } from "./translations.js";
import type { ProgramFile, Project, Service, ts, TypeScript } from "./typescript.js";

export type Feature = (project: ShownProject) => Partial<Service>;

export class ShownProject {
  readonly service: Service;
  private readonly project: Project;
  private readonly translations: Translations;
  private readonly scripts = new Map<string, WeakRef<ts.server.ScriptInfo>>();
  private readonly keptPlain = new Set<string>();
  private readonly original: Pick<ts.LanguageServiceHost, "getScriptSnapshot" | "getScriptVersion">;

  constructor(
    readonly typescript: TypeScript,
    { project, languageService, languageServiceHost: host }: ts.server.PluginCreateInfo,
  ) {
    this.service = languageService;
    this.project = project as Project;
    this.translations = Translations.of(project.projectService);
    const original = (this.original = {
      getScriptSnapshot: host.getScriptSnapshot.bind(host),
      getScriptVersion: host.getScriptVersion.bind(host),
    });
    host.getScriptVersion = (fileName) => {
      const version = original.getScriptVersion(fileName);
      if (this.translations.replacementOf(fileName)) return `${version}-linqua`;
      return this.translated(fileName)?.version ?? version;
    };
    host.getScriptSnapshot = (fileName) => {
      const snapshot = original.getScriptSnapshot(fileName);
      const replacement = this.translations.replacementOf(fileName);
      if (replacement) return typescript.ScriptSnapshot.fromString(replacement);
      return (snapshot && this.translated(fileName)) ?? snapshot;
    };
    const getScriptFileNames = host.getScriptFileNames.bind(host);
    // Each build of the program starts by asking for these.
    host.getScriptFileNames = () => (
      this.translations.noticeChanges(project.getCompilerOptions()),
      getScriptFileNames()
    );
  }

  /** Whether TypeScript checks this project, with all of its queries translated. */
  get isSound(): boolean {
    const { project, translations } = this;
    return (
      project.projectService.serverMode === this.typescript.LanguageServiceMode.Semantic &&
      project.languageServiceEnabled &&
      !project.getScriptInfos().some((script) => translations.hasFailed(script))
    );
  }

  /** A file as the program has it. Undefined if that is as it was written. */
  file(fileName: string): ShownFile | undefined {
    const file = this.programFile(fileName);
    return file?.scriptSnapshot instanceof ShownFile ? file.scriptSnapshot : undefined;
  }

  programFile(fileName: string): ProgramFile | undefined {
    return this.service.getProgram()?.getSourceFile(fileName) as ProgramFile | undefined;
  }

  /** Whether a file's latest text is translated. Unlike `file`, it does not bring the program up to date. */
  hasQueries(fileName: string): boolean {
    return this.translated(fileName) !== undefined;
  }

  /** Asks TypeScript about a cursor of the source, unless that is in a query. */
  at<Result>(fileName: string, position: number, ask: (position: number) => Result): Result | undefined {
    const file = this.file(fileName);
    const generated = file ? file.toGenerated(position) : position;
    return generated === undefined ? undefined : ask(generated);
  }

  toSource(fileName: string, span: ts.TextSpan): ts.TextSpan | undefined {
    const file = this.file(fileName);
    return file ? file.toSource(span) : span;
  }

  /** Whether a path, or a text that names one, is of declarations that are in the program only for the chains. */
  isInternal(text: string): boolean {
    const { hasAny, ownDeclarations: own } = this.translations;
    return hasAny && (text.includes("/dist/types/runtime/checking") || (own !== undefined && text.includes(own)));
  }

  /** A service without types, over the files as they were written. */
  createSyntacticService(): Service {
    const { project, typescript } = this;
    const host: ts.LanguageServiceHost = {
      ...this.original,
      getScriptKind: (fileName) => project.getScriptKind(fileName),
      getCompilationSettings: () => project.getCompilationSettings(),
      getCurrentDirectory: () => project.getCurrentDirectory(),
      getDefaultLibFileName: () => project.getDefaultLibFileName(),
      getNewLine: () => project.getNewLine(),
      getScriptFileNames: () => [],
      fileExists: (path) => project.fileExists(path),
      readFile: (path) => project.readFile(path),
    };
    return typescript.createLanguageService(host, undefined, typescript.LanguageServiceMode.Syntactic);
  }

  /** Runs `work` on a program that has these files as they were written. It costs two builds of the program. */
  whilePlain<Result>(fileNames: readonly string[], work: () => Result): Result {
    const hadQueries = fileNames.some((fileName) => this.hasQueries(fileName));
    const rebuild = (): void => {
      if (!hadQueries) return;
      this.project.markAsDirty();
      this.project.updateGraph();
    };
    for (const fileName of fileNames) this.keptPlain.add(fileName);
    try {
      rebuild();
      return work();
    } finally {
      this.keptPlain.clear();
      rebuild();
    }
  }

  private translated(fileName: string): ShownFile | undefined {
    const script = this.keptPlain.has(fileName) ? undefined : this.scriptOf(fileName);
    return script && this.translations.shown(script, script.getLatestVersion());
  }

  /** Looking one up normalizes its path, which is too slow for every file on each keystroke. */
  private scriptOf(fileName: string): ts.server.ScriptInfo | undefined {
    const known = this.scripts.get(fileName)?.deref();
    if (known?.isAttached(this.project)) return known;
    const script = this.project.projectService.getScriptInfo(fileName);
    if (script) this.scripts.set(fileName, new WeakRef(script));
    return script;
  }
}
