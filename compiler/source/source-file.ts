import { dialectOf, type Dialect } from "./dialect.js";
import { LineIndex } from "./lines.js";
import { readModuleLinks, type ModuleLinks } from "./module-links.js";
import { scan, type ScannedFile } from "./scanner.js";
import { parseSource, type ParsedSource } from "./syntax-tree.js";

/** One version of a file's text, and what is known of it without other files. Each part is made when first needed. */
export class SourceFile {
  #scanned: ScannedFile | undefined;
  #links: ModuleLinks | undefined;
  #parsed: ParsedSource | undefined;
  #lines: LineIndex | undefined;

  constructor(
    readonly path: string,
    readonly text: string,
    readonly dialect: Dialect = dialectOf(path),
  ) {}

  get scanned(): ScannedFile {
    return (this.#scanned ??= scan(this.text, this.dialect));
  }

  get links(): ModuleLinks {
    return (this.#links ??= readModuleLinks(this.scanned.tokens));
  }

  /** Costs ten times as much as `scanned`, and fails on code that is half typed. */
  get parsed(): ParsedSource {
    return (this.#parsed ??= parseSource(this.text, this.dialect));
  }

  get lines(): LineIndex {
    return (this.#lines ??= new LineIndex(this.text));
  }

  slice(span: { readonly start: number; readonly end: number }): string {
    return this.text.slice(span.start, span.end);
  }

  withText(text: string): SourceFile {
    return new SourceFile(this.path, text, this.dialect);
  }

  /** Lets go of tokens and trees, which take many times the memory of the text. */
  compact(): void {
    this.#scanned = this.#parsed = undefined;
  }
}
