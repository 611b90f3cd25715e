// The project's files, from the editor or else from disk, with their queries found and translated.
import { sep } from "node:path";
import { CheckedFile } from "../../compiler/checked-file.js";
import { DeclarationFinder, type Declarations } from "../../compiler/modules/declarations.js";
import { readText } from "../../compiler/modules/encoding.js";
import { isInstalled } from "../../compiler/modules/paths.js";
import { ModuleResolver } from "../../compiler/modules/resolver.js";
import { COMPONENT_EXTENSION } from "../../compiler/source/components.js";
import { isDeclarationFile } from "../../compiler/source/dialect.js";
import { withoutDocComments } from "../../compiler/source/doc-comments.js";
import type { ModuleHost, TagKind } from "../../compiler/source/exports.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { findStrays, type StrayTemplate } from "../../compiler/source/stray-templates.js";
import { findTemplates, mayHoldQuery, tagsInMarkup, type Template } from "../../compiler/templates.js";
import { BUNDLED_DECLARATIONS } from "../engine/installation.js";
import { scriptPathOf } from "./components.js";

/** It also matches in comments, which only makes a few more files count as imported. */
const SPECIFIER =
  /\b(?:from|import|require)\s*(?:\(\s*)?(?:(?:\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/.*[\r\n])\s*)*(?:["']([^"'\r\n]+)["']|`([^`$\s]+)`\s*[,)])/g;

const MODULE_STATEMENT = /^(?:import\s+[^(\s]|export\s)/m;
const AUGMENTATION = /\bdeclare\s+(?:global|module)\b|\bexport\s+as\s+namespace\b/;

/** What is kept of every file that was looked at. Most have no query, and their text is let go. */
interface Entry {
  readonly specifiers: readonly string[];
  /** Whether it is a component that exports more than itself. */
  readonly exportsNames: boolean;
  readonly mentionsSql: boolean;
  readonly mayDeclareGlobals: boolean;
  /** The file, if it may have queries. They are looked for only when they are needed. */
  unscanned?: SourceFile;
  found?: Found;
}

interface Found {
  /** Whether a tag was followed into another file, so that what is a query depends on more than the text. */
  readonly followsTags: boolean;
  readonly queries: CheckedFile | undefined;
  readonly strays: readonly StrayTemplate[];
}

const NO_FILE: Entry = { specifiers: [], exportsNames: false, mentionsSql: false, mayDeclareGlobals: false };
const NOTHING: Found = { followsTags: false, queries: undefined, strays: [] };

export interface FilesOptions {
  /** Whether imports of Linqua get the bundled declarations where it is not installed, and so are no error. */
  readonly redirectImports: boolean;
  /** Whether to scan every file with a backtick, so as to find malformed queries under any tag. */
  readonly thorough: boolean;
}

export interface TranslateOptions {
  /** Whether to ignore the type arguments of tags. */
  readonly inferred?: boolean;
  /** Templates whose queries need not be parsed again. */
  readonly earlier?: readonly Template[];
  /** A file to be checked in the same way as, even if the text has no query left. */
  readonly like?: CheckedFile;
}

export class Files implements ModuleHost {
  resolver = new ModuleResolver();
  private readonly edited = new Map<string, SourceFile>();
  private readonly entries = new Map<string, Entry>();
  private readonly imports = new Map<string, readonly string[]>();
  /** The files that a tag was followed into. */
  private readonly followed = new Map<string, SourceFile | undefined>();
  private readonly typedTags = new Map<string, ReadonlyMap<string, TagKind>>();
  /** The path of each component, by the name that TypeScript knows it by. */
  private readonly components = new Map<string, string>();
  private declarations = new DeclarationFinder(BUNDLED_DECLARATIONS);
  /** The files that are known not to import `linqua/sql`, at any remove. */
  private readonly farFromSql = new Set<string>();
  private run: { readonly path: string } | undefined;
  private loads = 0;

  constructor(private readonly options: FilesOptions) {}

  load(specifier: string, importer: string): SourceFile | undefined {
    this.loads++;
    const path = this.resolver.resolve(specifier, importer);
    if (path === undefined) return undefined;
    if (!this.followed.has(path)) this.followed.set(path, this.source(path));
    return this.followed.get(path);
  }

  /** The file that TypeScript means by `name`. */
  pathOf(name: string): string {
    return this.components.get(name) ?? name;
  }

  source(name: string): SourceFile | undefined {
    const path = this.pathOf(name);
    const entry = this.entries.get(path);
    const known = this.edited.get(path) ?? entry?.unscanned ?? entry?.found?.queries?.source;
    if (known) return known;
    const text = readText(path);
    return text === undefined ? undefined : this.sourceOf(path, text);
  }

  /** Undefined for a file without queries, or templates that may turn out to be. */
  withQueries(name: string): CheckedFile | undefined {
    return this.foundIn(this.entry(this.pathOf(name))).queries;
  }

  /** A guess at `withQueries` that parses nothing. */
  mayHaveQueries(path: string): boolean {
    const { unscanned, found } = this.entry(path);
    return unscanned ? unscanned.code.includes("linq") : found?.queries !== undefined;
  }

  /** A file as TypeScript is to be shown it, with queries or without. */
  checked(path: string): CheckedFile | undefined {
    const withQueries = this.withQueries(path);
    if (withQueries) return withQueries;
    const source = this.source(path);
    return source && new CheckedFile(source, []);
  }

  /** Whether TypeScript must be shown the file for those that import it to get their types. */
  bearsOnImporters(path: string): boolean {
    return this.withQueries(path) !== undefined || this.entry(path).exportsNames;
  }

  /** The templates of a file that only the types of their tags can show to be queries. */
  straysOf(path: string): readonly StrayTemplate[] {
    return this.foundIn(this.entry(path)).strays;
  }

  tagsByType(path: string): ReadonlyMap<string, TagKind> | undefined {
    return this.typedTags.get(path);
  }

  /** Takes what types say of a file's stray templates. Returns whether that is news. */
  setTagsByType(path: string, kinds: ReadonlyMap<string, TagKind>): boolean {
    if (JSON.stringify([...kinds]) === JSON.stringify([...(this.typedTags.get(path) ?? [])])) return false;
    this.typedTags.set(path, kinds);
    const earlier = this.withQueries(path)?.templates;
    this.entries.set(path, this.read(path));
    this.foundIn(this.entry(path), earlier);
    return true;
  }

  /** `importer` is the file that imports the package. */
  declarationsFor(importer: string): Declarations {
    return this.declarations.find(importer, this.resolver);
  }

  /** The files of installed packages that TypeScript must see replaced, in order to check `checked`. */
  replacedDeclarations(checked: readonly CheckedFile[]): Map<string, string> {
    const replaced = checked.flatMap((it) => (it.options && this.declarationsFor(importerIn(it)).replaced) ?? []);
    return new Map(replaced.map(({ path, text }) => [path, text]));
  }

  /** The project's own components that a file imports. It resolves no other import. */
  componentsImportedBy(path: string): string[] {
    return this.entry(path)
      .specifiers.flatMap((it) => (COMPONENT_EXTENSION.test(it) && this.resolver.resolve(it, path)) || [])
      .filter((imported) => COMPONENT_EXTENSION.test(imported) && !isInstalled(imported));
  }

  /** The project's own files that a file imports. */
  importsOf(path: string): readonly string[] {
    if (!this.imports.has(path)) {
      const resolved = this.entry(path).specifiers.flatMap((specifier) => this.resolver.resolve(specifier, path) ?? []);
      this.imports.set(
        path,
        [...new Set(resolved)].filter((imported) => !isInstalled(imported)),
      );
    }
    return this.imports.get(path)!;
  }

  /** Whether a file under `folder` was looked at. */
  hasReadUnder(folder: string): boolean {
    const prefix = folder + sep;
    for (const path of this.entries.keys()) if (path.startsWith(prefix)) return true;
    return false;
  }

  /** The files themselves and all that they import, at any remove. */
  reachedFrom(paths: Iterable<string>): Set<string> {
    const reached = new Set(paths);
    for (const path of reached) for (const imported of this.importsOf(path)) reached.add(imported);
    return reached;
  }

  /** Whether a file imports `linqua/sql`, at any remove. */
  reachesSql(name: string): boolean {
    const reached = new Set([this.pathOf(name)]);
    for (const path of reached) {
      if (this.farFromSql.has(path)) continue;
      if (this.entry(path).specifiers.includes("linqua/sql")) return true;
      for (const imported of this.importsOf(path)) reached.add(imported);
    }
    for (const path of reached) this.farFromSql.add(path);
    return false;
  }

  /** Whether a file can give types to others that do not import it. */
  mayDeclareGlobals(path: string): boolean {
    return this.entry(path).mayDeclareGlobals;
  }

  /** If no file of a project does, none uses a database. */
  mentionsSql(path: string): boolean {
    return this.entry(path).mentionsSql;
  }

  /** Translates a text that need not be the file's own. */
  translate(source: SourceFile, options: TranslateOptions = {}): CheckedFile {
    const templates = findTemplates(source, this, options.earlier ?? options.like?.templates);
    if (options.like) return new CheckedFile(source, templates, options.like.options);
    return templates.length > 0
      ? this.printed(source, templates, options.inferred)
      : new CheckedFile(source, templates);
  }

  /**
   * Takes a file's text from the editor, or from disk again if `text` is undefined. Returns whether the change bears
   * on what other files import or have as queries.
   */
  update(path: string, text: string | undefined): boolean {
    if (this.run?.path !== path || text === undefined) this.run = { path };
    if (text === undefined) this.edited.delete(path);
    else {
      const [source, earlier] = [this.sourceOf(path, text), this.edited.get(path)];
      if (earlier) source.succeed(earlier);
      this.edited.set(path, source);
    }
    const before = this.entries.get(path);
    this.entries.delete(path);
    this.imports.delete(path);
    if (this.followed.has(path)) {
      const links = linksOf(this.followed.get(path));
      this.followed.set(path, this.source(path));
      if (links !== linksOf(this.followed.get(path))) {
        this.forgetFollowedTags();
        this.farFromSql.clear();
        return true;
      }
    }
    if (!before) return false;
    const after = this.entry(path);
    const had = before.found?.queries;
    const has = this.foundIn(after, had?.templates).queries;
    const importsDiffer = before.specifiers.join("\0") !== after.specifiers.join("\0");
    if (importsDiffer) this.farFromSql.clear();
    return importsDiffer || had?.path !== has?.path || before.exportsNames !== after.exportsNames;
  }

  /** The same object for as long as the file at `path` is the only one that changes. */
  runOfEditsTo(path: string): object | undefined {
    return this.run?.path === path ? this.run : undefined;
  }

  /** For a change that is to no script. */
  endRunOfEdits(): void {
    this.run = undefined;
  }

  /** Forgets what imports mean, for when files come or go or a config changes. */
  resolveAgain(): void {
    this.resolver = new ModuleResolver();
    this.imports.clear();
    this.farFromSql.clear();
    this.followed.clear();
    this.forgetFollowedTags();
    // A component's name depends on its project's options.
    for (const path of this.components.values()) {
      this.entries.delete(path);
      const edited = this.edited.get(path);
      if (edited) this.edited.set(path, this.sourceOf(path, edited.text));
    }
  }

  /** Forgets all but the editor's texts. */
  reset(): void {
    this.entries.clear();
    this.declarations = new DeclarationFinder(BUNDLED_DECLARATIONS);
    this.resolveAgain();
  }

  private forgetFollowedTags(): void {
    for (const [path, { found }] of this.entries) if (found?.followsTags) this.entries.delete(path);
  }

  private entry(path: string): Entry {
    if (!this.entries.has(path)) this.entries.set(path, this.read(path));
    return this.entries.get(path)!;
  }

  private sourceOf(path: string, text: string): SourceFile {
    if (!COMPONENT_EXTENSION.test(path)) return new SourceFile(path, text);
    const source = new SourceFile(path, text, undefined, scriptPathOf(path, text, this.resolver));
    this.components.set(source.scriptPath, path);
    return source;
  }

  private read(path: string): Entry {
    const source = this.source(path);
    if (!source) return NO_FILE;
    const { thorough } = this.options;
    const { code, blocks } = source;
    const mayHaveQuery = (): boolean =>
      thorough ? withoutDocComments(code).includes("`") : mayHoldQuery(code) && mayHoldQuery(withoutDocComments(code));
    const isWorthScanning =
      !isDeclarationFile(path) &&
      source.text.includes("`") &&
      (this.edited.has(path) || blocks !== undefined || mayHaveQuery());
    return {
      specifiers: Array.from(code.matchAll(SPECIFIER), (match) => detached(match[1] ?? match[2]!)),
      exportsNames: blocks !== undefined && /\bexport\s+(?!default\b|let\b)/.test(code),
      // Only a check of the whole project gains by knowing these.
      mentionsSql: !thorough || /linqua\/sql|Sql(?:Query|Source)/.test(code),
      mayDeclareGlobals: !thorough || AUGMENTATION.test(code) || !MODULE_STATEMENT.test(code),
      unscanned: isWorthScanning ? source : undefined,
    };
  }

  private foundIn(entry: Entry, earlier?: readonly Template[]): Found {
    const source = entry.unscanned;
    if (!source) return entry.found ?? NOTHING;
    const { loads } = this;
    const templates = findTemplates(source, this, earlier);
    const followed = templates.filter(({ isKnownByType }) => !isKnownByType).map(({ body }) => body);
    const strays = findStrays(source, followed);
    const count = templates.length + strays.length + tagsInMarkup(source, this).length;
    const queries = count > 0 ? this.printed(source, templates) : undefined;
    // A command goes on to the warnings, which read the tokens again.
    if (!this.edited.has(source.path) && !(queries && this.options.thorough)) source.compact();
    entry.unscanned = undefined;
    return (entry.found = { followsTags: this.loads !== loads, queries, strays });
  }

  private printed(source: SourceFile, templates: readonly Template[], inferred?: boolean): CheckedFile {
    const { folder, isInstalled: hasPackage } = this.declarationsFor(importerIn({ source, templates }));
    const redirectImports = this.options.redirectImports && !hasPackage;
    return new CheckedFile(source, templates, { declarations: folder, redirectImports, inferred });
  }
}

function importerIn({ source, templates }: Pick<CheckedFile, "source" | "templates">): string {
  return templates[0]?.importer ?? source.path;
}

/** A slice of a string keeps the whole of it in memory. */
function detached(slice: string): string {
  return Buffer.from(slice).toString();
}

/** Without offsets, which every keystroke moves. */
function linksOf(source: SourceFile | undefined): string {
  const { aliases, exports, spreadExports } = source?.links ?? {};
  return JSON.stringify([aliases, [...(exports ?? [])], spreadExports], (key, value) => (key === "at" ? 0 : value));
}
