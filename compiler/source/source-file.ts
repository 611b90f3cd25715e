import { frameworkOf, onlyScripts, scriptBlocksOf, type ScriptBlock } from "./components.js";
import { dialectOf, type Dialect } from "./dialect.js";
import { LineIndex } from "./lines.js";
import { readModuleLinks, type ModuleLinks } from "./module-links.js";
import { rescan } from "./rescan.js";
import { scan, type ScannedFile } from "./scanner.js";
import { literalStartsIn, parseSource, type ParsedSource } from "./syntax-tree.js";

/** One version of a file's text, and what is known of it without other files. Each part is made when first needed. */
export class SourceFile {
  #scanned: ScannedFile | undefined;
  #links: ModuleLinks | undefined;
  #parsed: ParsedSource | undefined;
  #lines: LineIndex | undefined;

  readonly dialect: Dialect;
  /** The scripts of a Vue or Svelte component. Undefined for a file that is a script itself. */
  readonly blocks: readonly ScriptBlock[] | undefined;
  /** What is scanned and parsed: the text, with a component's markup made blank. Its offsets are the text's. */
  readonly code: string;

  constructor(
    readonly path: string,
    readonly text: string,
    dialect?: Dialect,
    /** The name by which TypeScript knows the code. A component's is that of no file on disk. */
    readonly scriptPath: string = path,
  ) {
    this.blocks = frameworkOf(path) && scriptBlocksOf(path, text);
    this.code = this.blocks ? onlyScripts(text, this.blocks) : text;
    this.dialect = dialect ?? this.blocks?.[0]?.dialect ?? dialectOf(path);
  }

  get scanned(): ScannedFile {
    return (this.#scanned ??= scan(this.code, {
      jsx: this.dialect.jsx,
      literalStarts: () => this.parsed.program && literalStartsIn(this.parsed.program),
    }));
  }

  get links(): ModuleLinks {
    return (this.#links ??= readModuleLinks(this.scanned.tokens));
  }

  /** Costs ten times as much as `scanned`, and fails on code that is half typed. */
  get parsed(): ParsedSource {
    return (this.#parsed ??= parseSource(this.code, this.dialect));
  }

  get lines(): LineIndex {
    return (this.#lines ??= new LineIndex(this.text));
  }

  slice(span: { readonly start: number; readonly end: number }): string {
    return this.text.slice(span.start, span.end);
  }

  withText(text: string): SourceFile {
    return new SourceFile(this.path, text, this.dialect, this.scriptPath);
  }

  /** Takes over what still holds of the scan of an earlier version of the file. */
  succeed(earlier: SourceFile): void {
    if (earlier.#scanned && earlier.dialect.jsx === this.dialect.jsx)
      this.#scanned ??= rescan(earlier.#scanned, earlier.code, this.code);
  }

  /** Lets go of tokens and trees, which take many times the memory of the text. */
  compact(): void {
    this.#scanned = this.#parsed = undefined;
  }
}
