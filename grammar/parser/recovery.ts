// The grammar itself is strict. It never fails because, before each step that could, the token that is
// needed is put into the stream and an error is noted.
import { EmbeddedActionsParser, MismatchedTokenException, tokenMatcher, type IToken, type TokenType } from "chevrotain";
import { ErrorCode, limitError, LIMITS, type Edit, type Fix, type QueryError } from "../errors.js";
import { isWord, type SlashRulings } from "../lexer.js";
import type { QuerySource, Span } from "../syntax.js";
import { allTokenTypes, isAnyOf, makeToken, QUERY_WORDS, T, type Token } from "../tokens.js";
import { FirstTokenLookahead } from "./lookahead.js";

/** Stands in repaired text for a name or an operand that has not been typed. */
export const PLACEHOLDER = "__linqua_missing";

export class LimitExceeded extends Error {
  constructor(readonly error: QueryError) {
    super(error.message);
  }
}

/** The lexer took a regular expression for a division, or the reverse. */
export class MisjudgedSlash extends Error {
  constructor(
    readonly offset: number,
    readonly isRegExp: boolean,
  ) {
    super("misjudged slash");
  }
}

export interface ParserInput {
  readonly source: QuerySource;
  readonly tokens: Token[];
  /** Undefined when no more slashes may be overruled. */
  readonly slashRulings: SlashRulings | undefined;
  /** Reads `p.⏎select x` as an unfinished member and a clause. Only text that has errors is read so. */
  readonly assumeTyping: boolean;
  /** Reads `f<T> select x` as type arguments and a clause. Only text that has errors as two comparisons is read so. */
  readonly assumeTypeArguments?: boolean;
}

/** What may be typed at the end of the text. */
export interface Expectation {
  readonly keywords: Set<string>;
  absent: "operand" | "member" | "binding" | undefined;
}

class ParseState {
  readonly errors: QueryError[] = [];
  readonly repairs: Edit[] = [];
  readonly expectation: Expectation = { keywords: new Set(), absent: undefined };
  readonly speculations = new Map<string, boolean>();
  readonly rangeVariables = new Set<string>();
  /** The opening braces of object literals. Within any other braces, a line break may end a statement. */
  readonly objectBraces = new Set<Token>();
  /** Counts faults, the unreported ones too. */
  faults = 0;
  /** After a fault nothing more is reported until the next clause, so one mistake gives one message. */
  quiet = false;
  /** How many tokens were passed over as no part of any clause. */
  skipped = 0;
  depth = 0;
  speculating = 0;

  constructor(readonly given: ParserInput) {}
}

const END = makeToken(T.End, "", 0, 0);
const OPERAND_STARTS = [
  T.Identifier,
  T.Hole,
  T.LiteralValue,
  T.PrefixOperator,
  T.LParen,
  T.LBracket,
  T.LBrace,
  T.RegExp,
  T.Backtick,
  T.New,
  T.This,
  T.Super,
  T.Import,
  T.Function,
  T.Class,
  T.Increment,
  T.Less,
  T.PrivateName,
  T.Yield,
  T.Missing,
  T.Not,
];

export const startsOperand = isAnyOf(OPERAND_STARTS);

