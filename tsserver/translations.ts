// The text that TypeScript is shown for each file. Projects share parsed files by version, so they share this too.
import { createRequire } from "node:module";
import { isDeclarationFile, SCRIPT_EXTENSION } from "../compiler/source/dialect.js";
import { withoutDocComments } from "../compiler/source/doc-comments.js";
import { mayHoldQuery } from "../compiler/templates.js";
import { ShownFile } from "./shown-file.js";
import type { Translation, Translator } from "./translator.js";
import type { ts } from "./typescript.js";

interface Entry {
  readonly version: string;
  readonly translation?: Translation;
  readonly shown?: ShownFile;
  readonly failed?: true;
}

export class Translations {
  private static readonly byService = new WeakMap<ts.server.ProjectService, Translations>();
  private readonly entries = new WeakMap<ts.server.ScriptInfo, Entry>();
  private readonly texts = new WeakMap<ts.IScriptSnapshot, string>();
  /** A project gets new ones when its config is read again. */
  private readonly knownOptions = new WeakSet<ts.CompilerOptions>();
  private translator: Translator | undefined;
  private hasNewFiles = false;
  private count = 0;

  private constructor(private readonly service: ts.server.ProjectService) {}

  static of(service: ts.server.ProjectService): Translations {
    if (!this.byService.has(service)) this.byService.set(service, new Translations(service));
    return this.byService.get(service)!;
  }

  /** Until one has, every answer of TypeScript's stands as it is. */
  get hasAny(): boolean {
    return this.count > 0;
  }

  get ownDeclarations(): string | undefined {
    return this.translator?.ownDeclarations?.replaceAll("\\", "/");
  }

  replacementOf(fileName: string): string | undefined {
    return this.translator?.replaced.get(fileName);
  }

  hasFailed(script: ts.server.ScriptInfo): boolean {
    return this.entries.get(script)?.failed === true;
  }

  /** Called between two builds of a program, and not for each file of one, which would resolve each import anew. */
  noticeChanges(options: ts.CompilerOptions): void {
    if (this.hasNewFiles || !this.knownOptions.has(options)) this.translator?.resolveAgain();
    this.hasNewFiles = false;
    this.knownOptions.add(options);
  }

  /** Undefined for a file that is shown as it is. */
  shown(script: ts.server.ScriptInfo, version: string): ShownFile | undefined {
    const known = this.entries.get(script);
    if (known?.version === version && (known.translation?.isCurrent() ?? true)) return known.shown;
    this.hasNewFiles ||= known === undefined;
    const entry = this.translate(script, version, known);
    this.entries.set(script, entry);
    return entry.shown;
  }

  private translate(script: ts.server.ScriptInfo, version: string, earlier: Entry | undefined): Entry {
    const path = script.fileName;
    if (!mayBeTranslated(script)) return { version };
    const text = this.textOf(script);
    if (!mayHoldQuery(text) || !(text.includes("linq") || mayHoldQuery(withoutDocComments(text)))) return { version };
    try {
      this.translator ??= this.loadTranslator();
      const translation = this.translator.translate(path, text, earlier?.shown?.checked);
      const { checked } = translation;
      return { version, translation, shown: checked && new ShownFile(checked, `${version}-linqua-${this.count++}`) };
    } catch (error) {
      this.service.logger.info(`Linqua could not translate ${path}: ${error instanceof Error ? error.stack : error}`);
      return { version, failed: true };
    }
  }

  private loadTranslator(): Translator {
    const bundle: typeof import("./translator.js") = createRequire(import.meta.url)("./tsserver-translator.cjs");
    return new bundle.Translator((path) => {
      const script = this.service.getScriptInfo(path);
      return script ? this.textOf(script) : this.service.host.readFile(path);
    });
  }

  private textOf(script: ts.server.ScriptInfo): string {
    const snapshot = script.getSnapshot();
    if (!this.texts.has(snapshot)) this.texts.set(snapshot, snapshot.getText(0, snapshot.getLength()));
    return this.texts.get(snapshot)!;
  }
}

/** An untitled file has no extension, and its name starts with a caret. Components are their own plugins' business. */
function mayBeTranslated({ fileName }: ts.server.ScriptInfo): boolean {
  return SCRIPT_EXTENSION.test(fileName) ? !isDeclarationFile(fileName) : fileName.startsWith("^/untitled/");
}
