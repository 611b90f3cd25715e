// The open documents, and which texts the engine is shown for them.
//
// The engine is shown only the files with queries that open documents import, at any remove. The others cannot change
// what is said of an open document, and each open file adds to the engine's work on every keystroke.
import { basename, dirname, join } from "node:path";
import { FileChangeType, type FileEvent, type WorkspaceFolder } from "vscode-languageserver/node";
import { CheckedFile } from "../../compiler/checked-file.js";
import { canonicalPath, isInside } from "../../compiler/modules/paths.js";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";
import { Engine, type EngineHost } from "../engine/engine.js";
import { translatedConfigs } from "./configs.js";
import { Files } from "./files.js";
import { scriptsMentioning } from "./search.js";
import { pathOfUri, uriOfPath } from "./uris.js";

export interface OpenDocument {
  readonly uri: string;
  readonly path: string;
  readonly version: number;
  readonly text: string;
  /** Whether its text has changed since it was opened. */
  readonly edited: boolean;
}

const EXTENSIONS: Readonly<Record<string, string>> = {
  typescript: ".ts",
  typescriptreact: ".tsx",
  javascript: ".js",
  javascriptreact: ".jsx",
};
/** A change to one of these can change what any import means. */
const INSTALLATION = /^(?:package\.json|\.?package-lock\.json|pnpm-lock\.yaml|\.modules\.yaml|yarn\.lock|bun\.lockb?)$/;
/** A search is often followed by another, as when a rename is prepared and then made. */
const SEARCH_AFTERLIFE_MS = 3000;

export class Workspace {
  readonly files = new Files({ redirectImports: true, thorough: false });
  readonly engine: Engine;
  /** Grows with every change, so that an answer can be known for stale. */
  revision = 0;
  private readonly documents = new Map<string, OpenDocument>();
  private readonly searched = new Set<string[]>();
  private readonly changed = new Set<string>();
  /** The open documents that have or import a query. Undefined when it has to be worked out again. */
  private served: Set<string> | undefined;

  constructor(private readonly host: EngineHost) {
    this.engine = new Engine(host);
  }

  get openDocuments(): OpenDocument[] {
    return [...this.documents.values()];
  }

  document(uri: string): OpenDocument | undefined {
    return this.documents.get(uri);
  }

  documentAt(path: string): OpenDocument | undefined {
    return this.openDocuments.find((document) => document.path === path);
  }

  open(uri: string, languageId: string, version: number, text: string): void {
    const path = this.pathFor(uri, languageId);
    if (path === undefined) return;
    this.documents.set(uri, { uri, path, version, text, edited: false });
    this.setText(path, text);
    this.served = undefined;
  }

  edit(uri: string, version: number, text: string): void {
    const document = this.documents.get(uri);
    if (!document) return;
    this.documents.set(uri, { ...document, version, text, edited: true });
    this.setText(document.path, text);
    if (!document.edited) this.served = undefined;
  }

  close(uri: string): void {
    const document = this.documents.get(uri);
    if (!document) return;
    this.documents.delete(uri);
    this.setText(document.path, this.documentAt(document.path)?.text);
    this.served = undefined;
  }

  filesChanged(events: readonly FileEvent[]): void {
    this.revision++;
    for (const { uri, type } of events) {
      const path = pathOfUri(uri);
      if (path === undefined) continue;
      if (type !== FileChangeType.Changed || !SCRIPT_EXTENSION.test(path)) {
        this.files.reset();
        this.served = undefined;
      } else if (!this.documentAt(path)) this.setText(path, undefined);
      // Editors do not watch inside installed packages, so the engine cannot be told what an install has changed.
      if (INSTALLATION.test(basename(path))) this.engine.stop();
    }
    this.engine.filesChanged(events);
  }

  /** A file with its queries translated. */
  checked(path: string): CheckedFile | undefined {
    const withQueries = this.files.withQueries(path);
    if (withQueries) return withQueries;
    const source = this.files.source(path);
    return source && new CheckedFile(source, []);
  }

  /** A file as the engine has it now, which for a closed file with queries may be as it is on disk. */
  asShown(path: string): CheckedFile | undefined {
    if (this.engine.isShown(path)) return this.checked(path);
    const source = this.files.source(path);
    return source && new CheckedFile(source, []);
  }