/** What can follow a name, though it could start an operand too. */
export const CONTINUES_NAME = /^(?:[-+([<!/]|\\`|as$|satisfies$)/;

export abstract class RecoveringParser extends EmbeddedActionsParser {
  protected state = new ParseState({
    source: { text: "", holes: [] },
    tokens: [],
    slashRulings: undefined,
    assumeTyping: false,
  });
  /** Chevrotain's own cursor: the index of the token consumed last. */
  declare protected currIdx: number;

  constructor(validate: boolean) {
    super(
      [...allTokenTypes],
      validate
        ? { maxLookahead: 1 }
        : { lookaheadStrategy: new FirstTokenLookahead(), maxLookahead: 1, skipValidations: true },
    );
  }

  private makeFast: (() => unknown) | undefined;

  /**
   * Chevrotain runs each phase of its self-analysis through this. It makes the parser's properties fast before it
   * adds and deletes a hundred of them, and V8 then redoes that work at each deletion. So that phase goes last.
   */
  protected TRACE_INIT(phase: string, run: () => unknown): unknown {
    if (phase === "toFastProps") return void (this.makeFast = run);
    const result = run();
    if (phase === "performSelfAnalysis") this.makeFast?.();
    return result;
  }

  protected begin(given: ParserInput): void {
    this.state = new ParseState(given);
    this.input = given.tokens;
  }

  /** Chevrotain's own version goes by the length that the stream had before any token was put in. */
  protected override LA(distance: number): IToken {
    return this.state.given.tokens[this.currIdx + distance] ?? super.LA(distance);
  }

  protected peek(distance = 1): Token {
    const token = this.state.given.tokens[this.currIdx + distance];
    // Past `End` lie Chevrotain's own sentinels, which have no span.
    return token?.end === undefined ? END : token;
  }

  protected at(type: TokenType, distance = 1): boolean {
    return tokenMatcher(this.peek(distance), type);
  }

  protected atWord(word: string, distance = 1): boolean {
    return this.peek(distance).image === word && isWord(this.peek(distance));
  }

  /** How many `words` there are, if they come next in any case, or else 0. */
  protected lengthOfWords(words: readonly string[]): number {
    return words.every((word, index) => this.peek(index + 1).image.toLowerCase() === word) ? words.length : 0;
  }

  /** Finishes a node that began at `start` and ends with the token consumed last. */
  protected node<const N extends object>(start: number, fields: N): N & Span {
    return Object.assign(fields, { start, end: Math.max(start, this.peek(0).end) });
  }

  protected text(span: Span): string {
    return this.state.given.source.text.slice(span.start, span.end);
  }

  protected describe(token: Token): string {
    if (token.tokenType === T.Hole) return "a hole";
    const characters = [...this.text(token).replace(/\s+/g, " ")];
    return `'${characters.slice(0, 24).join("")}${characters.length > 24 ? "…" : ""}'`;
  }

  /** Notes a mistake whose meaning is clear, so the rest of the clause is still checked. */
  protected report(error: QueryError): void {
    if (this.state.speculating > 0) throw new MismatchedTokenException(error.message, this.peek(), this.peek(0));
    if (!this.state.quiet) this.state.errors.push(error);
  }

  protected fault(at: Span, message: string, hint?: string, code: ErrorCode = ErrorCode.Syntax, fix?: Fix): void {
    this.report({ code, start: at.start, end: at.end, message, ...(hint && { hint }), ...(fix && { fix }) });
    this.state.faults++;
    this.state.quiet = true;
  }

  /** Takes back what was reported within `span`, for an error that says it all. */
  protected retract({ start, end }: Span): void {
    const { errors } = this.state;
    while (errors.length > 0 && errors.at(-1)!.start >= start && errors.at(-1)!.end <= end) {
      errors.pop();
      this.state.quiet = false;
    }
  }

  /** Whether an operand starts there that could neither continue a name before it nor start a clause. */
  protected atOwnOperand(distance: number): boolean {
    const token = this.peek(distance);
    const isKeyword = QUERY_WORDS.has(token.image) && !this.state.rangeVariables.has(token.image);
    return startsOperand(token) && !isKeyword && !CONTINUES_NAME.test(token.image);
  }

  protected repair(start: number, end: number, text: string): void {
    this.state.repairs.push({ start, end, text });
  }

  /** Replaces the next `count` tokens with one. */
  protected replaceTokens(count: number, type: TokenType, image: string): void {
    const { start, spaceBefore, lineBreakBefore, within } = this.peek();
    const span =
      count === 0 ? { start: this.peek(0).end, end: this.peek(0).end } : { start, end: this.peek(count).end };
    const token = { ...makeToken(type, image, span.start, span.end), spaceBefore, lineBreakBefore, within };
    this.state.given.tokens.splice(this.currIdx + 1, count, token);
  }

  protected skipToken(): void {
    this.currIdx++;
  }

  protected insert(type: TokenType, text: string): void {
    this.replaceTokens(0, type, text);
    this.repair(this.peek().start, this.peek().end, text);
  }

  /** Whether the next token is the end, or the word of a clause that follows something unfinished. */
  protected atBoundary(): boolean {
    return this.at(T.End) || (this.state.given.assumeTyping && this.atLikelyKeyword(QUERY_WORDS));
  }

  /** Whether one of `words` comes next, and is more likely to start a clause than to be a name. */
  protected atLikelyKeyword(words: ReadonlySet<string>): boolean {
    const word = this.peek();
    if (!word.spaceBefore || !isWord(word) || !words.has(word.image)) return false;
    if (this.state.rangeVariables.has(word.image)) return false;
    const next = this.peek(2);
    if (next.tokenType === T.End) return word.lineBreakBefore;
    if (next.tokenType === T.While) return word.tokenType === T.Slice;
    const isOperator = tokenMatcher(next, T.BinaryOperator) && this.peek(3).spaceBefore;
    return next.spaceBefore && startsOperand(next) && !isOperator;
  }

  /** Reports that `what` should come next: on the token in its place, or else on the one before. */
  protected absent(what: string, hint?: string): void {
    const previous = this.peek(this.peek(0).start === this.peek(0).end ? -1 : 0);
    const next = this.peek();
    if (this.at(T.Invalid)) this.invalidCharacter();
    else if (this.atBoundary() || QUERY_WORDS.has(next.image) || next.image === "in")
      this.fault(previous, `Expected ${what} after ${this.describe(previous)}.`, hint);
    else this.fault(next, `Expected ${what}, but found ${this.describe(next)}.`, hint);
  }

  protected invalidCharacter(): void {
    const token = this.peek();
    const hint = /[‘’“”]/.test(token.image) ? "Use straight quotes." : undefined;
    this.fault(token, `The character ${this.describe(token)} cannot stand here.`, hint);
  }

  /** Puts a `Missing` token next, for a required part that is not there. */
  protected supply(part: NonNullable<Expectation["absent"]>, what: string): void {
    if (this.at(T.End) && !this.state.quiet) this.state.expectation.absent = part;
    this.absent(what);
    this.insert(T.Missing, part === "member" ? PLACEHOLDER : ` ${PLACEHOLDER}`);
  }

  /** Consumes a punctuator or reserved word, supplying it when it is absent. */
  protected expect(type: TokenType, image: string, index = 0): Token {
    this.ACTION(() => {
      if (this.at(type)) return;
      this.absent(`'${image}'`);
      this.insert(type, ` ${image}`);
    });
    return this.take(type, index);
  }

  /** Consumes the partner of the bracket `opener`, supplying it when it is absent. */
  protected close(opener: Token, type: TokenType, image: string, index = 0): void {
    this.ACTION(() => {
      if (this.at(type)) return;
      const isLeftOpen = this.at(T.End) || QUERY_WORDS.has(this.peek().image);
      if (isLeftOpen) this.fault(opener, `This ${this.describe(opener)} is never closed.`, `Add '${image}'.`);
      else this.absent(`'${image}'`);
      this.insert(type, image);
    });
    this.consume(index, type);
  }

  protected take(type: TokenType, index = 0): Token {
    return this.consume(index, type) as Token;
  }

  /**
   * Items between commas, of which the last may trail. Takes OPTION and MANY numbers 8 and 9, and SUBRULE's too.
   */
  protected commaList<Item>(item: () => Item, atItem: () => boolean): Item[] {
    const items: Item[] = [];
    const rule = item as Parameters<typeof this.SUBRULE<[], Item>>[0];
    const mendComma = (): void => {
      if (!atItem() || QUERY_WORDS.has(this.peek().image)) return;
      this.fault(this.peek(), `Expected ',' before ${this.describe(this.peek())}.`);
      this.insert(T.Comma, ",");
    };
    this.OPTION8({
      GATE: atItem,
      DEF: () => {
        items.push(this.SUBRULE8(rule));
        this.ACTION(mendComma);
        this.MANY9({
          GATE: () => this.peek(0).tokenType !== T.Comma,
          DEF: () => {
            this.CONSUME9(T.Comma);
            this.OPTION9({
              GATE: atItem,
              DEF: () => {
                items.push(this.SUBRULE9(rule));
                this.ACTION(mendComma);
              },
            });
          },
        });
      },
    });
    return items;
  }

  /** Whether `rule` would parse from here without a fault. Remembered, since attempts can nest. */
  protected canParse(rule: () => unknown): boolean {
    const { state } = this;
    const key = `${(rule as { ruleName?: string }).ruleName}@${this.peek().start}`;
    let verdict = state.speculations.get(key);
    if (verdict === undefined) {
      const { depth } = state;
      state.speculating++;
      verdict = this.BACKTRACK(rule as Parameters<typeof this.BACKTRACK>[0]).call(this);
      state.speculating--;
      state.depth = depth;
      state.speculations.set(key, verdict);
    }
    return verdict;
  }

  /** Enters a level of nesting. A clause's own expression is level 0. */
  protected descend(): void {
    if (!this.RECORDING_PHASE && this.state.depth++ > LIMITS.nesting) {
      throw new LimitExceeded(limitError("nesting", this.peek(0)));
    }
  }

  protected ascend<Result>(result: Result): Result {
    this.state.depth--;
    return result;
  }

  /** Starts the parse afresh with the next token, a slash, read the other way. Returns if that was tried. */
  protected overruleSlash(isRegExp: boolean): void {
    const { slashRulings } = this.state.given;
    const { start } = this.peek();
    if (slashRulings && !slashRulings.has(start) && this.state.speculating === 0)
      throw new MisjudgedSlash(start, isRegExp);
  }
}
