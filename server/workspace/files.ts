// The project's files, from the editor or else from disk, with their queries found and translated.
import { dirname, join, sep } from "node:path";
import { CheckedFile } from "../../compiler/checked-file.js";
import { readText } from "../../compiler/modules/encoding.js";
import { isFile, isInstalled } from "../../compiler/modules/paths.js";
import { ModuleResolver } from "../../compiler/modules/resolver.js";
import { isDeclarationFile } from "../../compiler/source/dialect.js";
import { PACKAGE, type ModuleHost } from "../../compiler/source/exports.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { findTemplates, mayHoldQuery, type Template } from "../../compiler/templates.js";
import { BUNDLED_DECLARATIONS } from "../engine/installation.js";

/** It also matches in comments, which only makes a few more files count as imported. */
const SPECIFIER = /\b(?:from|import|require)\s*\(?\s*["']([^"'\r\n]+)["']/g;

/** Most backticks are in these. Only the usual form is taken, with a star on each line, which no code resembles. */
const DOC_COMMENT = /^[ \t]*\/\*\*(?:[^*\n]*(?:\*(?!\/)|\n[ \t]*(?=\*)))*[^*\n]*\*\//gm;

/** What is kept of every file that was looked at. Most have no query, and their text is let go. */
interface Entry {
  readonly specifiers: readonly string[];
  /** Whether a tag was followed into another file, so that what is a query depends on more than the text. */
  readonly followsTags: boolean;
  readonly queries: CheckedFile | undefined;
}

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
  private readonly declarations = new Map<string, string | undefined>();
  private loads = 0;

  constructor(private readonly options: FilesOptions) {}

  load(specifier: string, importer: string): SourceFile | undefined {
    this.loads++;
    const path = this.resolver.resolve(specifier, importer);
    if (path === undefined) return undefined;
    if (!this.followed.has(path)) this.followed.set(path, this.source(path));
    return this.followed.get(path);
  }

  source(path: string): SourceFile | undefined {
    const known = this.edited.get(path) ?? this.entries.get(path)?.queries?.source;
    if (known) return known;
    const text = readText(path);
    return text === undefined ? undefined : new SourceFile(path, text);
  }

  /** Undefined for a file without queries. */
  withQueries(path: string): CheckedFile | undefined {
    return this.entry(path).queries;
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

  /** Translates a text that need not be the file's own. */
  translate(source: SourceFile, options: TranslateOptions = {}): CheckedFile {
    const templates = findTemplates(source, this, options.earlier ?? options.like?.templates);
    const [first] = templates;
    if (options.like) return new CheckedFile(source, templates, options.like.options);
    if (!first) return new CheckedFile(source, templates);
    const installed = this.installedDeclarations(first.importer);
    return new CheckedFile(source, templates, {
      declarations: installed ?? BUNDLED_DECLARATIONS,
      redirectImports: this.options.redirectImports && installed === undefined,
      inferred: options.inferred,
    });
  }

  /**
   * Takes a file's text from the editor, or from disk again if `text` is undefined. Returns whether the change bears
   * on what other files import or have as queries.
   */
  update(path: string, text: string | undefined): boolean {
    if (text === undefined) this.edited.delete(path);
    else this.edited.set(path, new SourceFile(path, text));
    const before = this.entries.get(path);
    this.entries.delete(path);
    this.imports.delete(path);
    if (this.followed.has(path)) {
      const links = linksOf(this.followed.get(path));
      this.followed.set(path, this.source(path));
      if (links !== linksOf(this.followed.get(path))) {
        this.forgetFollowedTags();
        return true;
      }
    }
    if (!before) return false;
    const after = this.read(path, before.queries?.templates);
    this.entries.set(path, after);
    return !before.queries !== !after.queries || before.specifiers.join("\0") !== after.specifiers.join("\0");
  }

  /** Forgets what imports mean, for when files come or go or a config changes. */
  resolveAgain(): void {
    this.resolver = new ModuleResolver();
    this.imports.clear();
    this.followed.clear();
    this.forgetFollowedTags();
  }

  /** Forgets all but the editor's texts. */
  reset(): void {
    this.entries.clear();
    this.declarations.clear();
    this.resolveAgain();
  }

  private forgetFollowedTags(): void {
    for (const [path, { followsTags }] of this.entries) if (followsTags) this.entries.delete(path);
  }

  private entry(path: string): Entry {
    if (!this.entries.has(path)) this.entries.set(path, this.read(path));
    return this.entries.get(path)!;
  }

  private read(path: string, earlier?: readonly Template[]): Entry {
    const source = this.source(path);
    if (!source) return { specifiers: [], followsTags: false, queries: undefined };
    const { loads } = this;
    const isEdited = this.edited.has(path);
    const code = isEdited ? source.text : source.text.replace(DOC_COMMENT, "");
    const isWorthScanning = !isDeclarationFile(path) && (isEdited || this.options.thorough || mayHoldQuery(code));
    const checked = isWorthScanning && code.includes("`") ? this.translate(source, { earlier }) : undefined;
    if (!isEdited) source.compact();
    return {
      specifiers: Array.from(source.text.matchAll(SPECIFIER), (match) => detached(match[1]!)),
      followsTags: this.loads !== loads,
      queries: checked?.templates.length ? checked : undefined,
    };
  }

  private installedDeclarations(importer: string): string | undefined {
    const folder = dirname(importer);
    if (!this.declarations.has(folder)) {
      const installed = this.resolver.findPackage(PACKAGE, folder);
      const runtime = installed && join(installed.folder, "dist", "types", "runtime");
      this.declarations.set(folder, runtime && isFile(join(runtime, "checking.d.ts")) ? runtime : undefined);
    }
    return this.declarations.get(folder);
  }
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