  /** The requests that `send` makes at once are answered as plain TypeScript would, with no query translated. */
  whilePlain<Result>(send: () => Result): Result {
    const translated = this.translatedFiles();
    for (const { path, source } of translated) this.engine.show(path, source.text);
    try {
      return send();
    } finally {
      for (const { path, text } of translated) this.engine.show(path, text);
    }
  }

  /** Brings the engine's texts up to date. Returns whether the document has a query or imports one. */
  serves(document: OpenDocument): boolean {
    if (!this.served) this.showAll();
    else for (const path of this.changed) if (this.engine.isShown(path)) this.show(path);
    this.changed.clear();
    return this.served!.has(document.path);
  }

  /** The files whose queries the engine is shown. */
  translatedFiles(): CheckedFile[] {
    return [...this.engine.shownPaths].flatMap(
      (path) => (SCRIPT_EXTENSION.test(path) && this.files.withQueries(path)) || [],
    );
  }

  /**
   * Runs `work` with the engine shown every query that could bear on the uses of `word`, in closed files too. Gives
   * undefined, and starts no engine, if there is none.
   */
  async searching<Result>(
    word: string,
    document: OpenDocument,
    work: () => Promise<Result>,
  ): Promise<Result | undefined> {
    const found = this.openDocuments.filter(({ text }) => text.includes(word)).map(({ path }) => path);
    for (const folder of this.foldersAround(document.path)) {
      for await (const path of scriptsMentioning(word, folder)) found.push(path);
    }
    if (![...this.files.reachedFrom(found)].some((path) => this.files.withQueries(path))) return undefined;
    const roots = [document.path, ...found];
    this.searched.add(roots);
    this.served = undefined;
    this.serves(document);
    try {
      return await work();
    } finally {
      setTimeout(() => {
        this.searched.delete(roots);
        this.served = undefined;
      }, SEARCH_AFTERLIFE_MS).unref();
    }
  }

  private setText(path: string, text: string | undefined): void {
    this.revision++;
    this.changed.add(path);
    if (this.files.update(path, text)) this.served = undefined;
  }

  private show(path: string): void {
    const text = this.files.withQueries(path)?.text ?? this.files.source(path)?.text;
    if (text !== undefined) this.engine.show(path, text);
  }

  private showAll(): void {
    const { files, openDocuments } = this;
    const reachesQuery = (path: string): boolean => [...files.reachedFrom([path])].some((it) => files.withQueries(it));
    this.served = new Set(
      openDocuments.map(({ path }) => path).filter((path) => files.withQueries(path) ?? reachesQuery(path)),
    );

    const reached = files.reachedFrom([...this.served, ...[...this.searched].flat()]);
    const scripts = new Set([
      ...openDocuments.filter(({ path, edited }) => edited || reached.has(path)).map(({ path }) => path),
      ...[...reached].filter((path) => files.withQueries(path)),
    ]);
    const folders = new Set([...scripts].map((path) => dirname(path)));
    const projects = new Set([...folders].flatMap((folder) => files.resolver.configsFor(folder)));
    const configs = new Map([...projects].flatMap((config) => [...translatedConfigs(config)]));

    for (const path of Array.from(this.engine.shownPaths)) {
      if (!scripts.has(path) && !configs.has(path)) this.engine.withdraw(path);
    }
    for (const [path, text] of configs) this.engine.show(path, text);
    for (const path of scripts) this.show(path);
  }

  private get folders(): string[] {
    return this.host.folders().flatMap((folder: WorkspaceFolder) => pathOfUri(folder.uri) ?? []);
  }

  /** The workspace's folders, and for a file outside them its project's. */
  private foldersAround(path: string): string[] {
    const { folders } = this;
    if (folders.some((folder) => isInside(path, folder))) return folders;
    const [config] = this.files.resolver.configsFor(dirname(path));
    return config ? [...folders, dirname(config.path)] : folders;
  }

  /** The engine goes by extensions, and resolves imports from a folder, so every document is given both. */
  private pathFor(uri: string, languageId: string): string | undefined {
    const path = pathOfUri(uri);
    if (path !== undefined && SCRIPT_EXTENSION.test(path)) return path;
    const extension = EXTENSIONS[languageId];
    if (extension === undefined) return undefined;
    return canonicalPath((path ?? join(this.folders[0] ?? process.cwd(), uri.replace(/\W+/g, "-"))) + extension);
  }

  /** The URI by which the editor knows a file. */
  uriOf(path: string): string {
    return this.documentAt(path)?.uri ?? uriOfPath(path);
  }
}
