// The open documents, and which texts the engine is shown for them.
//
// The engine is shown only the files with queries that open documents import, at any remove. The others cannot change
// what is said of an open document, and each open file adds to the engine's work on every keystroke.
import { dirname } from "node:path";
import { FileChangeType, type FileEvent, type WorkspaceFolder } from "vscode-languageserver/node";
import { CheckedFile } from "../../compiler/checked-file.js";
import { isFolder } from "../../compiler/modules/paths.js";
import type { ProjectConfig } from "../../compiler/modules/tsconfig.js";
import { COMPONENT_EXTENSION } from "../../compiler/source/components.js";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";
import { mayHoldQuery } from "../../compiler/templates.js";
import { tagsByType } from "../checks/tag-types.js";
import { Engine, type EngineHost } from "../engine/engine.js";
import { mayUseDatabase } from "../sql/candidates.js";
import { TypedFile } from "../typed/typed-file.js";
import { kindOfChange } from "./changes.js";
import { projectOf } from "./components.js";
import { translatedConfigs, type TranslatedConfig } from "./configs.js";
import { pathOfDocument } from "./document-paths.js";
import { Files } from "./files.js";
import { Folders } from "./folders.js";
import { PlainTypeScript } from "./plain-typescript.js";
import { filesUnder, scriptsMentioning } from "./search.js";
import { startEngine } from "./start-engine.js";
import { uriOfPath } from "./uris.js";
import type { FileChange, Watched } from "./watcher.js";

export interface WorkspaceHost extends Omit<EngineHost, "folders"> {
  /** Told what the open documents depend on, whenever that may have changed. */
  readonly dependsOn: (watched: Watched) => void;
}

export interface OpenDocument {
  readonly uri: string;
  readonly path: string;
  readonly version: number;
  readonly text: string;
  /** Whether its text has changed since it was opened. */
  readonly edited: boolean;
}

