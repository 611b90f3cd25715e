// All that takes the grammar. It is a bundle of its own, which is not read until some file may hold a query.
import { CheckedFile } from "../compiler/checked-file.js";
import { DeclarationFinder } from "../compiler/modules/declarations.js";
import { ModuleResolver } from "../compiler/modules/resolver.js";
import { SourceFile } from "../compiler/source/source-file.js";
import { findTemplates } from "../compiler/templates.js";
import { BUNDLED_DECLARATIONS } from "../server/engine/installation.js";

export interface Translation {
  /** Undefined for a file without queries. */
  readonly checked: CheckedFile | undefined;
  /** Whether the other files that it was made from are still as they were. */
  isCurrent(): boolean;
}

/** Gives the same string for as long as the file is unchanged. */
export type ReadFile = (path: string) => string | undefined;

export class Translator {
  /** The declarations that came with the plugin, unless it is part of the package that the user imports. */
  ownDeclarations: string | undefined = BUNDLED_DECLARATIONS;
  /** Texts to show in place of an older package's declarations, by path as TypeScript spells it. */
  readonly replaced = new Map<string, string>();
  private resolver = new ModuleResolver();
  private finder = new DeclarationFinder(BUNDLED_DECLARATIONS);
  private readonly followed = new Map<string, SourceFile>();

  constructor(private readonly read: ReadFile) {}

  /** For when files have come or gone, so that an import may mean another file. */
  resolveAgain(): void {
    this.resolver = new ModuleResolver();
    this.finder = new DeclarationFinder(BUNDLED_DECLARATIONS);
  }

  translate(path: string, text: string, earlier: CheckedFile | undefined): Translation {
    const source = new SourceFile(path, text);
    if (earlier) source.succeed(earlier.source);
    const conditions: (() => boolean)[] = [];
    const load = (specifier: string, importer: string): SourceFile | undefined => {
      const module = this.load(specifier, importer);
      conditions.push(() => this.load(specifier, importer) === module);
      return module;
    };
    const isCurrent = (): boolean => conditions.every((holds) => holds());
    const templates = findTemplates(source, { load }, earlier?.templates);
    const importer = templates[0]?.importer;
    if (importer === undefined) return { checked: undefined, isCurrent };

    const declarations = this.declarationsFor(importer);
    let { finder } = this;
    conditions.push(() => {
      // This runs for every file on each keystroke, and a finder never changes its answer.
      if (finder !== this.finder && this.declarationsFor(importer) === declarations) finder = this.finder;
      return finder === this.finder;
    });
    const checked = new CheckedFile(source, templates, { declarations, keepsPragmas: true });
    // Only a file that is being edited is worth the memory of its tokens.
    if (!earlier) source.compact();
    return { checked, isCurrent };
  }

  private declarationsFor(importer: string): string {
    const { folder, isInstalled, replaced } = this.finder.find(importer, this.resolver);
    if (isInstalled && folder === BUNDLED_DECLARATIONS) this.ownDeclarations = undefined;
    if (replaced) this.replaced.set(replaced.path.replaceAll("\\", "/"), replaced.text);
    else if (this.replaced.size > 0) this.replaced.delete(`${folder.replaceAll("\\", "/")}/checking.d.ts`);
    return folder;
  }

  private load(specifier: string, importer: string): SourceFile | undefined {
    const path = this.resolver.resolve(specifier, importer);
    const text = path && this.read(path);
    if (!path || text === undefined) return undefined;
    if (this.followed.get(path)?.text !== text) this.followed.set(path, new SourceFile(path, text));
    return this.followed.get(path);
  }
}
