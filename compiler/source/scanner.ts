// Splits a TypeScript or JavaScript file into tokens. It runs on every keystroke and on code that is half typed,
// where a full parser would be too slow or would give up.
import type { Span } from "../../grammar/index.js";

export interface Token extends Span {
  readonly kind: "word" | "string" | "punctuation" | "template" | "other";
  /** As written, but a string's is without its quotes, and a template's is its opening backtick. */
  readonly text: string;
  /** How many braces are open around it. */
  readonly depth: number;
}

/** A template literal, from backtick to backtick. */
export interface TemplateSpan extends Span {
  /** The index of its opening token. The tokens of its holes follow. */
  readonly token: number;
  readonly holes: readonly Span[];
  readonly closed: boolean;
}

export interface ScannedFile {
  readonly tokens: readonly Token[];
  /** In the order of their starts. */
  readonly templates: readonly TemplateSpan[];
  readonly comments: readonly Span[];
}

const WORD = /[#\p{ID_Start}$_](?:[\p{ID_Continue}$]|\u200c|\u200d)*/uy;
const SPACE = /\s+/y;
const COMMENT = /\/\/.*|\/\*[^]*?(?:\*\/|$)/y;
const STRING = /"(?:[^"\\\r\n]+|\\\r\n|\\[^])*"?|'(?:[^'\\\r\n]+|\\\r\n|\\[^])*'?/y;
const NUMBER = /\d[\w.]*/y;
const REGEXP = /\/(?:[^/\\[\r\n]|\\.|\[(?:[^\]\\\r\n]|\\.)*\])+\/\w*/y;
const PUNCTUATION = /=>|\.\.\.|\?\.(?!\d)|\+\+|--|<<|[=!]==?|[^]/y;
const JSX_NAME = /[\p{ID_Continue}$.:-]*/uy;
const JSX_TEXT = /[^<>{}]*/y;
const JSX_STRING = /"[^"]*"|'[^']*'/y;
const TEMPLATE_STOP = /\\[^]|`|\$\{/g;

/** Words that an expression follows, so that a slash after one starts a regular expression. */
export const BEFORE_EXPRESSION: ReadonlySet<string> = new Set(
  "await case default delete do else extends in instanceof new of return throw typeof void yield".split(" "),
);
const BEFORE_CONDITION = new Set(["if", "while", "for", "with"]);

export function scan(text: string, options: { readonly jsx: boolean }): ScannedFile {
  return new Scanner(text, options.jsx).run();
}

class Scanner {
  private readonly tokens: Token[] = [];
  private readonly templates: TemplateSpan[] = [];
  private readonly comments: Span[] = [];
  private readonly notJsx = new Set<number>();
  private at = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly jsx: boolean,
  ) {}

  run(): ScannedFile {
    this.skip(/\uFEFF?#!.*/y);
    while (this.scanCode()) this.at++;
    return { tokens: this.tokens, templates: this.templates, comments: this.comments };
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  private skipTrivia(): void {
    for (;;) {
      this.skip(SPACE);
      const start = this.at;
      if (this.text[start] !== "/" || !this.skip(COMMENT)) return;
      this.comments.push({ start, end: this.at });
    }
  }

  private push(kind: Token["kind"], start: number, text = this.text.slice(start, this.at)): string {
    this.tokens.push({ kind, text, start, end: this.at, depth: this.depth });
    return text;
  }

  /** Stops at a closing brace that it did not open, and says so, or at the end of the file. */
  private scanCode(): boolean {
    const outerDepth = this.depth;
    const parenthesisIsCondition: boolean[] = [];
    let afterOperand = false;
    let previous = "";
    for (this.skipTrivia(); this.at < this.text.length; this.skipTrivia()) {
      const start = this.at;
      const first = this.text[start];
      let current = "";
      if (this.skip(WORD)) {
        current = this.push("word", start);
        afterOperand = previous === "." || previous === "?." || !BEFORE_EXPRESSION.has(current);
      } else if (this.scanLiteral(afterOperand)) afterOperand = true;
      else {
        if (first === "}" && this.depth === outerDepth) return true;
        if (first === "}") this.depth--;
        this.skip(PUNCTUATION);
        current = this.push("punctuation", start);
        if (first === "{") this.depth++;
        if (first === "(") parenthesisIsCondition.push(BEFORE_CONDITION.has(previous));
        if (first === ")") afterOperand = !parenthesisIsCondition.pop();
        else if (current !== "!" && current !== "++" && current !== "--") afterOperand = first === "]";
      }
      previous = current;
    }
    this.depth = outerDepth;
    return false;
  }

  private scanLiteral(afterOperand: boolean): boolean {
    const start = this.at;
    const first = this.text[start];
    if (first === '"' || first === "'") {
      this.skip(STRING);
      this.push("string", start, this.text.slice(start + 1, this.at - 1));
      return true;
    }
    if (first === "`") this.scanTemplate();
    else if (first === "<") {
      if (afterOperand || !this.jsx || !this.tryJsx()) return false;
    } else if (!this.skip(first === "/" && !afterOperand ? REGEXP : NUMBER)) return false;
    this.push("other", this.at);
    return true;
  }

  private scanTemplate(): void {
    const holes: Span[] = [];
    const template = { start: this.at++, end: this.text.length, token: this.tokens.length, holes, closed: false };
    this.templates.push(template);
    this.push("template", template.start);
    for (;;) {
      TEMPLATE_STOP.lastIndex = this.at;
      const stop = TEMPLATE_STOP.exec(this.text);
      this.at = stop ? TEMPLATE_STOP.lastIndex : this.text.length;
      if (!stop) return;
      if (stop[0] === "`") {
        Object.assign(template, { end: this.at, closed: true });
        return;
      }
      if (stop[0] === "${") {
        this.push("punctuation", stop.index);
        if (this.scanCode()) holes.push({ start: stop.index, end: ++this.at });
      }
    }
  }

  /** `<T>(x: T) => T` may stand where an element may, so an element is taken only if it is whole. */
  private tryJsx(): boolean {
    const start = this.at;
    if (this.notJsx.has(start)) return false;
    const counts = [this.tokens, this.templates, this.comments].map((list) => [list, list.length] as const);
    if (this.scanElement()) return true;
    for (const [list, length] of counts) list.length = length;
    this.notJsx.add(start);
    this.at = start;
    return false;
  }

  private scanJsxName(): string {
    this.skipTrivia();
    const start = this.at;
    this.skip(JSX_NAME);
    const name = this.text.slice(start, this.at);
    this.skipTrivia();
    return name;
  }

  private scanElement(): boolean {
    this.at++;
    const name = this.scanJsxName();
    if (this.text[this.at] === "<") this.skipTypeArguments();
    for (this.skipTrivia(); !this.skip(/>/y); this.skipTrivia()) {
      if (this.skip(/\/\s*>/y)) return true;
      const next = this.text[this.at];
      const isPart = next === "{" ? this.scanContainer() : next === "<" ? this.tryJsx() : this.skip(JSX_STRING);
      if (!isPart && !this.skip(/=/y) && this.scanJsxName() === "") return false;
    }
    for (;;) {
      this.skip(JSX_TEXT);
      if (this.skip(/<\s*\//y)) return this.scanJsxName() === name && this.skip(/>/y);
      const next = this.text[this.at];
      if (!(next === "{" ? this.scanContainer() : next === "<" && this.tryJsx())) return false;
    }
  }

  private scanContainer(): boolean {
    this.push("punctuation", this.at++);
    return this.scanCode() && this.skip(/\}/y);
  }

  private skipTypeArguments(): void {
    let open = 0;
    do {
      const character = this.text[this.at++];
      if (character === "<") open++;
      else if (character === ">" && this.text[this.at - 2] !== "=") open--;
    } while (open > 0 && this.at < this.text.length);
  }
}