const IMPORTS_PACKAGE = /["']linqua["']/;
/** A search is often followed by another, as when a rename is prepared and then made. */
const SEARCH_AFTERLIFE_MS = 3000;

export class Workspace {
  readonly files = new Files({ redirectImports: true, thorough: false });
  readonly engine: Engine;
  /** Grows with every change, so that an answer can be known for stale. */
  revision = 0;
  /** How much of `revision` came from edits to each document. */
  private readonly edits = new Map<string, number>();
  /** Grows with every change that can bear on a project's options. */
  configRevision = 0;
  /** Set while the engine is being put to work, which any long task here would hold up. */
  starting: Promise<unknown> | undefined;
  folders = new Folders([]);
  /** The config files that the engine is shown translated, by path. */
  configs: ReadonlyMap<string, TranslatedConfig> = new Map();
  private readonly documents = new Map<string, OpenDocument>();
  private readonly searched = new Set<string[]>();
  private readonly changed = new Set<string>();
  /** The open documents that have or import a query. Undefined when it has to be worked out again. */
  private served: Set<string> | undefined;
  /** The scripts and components that the engine is shown, each with the name that it has there. */
  private shown = new Map<string, string>();
  /** For each file with stray templates, the question about their tags that was last put to the engine. */
  private readonly tagQuestions = new Map<string, { readonly revision: string; readonly answer: Promise<void> }>();
  private readonly plain = new PlainTypeScript(this);

  constructor(private readonly host: WorkspaceHost) {
    this.engine = new Engine({ ...host, folders: () => this.folders.paths });
  }

  setFolders(folders: readonly WorkspaceFolder[]): void {
    this.folders = new Folders(folders);
    this.served = undefined;
  }

  get openDocuments(): OpenDocument[] {
    return [...this.documents.values()];
  }

  document(uri: string): OpenDocument | undefined {
    return this.documents.get(uri);
  }

  documentAt(name: string): OpenDocument | undefined {
    const path = this.files.pathOf(name);
    return this.openDocuments.find((document) => document.path === path);
  }

  open(uri: string, languageId: string, version: number, text: string): void {
    const path = pathOfDocument(uri, languageId, this.folders);
    if (path === undefined) return;
    this.documents.set(uri, { uri, path, version, text, edited: false });
    this.setText(path, text);
    this.served = undefined;
    if (!this.engine.isRunning && SCRIPT_EXTENSION.test(path) && mayHoldQuery(text) && IMPORTS_PACKAGE.test(text)) {
      this.starting = startEngine(this.engine, this.files, path).finally(() => {
        this.starting = this.served = undefined;
      });
    }
  }

  edit(uri: string, version: number, text: string): void {
    const document = this.documents.get(uri);
    if (!document) return;
    this.documents.set(uri, { ...document, version, text, edited: true });
    this.setText(document.path, text);
    this.edits.set(document.path, (this.edits.get(document.path) ?? 0) + 1);
    if (!document.edited) this.served = undefined;
  }

  close(uri: string): void {
    const document = this.documents.get(uri);
    if (!document) return;
    this.documents.delete(uri);
    this.setText(document.path, this.documentAt(document.path)?.text);
    this.served = undefined;
  }

  /** Takes the editor's word of changes on disk. Returns whether any can matter. */
  filesChanged(events: readonly FileEvent[]): boolean {
    return this.pathsChanged(
      events.flatMap(({ uri, type }) => {
        const path = this.folders.pathOf(uri);
        return path === undefined ? [] : { path, type };
      }),
    );
  }

  pathsChanged(changes: readonly FileChange[]): boolean {
    const { files } = this;
    const passedOn: FileChange[] = [];
    let [resolvesAgain, startsAfresh] = [false, false];
    const queue = [...changes];
    for (const { path, type } of queue) {
      const kind = kindOfChange(
        path,
        (it) => isFolder(it) || (type === FileChangeType.Deleted && files.hasReadUnder(it)),
      );
      if (kind === undefined || (type === FileChangeType.Changed && isFolder(path))) continue;
      if (kind === "folder" && type === FileChangeType.Created && !files.hasReadUnder(path)) {
        // A folder that is moved here is reported by its own name alone.
        for (const file of filesUnder(path)) queue.push({ path: file, type });
        continue;
      }
      passedOn.push({ path, type });
      if (kind === "script" && !this.documentAt(path)) this.setText(path, undefined);
      // Editors do not watch inside installed packages, so the engine cannot be told what an install has changed.
      startsAfresh ||= kind === "installation" || (kind === "folder" && files.hasReadUnder(path));
      resolvesAgain ||= type !== FileChangeType.Changed || files.resolver.hasReadConfig(path);
    }
    if (passedOn.length === 0) return false;
    this.revision++;
    files.endRunOfEdits();
    if (startsAfresh) {
      files.reset();
      this.engine.stop();
    } else if (resolvesAgain) files.resolveAgain();
    if (startsAfresh || resolvesAgain) {
      this.configRevision++;
      this.served = undefined;
    }
    this.engine.filesChanged(passedOn.map(({ path, type }) => ({ uri: uriOfPath(path), type })));
    return true;
  }

  /** Whether another open document imports this one, at any remove. */
  isImported({ path }: OpenDocument): boolean {
    const others = this.openDocuments.map((it) => it.path).filter((other) => other !== path);
    return this.files.reachedFrom(others).has(path);
  }

  /** A file with its queries translated. */
  checked(path: string): CheckedFile | undefined {
    return this.files.checked(path);
  }

  /** A file as the engine has it now, which for a closed file with queries may be as it is on disk. */
  asShown(path: string): CheckedFile | undefined {
    if (this.shown.has(this.files.pathOf(path))) return this.checked(path);
    const source = this.files.source(path);
    return source && new CheckedFile(source, []);
  }

  readonly whilePlain: PlainTypeScript["during"] = (send) => this.plain.during(send);
  readonly withPlainTypes: PlainTypeScript["withTypes"] = (checked, use) => this.plain.withTypes(checked, use);
  readonly isUntypedMember: PlainTypeScript["isUntypedMember"] = (checked, name) =>
    this.plain.isUntypedMember(checked, name);

  /** Settles once the engine is at work, and the tags that only types can tell are known. */
  async prepare(document: OpenDocument): Promise<void> {
    if (this.starting) await this.starting;
    if (!this.serves(document)) return;
    const { files, tagQuestions } = this;
    const unsure = [...this.shown.keys()].filter((path) => files.straysOf(path).length > 0);
    const answers = unsure.map((path) => {
      // Typing in one file seldom changes the tags of another, which is asked about again when it is next served.
      const revision = path === document.path ? String(this.revision) : this.keyBesideEditsTo(document.path);
      if (tagQuestions.get(path)?.revision !== revision)
        tagQuestions.set(path, { revision, answer: this.askAboutTags(path) });
      return tagQuestions.get(path)!.answer;
    });
    await Promise.all(answers);
  }

  /** Brings the engine's texts up to date. Returns whether the document has a query, imports one or uses a database. */
  serves(document: OpenDocument): boolean {
    // A database's first method can be typed without a change to what the file imports.
    if (this.changed.has(document.path) && !this.served?.has(document.path) && this.usesDatabase(document.path))
      this.served = undefined;
    if (!this.served) this.showAll();
    else for (const path of this.changed) if (this.shown.has(path)) this.show(path);
    this.changed.clear();
    return this.served!.has(document.path);
  }

  /** Whether a document has or imports a query that only types can find, or that is in a component. */
  hasHiddenQueries({ path }: OpenDocument): boolean {
    const isHidden = ({ source, templates }: CheckedFile): boolean =>
      source.blocks !== undefined || templates.some(({ isKnownByType }) => isKnownByType);
    const hidden = this.translatedFiles().filter(isHidden);
    const reached = hidden.length > 0 ? this.files.reachedFrom([path]) : undefined;
    return hidden.some(({ source }) => reached?.has(source.path));
  }

  /** The files whose queries the engine is shown. */
  translatedFiles(): CheckedFile[] {
    return [...this.shown.keys()].flatMap((path) => this.files.withQueries(path) ?? []);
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

  /** Stays the same while only the file at `path` is edited. */
  keyBesideEditsTo(path: string): string {
    return `${path} ${this.revision - (this.edits.get(path) ?? 0)}`;
  }

  private usesDatabase(path: string): boolean {
    const source = this.files.source(path);
    return source !== undefined && !source.blocks && mayUseDatabase(path, source, this.files);
  }

  private setText(path: string, text: string | undefined): void {
    this.revision++;
    this.changed.add(path);
    if (this.files.update(path, text)) this.served = undefined;
  }

  private async askAboutTags(path: string): Promise<void> {
    const [checked, strays] = [this.checked(path)!, this.files.straysOf(path)];
    try {
      const kinds = await this.engine.withSnapshot(checked.path, async (snapshot) =>
        tagsByType(strays, await TypedFile.in(snapshot, checked)),
      );
      if (this.checked(path) !== checked || !this.files.setTagsByType(path, kinds)) return;
      this.revision++;
      this.changed.add(path);
    } catch {
      // The check of the file meets the same fault, and says so.
    }
  }

  private show(path: string): void {
    const file = this.checked(path);
    if (!file) return;
    if (this.shown.has(path) && this.shown.get(path) !== file.path) return this.showAll();
    this.shown.set(path, file.path);
    this.engine.show(file.path, file.text);
  }

  private showAll(): void {
    const { files, openDocuments } = this;
    const reachesQuery = (path: string): boolean => [...files.reachedFrom([path])].some((it) => files.withQueries(it));
    this.served = new Set(
      openDocuments
        .map(({ path }) => path)
        .filter((path) => files.withQueries(path) ?? (reachesQuery(path) || this.usesDatabase(path))),
    );

    const searched = [...this.searched].flat();
    const reached = files.reachedFrom([...this.served, ...searched]);
    const scripts = new Set([
      ...openDocuments
        .filter(({ path, edited }) => (edited && SCRIPT_EXTENSION.test(path)) || reached.has(path))
        .map(({ path }) => path),
      ...[...reached].filter((path) => files.bearsOnImporters(path)),
      ...searched.filter((path) => COMPONENT_EXTENSION.test(path)),
    ]);
    this.shown = new Map();
    for (const path of scripts) this.show(path);
    const folders = new Set([...scripts].map((path) => dirname(path)));
    const projects = new Set([...folders].flatMap((folder) => files.resolver.configsFor(folder)));
    this.configs = translatedConfigs([...projects], files.resolver, this.shownComponents());
    const others = files.replacedDeclarations(this.translatedFiles());
    for (const [path, { text }] of this.configs) others.set(path, text);
    for (const [path, text] of others) this.engine.show(path, text);

    const wanted = new Set([...this.shown.values(), ...others.keys()]);
    for (const path of Array.from(this.engine.shownPaths)) if (!wanted.has(path)) this.engine.withdraw(path);
    this.host.dependsOn({
      trees: [...new Set([...projects].map(({ path }) => dirname(path)))],
      files: [
        ...files.reachedFrom(openDocuments.map(({ path }) => path)),
        ...[...projects].flatMap(({ chain }) => chain.map(({ path }) => path)),
      ],
    });
  }

  private shownComponents(): Map<ProjectConfig, string[]> {
    const byProject = new Map<ProjectConfig, string[]>();
    for (const [path, name] of this.shown) {
      const project = path !== name && projectOf(path, this.files.resolver);
      if (project) byProject.set(project, [...(byProject.get(project) ?? []), name].sort());
    }
    return byProject;
  }

  /** The workspace's folders, and for a file outside them its project's. */
  private foldersAround(path: string): string[] {
    const folders = this.folders.paths;
    if (this.folders.has(path)) return folders;
    const [config] = this.files.resolver.configsFor(dirname(path));
    return config ? [...folders, dirname(config.path)] : folders;
  }

  /** The URI by which the editor knows a file. */
  uriOf(path: string): string {
    return this.documentAt(path)?.uri ?? this.folders.uriOf(this.files.pathOf(path));
  }
}
