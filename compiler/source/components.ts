// The script blocks of Vue and Svelte components. Markup is read only as far as each framework's own parser needs to
// tell a top-level <script> from text that looks like one.
import type { Span } from "../../grammar/index.js";
import { dialectOf, SCRIPT_EXTENSION, type Dialect } from "./dialect.js";
import { endOfCode } from "./scanner.js";

export type Framework = "vue" | "svelte";

export const COMPONENT_EXTENSION = /\.(?:vue|svelte)$/i;

/** The text between a script's tags. */
export interface ScriptBlock extends Span {
  /** One without a value, such as `setup`, has the empty string. */
  readonly attributes: ReadonlyMap<string, string>;
  /** The extension that the block would have as a file of its own. */
  readonly extension: ".ts" | ".tsx" | ".js" | ".jsx";
  readonly dialect: Dialect;
}

/** Whether a file of that name can hold queries. */
export function isSourcePath(path: string): boolean {
  return SCRIPT_EXTENSION.test(path) || COMPONENT_EXTENSION.test(path);
}

export function frameworkOf(path: string): Framework | undefined {
  return COMPONENT_EXTENSION.exec(path)?.[0].slice(1).toLowerCase() as Framework | undefined;
}

/** In the order of the text. Blocks in other languages, and those whose code is in another file, are left out. */
export function scriptBlocksOf(path: string, text: string): ScriptBlock[] {
  const framework = frameworkOf(path);
  if (!framework) return [];
  const { scripts } = new MarkupReader(text, framework).readAll();
  const languages = scripts.map(({ attributes }) => attributes.get("lang") || "js");
  return scripts.flatMap((script, index) => {
    const own = EXTENSIONS.get(languages[index]!);
    if (!own || (framework === "vue" && script.attributes.has("src"))) return [];
    // Svelte reads all of a component in one language.
    const extension = framework === "svelte" && languages.includes("ts") ? ".ts" : own;
    return { ...script, extension, dialect: dialectOf(extension) };
  });
}

/** The code in a component's markup: what stands in braces, and the values of Vue's directives. */
export function markupExpressionsOf(path: string, text: string): Span[] {
  const framework = frameworkOf(path);
  return framework ? new MarkupReader(text, framework).readAll().expressions : [];
}

/** The text with all but the blocks made blank, so that it is one script whose offsets are the component's. */
export function onlyScripts(text: string, blocks: readonly Span[]): string {
  const blank = (start: number, end?: number): string => {
    const spaces = text.slice(start, end).replace(/[^\r\n]/g, " ");
    // In place of an end tag: a block may end in a comment, or in a statement that the next would continue.
    // The separator ends a line for JavaScript, and not for an editor.
    return start > 0 && spaces.startsWith("  ") ? `\u2028;${spaces.slice(2)}` : spaces;
  };
  const parts = blocks.map(
    ({ start, end }, index) => blank(blocks[index - 1]?.end ?? 0, start) + text.slice(start, end),
  );
  return parts.join("") + blank(blocks.at(-1)?.end ?? 0);
}

const EXTENSIONS = new Map<string, ScriptBlock["extension"]>([
  ["js", ".js"],
  ["javascript", ".js"],
  ["jsx", ".jsx"],
  ["ts", ".ts"],
  ["typescript", ".ts"],
  ["tsx", ".tsx"],
]);

const RAW_TEXT: Readonly<Record<Framework, readonly string[]>> = {
  vue: ["script", "style", "textarea", "title"],
  svelte: ["script", "style", "textarea"],
};
/** They need no end tag. */
const VOID = new Set("area base br col embed hr img input link meta param source track wbr".split(" "));
const BLOCK = "{#}";

type Script = Pick<ScriptBlock, "start" | "end" | "attributes">;

class MarkupReader {
  private at = 0;
  /** The elements, and Svelte's blocks, around `at`. */
  private readonly open: { readonly name: string; readonly isVerbatim?: boolean }[] = [];
  /** Those at the top level. */
  readonly scripts: Script[] = [];
  readonly expressions: Span[] = [];

  constructor(
    private readonly text: string,
    private readonly framework: Framework,
  ) {}

