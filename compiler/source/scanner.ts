// Splits a TypeScript or JavaScript file into tokens. It runs on every keystroke and on code that is half typed,
// where a full parser would be too slow or would give up. Only a `/` or a `<` can mislead it, and where the tokens
// before one leave a doubt, a parser is asked.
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
const LINE_END = /[\r\n\u2028\u2029]/;
const COMMENT = /\/\/.*|\/\*[^]*?(?:\*\/|$)/y;
const STRING = /"(?:[^"\\\r\n]+|\\\r\n|\\[^])*"?|'(?:[^'\\\r\n]+|\\\r\n|\\[^])*'?/y;
const NUMBER = /\d[\w.]*/y;
const REGEXP = /\/(?:[^/\\[\r\n]|\\.|\[(?:[^\]\\\r\n]|\\.)*\])+\/\w*/y;
const PUNCTUATION = /=>|\.\.\.|\?\.(?!\d)|\+\+|--|<<|[=!]==?|[^]/y;
/** Punctuation that starts nothing longer. */
const SINGLE = "(){}[],;:";
const JSX_NAME = /[\p{ID_Continue}$.:-]*/uy;
const TYPE_PARAMETERS = /<\s*(?:const\s+)?[\w$]+\s*(?:,|extends\s+[^\s=>/])/y;
const JSX_TEXT = /[^<>{}]*/y;
const JSX_STRING = /"[^"]*"|'[^']*'/y;
const TEMPLATE_STOP = /\\[^]|`|\$\{/g;

/** Words that an expression follows, so that a slash after one starts a regular expression. */
export const BEFORE_EXPRESSION: ReadonlySet<string> = new Set(
  "await case default delete do else extends in instanceof new of return throw typeof void yield".split(" "),
);
const BEFORE_CONDITION = new Set(["if", "while", "for", "with"]);
/** Each can end an operand or a type, and can also stand before an expression. */
const EITHER_WAY = new Set(["}", ">", "++", "--", "await", "of", "void", "yield"]);

export interface ScanOptions {
  readonly jsx: boolean;
  /** Where a parser finds regular expressions and elements to start. Undefined if the text does not parse. */
  readonly literalStarts?: () => ReadonlySet<number> | undefined;
}

export function scan(text: string, options: ScanOptions): ScannedFile {
  return new Scanner(text, options).run();
}

/** The offset of the first closing brace that the code from `start` on does not open. */
export function endOfCode(text: string, start: number): number | undefined {
  return new Scanner(text, { jsx: false }, start).findClosingBrace();
}

class Scanner {
  private readonly tokens: Token[] = [];
  private readonly templates: TemplateSpan[] = [];
  private readonly comments: Span[] = [];
  private readonly notJsx = new Set<number>();
  private parsed: { readonly starts: ReadonlySet<number> | undefined } | undefined;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly options: ScanOptions,
    private at = 0,
  ) {}

  findClosingBrace(): number | undefined {
    return this.scanCode() ? this.at : undefined;
  }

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

  /** Nearly all words are ASCII, for which a loop is several times quicker than the pattern. */
  private skipWord(): boolean {
    const { text, at } = this;
    let end = at;
    let code = text.charCodeAt(end);
    while (
      ((code | 32) >= 97 && (code | 32) <= 122) ||
      code === 95 ||
      code === 36 ||
      (end > at && code >= 48 && code <= 57)
    )
      code = text.charCodeAt(++end);
    if (code > 127 || (code === 35 && end === at)) return this.skip(WORD);
    this.at = end;
    return end > at;
  }

  private skipTrivia(): void {
    for (;;) {
      let code = this.text.charCodeAt(this.at);
      while (code === 32 || code === 10) code = this.text.charCodeAt(++this.at);
      if (code < 32 || code > 127) this.skip(SPACE);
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
    /** The last word or punctuation, unless it names a property. */
    let previous = "";
    let previousEnd = this.at;
    for (this.skipTrivia(); this.at < this.text.length; this.skipTrivia()) {
      const start = this.at;
      const first = this.text[start]!;
      let current = "";
      if (first === "/" || first === "<") {
        // A line's end may close a statement, or a type, that no operator can continue.
        const isDoubtful =
          EITHER_WAY.has(previous) || (afterOperand && LINE_END.test(this.text.slice(previousEnd, start)));
        if (first === "/" ? this.scanRegExp(afterOperand, isDoubtful) : this.scanJsx(afterOperand, isDoubtful))
          this.push("other", this.at);
      }
      if (this.at > start) afterOperand = true;
      else if (this.skipWord()) {
        const word = this.push("word", start);
        if (previous !== "." && previous !== "?.") current = previous === "for" && word === "await" ? previous : word;
        afterOperand = current === "of" ? !afterOperand : !BEFORE_EXPRESSION.has(current);
      } else if (this.scanLiteral()) afterOperand = true;
      else {
        if (first === "}" && this.depth === outerDepth) return true;
        if (first === "}") this.depth--;
        if (SINGLE.includes(first)) this.at++;
        else this.skip(PUNCTUATION);
        current = this.push("punctuation", start);
        if (first === "{") this.depth++;
        if (first === "(") parenthesisIsCondition.push(BEFORE_CONDITION.has(previous));
        if (first === ")") afterOperand = !parenthesisIsCondition.pop();
        else if (current !== "!" && current !== "++" && current !== "--") afterOperand = first === "]";
        else afterOperand &&= !LINE_END.test(this.text.slice(previousEnd, start));
        // A `!` is a prefix or a suffix by what it follows, so the doubt passes through it.
        if (current === "!" && EITHER_WAY.has(previous)) current = previous;
      }
      previous = current;
      previousEnd = this.at;
    }
    this.depth = outerDepth;
    return false;
  }

  private parserFindsLiteralAt(start: number): boolean | undefined {
    this.parsed ??= { starts: this.options.literalStarts?.() };
    return this.parsed.starts?.has(start);
  }

  private scanRegExp(afterOperand: boolean, isDoubtful: boolean): boolean {
    const start = this.at;
    if ((afterOperand && !isDoubtful) || !this.skip(REGEXP)) return false;
    if (!isDoubtful || (this.parserFindsLiteralAt(start) ?? (!afterOperand || this.isFollowedByMember()))) return true;
    this.at = start;
    return false;
  }

  private isFollowedByMember(): boolean {
    return /^\/\.[a-z]/.test(this.text.slice(this.at - 1, this.at + 2));
  }

  private scanJsx(afterOperand: boolean, isDoubtful: boolean): boolean {
    const start = this.at;
    if (!this.options.jsx || (afterOperand && !isDoubtful)) return false;
    if (this.skip(TYPE_PARAMETERS)) {
      this.at = start;
      return false;
    }
    // `<T>(x: T)` starts a signature too.
    const needsParser = isDoubtful || /^<[^<>]*>\s*\(/.test(this.text.slice(start, start + 80));
    return this.tryJsx(() => !needsParser || (this.parserFindsLiteralAt(start) ?? true));
  }

  private scanLiteral(): boolean {
    const start = this.at;
    const first = this.text[start];
    if (first === '"' || first === "'") {
      this.skip(STRING);
      this.push("string", start, this.text.slice(start + 1, this.at - 1));
      return true;
    }
    if (first === "`") this.scanTemplate();
    else if (!(first! >= "0" && first! <= "9" && this.skip(NUMBER))) return false;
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
  private tryJsx(isConfirmed = (): boolean => true): boolean {
    const start = this.at;
    if (this.notJsx.has(start)) return false;
    const counts = [this.tokens, this.templates, this.comments].map((list) => [list, list.length] as const);
    if (this.scanElement() && isConfirmed()) return true;
    for (const [list, length] of counts) list.length = length;
    this.notJsx.add(start);
    this.at = start;
    return false;
  }

  private scanJsxName(): string {
    let name = "";
    this.skipTrivia();
    do {
      const start = this.at;
      this.skip(JSX_NAME);
      if (this.at === start) break;
      name += this.text.slice(start, this.at);
      this.skipTrivia();
    } while (/[.:]/.test(name.at(-1)! + (this.text[this.at] ?? "")));
    return name;
  }

  /** Whether the text reads `first` and then `second`, with nothing but comments between them. */
  private skipPair(first: string, second: string): boolean {
    const [start, comments] = [this.at, this.comments.length];
    if (this.text[this.at++] === first) {
      this.skipTrivia();
      if (this.text[this.at++] === second) return true;
    }
    [this.at, this.comments.length] = [start, comments];
    return false;
  }

  private scanElement(): boolean {
    this.at++;
    const name = this.scanJsxName();
    if (this.text[this.at] === "<") this.skipTypeArguments();
    for (this.skipTrivia(); !this.skip(/>/y); this.skipTrivia()) {
      if (this.skipPair("/", ">")) return true;
      const next = this.text[this.at];
      const isPart = next === "{" ? this.scanContainer() : next === "<" ? this.tryJsx() : this.skip(JSX_STRING);
      if (!isPart && !this.skip(/=/y) && this.scanJsxName() === "") return false;
    }
    for (;;) {
      this.skip(JSX_TEXT);
      if (this.skipPair("<", "/")) return this.scanJsxName() === name && this.skip(/>/y);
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
      this.skipTrivia();
      if (this.scanLiteral()) continue;
      const character = this.text[this.at++];
      if (character === "<") open++;
      else if (character === ">" && this.text[this.at - 2] !== "=") open--;
    } while (open > 0 && this.at < this.text.length);
  }
}