  readAll(): this {
    for (this.read(/[^<{]*/y); this.at < this.text.length; this.read(/[^<{]*/y)) {
      if (this.read(/<!--[^]*?(?:-->|$)/y)) continue;
      const tag = this.read(/<\/?[a-z][^\s/>]*/iy);
      if (tag.startsWith("</")) this.close(tag.slice(2));
      else if (tag) this.readElement(tag.slice(1));
      else if (this.text[this.at] === "{") this.readBraces();
      else this.at++;
    }
    return this;
  }

  private read(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0] ?? "";
    this.at += found.length;
    return found;
  }

  private close(name: string): void {
    const index = this.open.findLastIndex((it) => it.name === name.toLowerCase());
    if (index >= 0) this.open.length = index;
  }

  private get isVerbatim(): boolean {
    return this.open.some((it) => it.isVerbatim);
  }

  private readBraces(): void {
    if (this.framework === "vue") {
      const start = this.at + 2;
      if (this.isVerbatim || !this.read(/\{\{[^]*?\}\}/y)) this.at++;
      else this.expressions.push({ start, end: this.at - 2 });
    } else if (this.read(/\{\s*\/\w+\s*\}/y)) this.close(BLOCK);
    else {
      if (/^\{\s*#/.test(this.text.slice(this.at, this.at + 20))) this.open.push({ name: BLOCK });
      this.skipExpression();
    }
  }

  /** One that is still being typed is taken for text. */
  private skipExpression(): void {
    const start = this.at + 1;
    const end = endOfCode(this.text, start);
    if (end !== undefined) this.expressions.push({ start, end });
    this.at = (end ?? this.at) + 1;
  }

  private readElement(name: string): void {
    const { framework } = this;
    const isTopLevel = this.open.length === 0;
    const attributes = this.readAttributes(framework === "svelte" && !(isTopLevel && name === "script"));
    if (this.read(/\/?>/y) !== ">") return;
    const isVueBlock = framework === "vue" && isTopLevel;
    const isRaw = isVueBlock
      ? name !== "template" || (attributes.get("lang") || "html") !== "html"
      : RAW_TEXT[framework].includes(name);
    if (!isRaw) {
      // Svelte ends a paragraph by itself.
      if (!VOID.has(name) && !(framework === "svelte" && name === "p"))
        this.open.push({ name: name.toLowerCase(), isVerbatim: attributes.has("v-pre") });
      return;
    }
    const start = this.at;
    const escaped = name.replace(/\W/g, "\\$&");
    const endTag = framework === "vue" ? new RegExp(`</${escaped}[\\s>]`, "gi") : new RegExp(`</${escaped}\\s*>`, "g");
    endTag.lastIndex = start;
    this.at = endTag.exec(this.text)?.index ?? this.text.length;
    if (isTopLevel && name === "script") this.scripts.push({ start, end: this.at, attributes });
  }

  private readAttributes(hasExpressions: boolean): Map<string, string> {
    const attributes = new Map<string, string>();
    const skipGap = (): string => this.read(hasExpressions ? SVELTE_GAP : /(?:\s|\/(?!>))*/y);
    for (skipGap(); this.at < this.text.length && !"/>".includes(this.text[this.at]!); skipGap()) {
      if (hasExpressions && this.text[this.at] === "{") this.skipExpression();
      else {
        const name = this.read(/.[^\s=/>]*/sy);
        attributes.set(name, this.read(/\s*=\s*/y) && this.readValue(name, hasExpressions));
      }
    }
    return attributes;
  }

  private readValue(name: string, hasExpressions: boolean): string {
    const quote = this.read(/["']/y);
    const start = this.at;
    const isEnd = (character: string): boolean =>
      quote ? character === quote : /[\s>]/.test(character) || (hasExpressions && this.text.startsWith("/>", this.at));
    while (this.at < this.text.length && !isEnd(this.text[this.at]!)) {
      if (hasExpressions && this.text[this.at] === "{") this.skipExpression();
      else this.at++;
    }
    const value = this.text.slice(start, this.at);
    if (this.framework === "vue" && /^(?:v-|[:@#.])/.test(name) && !this.isVerbatim)
      this.expressions.push({ start, end: this.at });
    this.at += quote.length;
    return value;
  }
}

/** Svelte allows comments between attributes. */
const SVELTE_GAP = /(?:\s|\/\/.*|\/\*[^]*?\*\/|\/(?!>))*/y;
