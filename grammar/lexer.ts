import {
  createToken,
  Lexer,
  tokenMatcher,
  type CustomPatternMatcherFunc,
  type IToken,
  type TokenType,
} from "chevrotain";
import type { QuerySource, Span } from "./syntax.js";
import { makeToken, SWAYING_WORDS, T, tokenTypeOf, type Token } from "./tokens.js";

export interface Lexed {
  /** The last is always `End`. */
  readonly tokens: Token[];
  readonly comments: readonly Span[];
}

/** For a slash that was misjudged, by its offset: whether it starts a regular expression. */
export type SlashRulings = ReadonlyMap<number, boolean>;

// Chevrotain's matchers take no context, and tokenizing is synchronous.
let holeEnds = new Map<number, number>();
let slashRulings: SlashRulings = new Map();

// Not a literal, for which the engine would look up its Unicode classes as the module loads.
const NAME = String.raw`#?(?:[\p{ID_Start}$_]|\\u\w{4}|\\u\{\w+\})(?:[\p{ID_Continue}$\u200c\u200d]|\\u\w{4}|\\u\{\w+\})*`;
let anyName: RegExp | undefined;
const PLAIN_NAME = /#?[A-Za-z$_][\w$]*(?![\w$\u0080-\uffff]|\\u)/y;
const REGEXP = /\/(?:[^\\/[\n\r\u2028\u2029]|\\.|\[(?:[^\\\]\n\r\u2028\u2029]|\\.)*\]?)*(?:\/[\w$]*)?/y;

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

const matchHole: CustomPatternMatcherFunc = (text, offset) => {
  const end = holeEnds.get(offset);
  return end === undefined ? null : [text.slice(offset, end)];
};

const matchRegExp: CustomPatternMatcherFunc = (text, offset, before) =>
  text[offset] === "/" && (slashRulings.get(offset) ?? !endsOperand(before, before.length - 1))
    ? matchAt(REGEXP, text, offset)
    : null;

/** A guess, good for nearly all code. The parser overrules it where it is wrong. */
function endsOperand(tokens: readonly IToken[], last: number): boolean {
  let inverted = false;
  for (let index = last; index >= 0; index--) {
    const { image, tokenType } = tokens[index]!;
    if (tokenType === Name) {
      if (tokens[index - 1]?.image === "." || tokens[index - 1]?.image === "?.") return !inverted;
      if (!SWAYING_WORDS.has(image)) return isOperandWord(image) !== inverted;
      // A query's word is a keyword after an operand, and an operand after a keyword.
      inverted = !inverted;
      if (index === 0) return !inverted;
    } else if (image !== "!" && image !== "++" && image !== "--") {
      const isOperand = tokenType === Punctuator ? image === ")" || image === "]" : !OPENERS.has(tokenType);
      return isOperand !== inverted;
    }
  }
  return false;
}

function isOperandWord(word: string): boolean {
  const type = tokenTypeOf(word);
  return type === undefined || type === T.This || type === T.Constant || type === T.Const;
}

/** The parser's token type for each of the lexer's. Words and punctuators go by their spelling instead. */
const parserTypes = new Map<TokenType, TokenType>();

function lexeme(
  name: string,
  pattern: RegExp | CustomPatternMatcherFunc,
  type: TokenType,
  options: { push_mode?: string; pop_mode?: boolean; group?: string } = {},
): TokenType {
  const created = createToken({ name, pattern, line_breaks: true, ...options });
  parserTypes.set(created, type);
  return created;
}

const Name = lexeme(
  "Name",
  (text, offset) => matchAt(PLAIN_NAME, text, offset) ?? matchAt((anyName ??= new RegExp(NAME, "uy")), text, offset),
  T.Identifier,
);
// `>` stands alone, as it may close type arguments: the parser joins `>=` and `>>` where they are operators.
const Punctuator = lexeme(
  "Punctuator",
  /\.\.\.|\?\.(?!\d)|=>|[=!]==?|\+\+|--|(?:\*\*|&&|\|\||\?\?|<<|[-+*/%&|^<])=?|[()[\],;:?.@!~>=]/,
  T.Invalid,
);
const BraceOpen = lexeme("BraceOpen", /\{/, T.LBrace, { push_mode: "code" });
const BraceClose = lexeme("BraceClose", /\}/, T.RBrace, { pop_mode: true });
const TemplateOpen = lexeme("TemplateOpen", /\\\$\{/, T.TemplateOpen, { push_mode: "code" });
const OPENERS = new Set([BraceOpen, TemplateOpen]);
const Invalid = lexeme("Invalid", /[\ud800-\udbff][\udc00-\udfff]|[\s\S]/, T.Invalid);

let lexer: Lexer | undefined;

function createLexer(): Lexer {
  const code = [
    lexeme("Space", /\s+/, T.Invalid, { group: Lexer.SKIPPED }),
    lexeme("Hole", matchHole, T.Hole),
    lexeme("Comment", /\/\/.*|\/\*[\s\S]*?(?:\*\/|(?![\s\S]))/, T.Invalid, { group: "comments" }),
    lexeme("RegExp", matchRegExp, T.RegExp),
    lexeme("Number", /0[xXbBoO]\w*|(?:\d[\d_]*\.?|\.\d)[\d_]*(?:[eE][-+]\d)?\w*/, T.Number),
    lexeme("String", /"(?:[^"\\\n\r]|\\\r\n|\\[\s\S])*"?|'(?:[^'\\\n\r]|\\\r\n|\\[\s\S])*'?/, T.String),
    Punctuator,
    BraceOpen,
    BraceClose,
    Name,
    lexeme("TemplateStart", /\\`/, T.Backtick, { push_mode: "template" }),
    Invalid,
  ];
  const template = [
    lexeme("TemplateEnd", /\\`/, T.Backtick, { pop_mode: true }),
    TemplateOpen,
    lexeme("TemplateText", /(?:[^\\]|\\(?!`|\$\{)[\s\S])+/, T.TemplateText),
    Invalid,
  ];
  // Safe mode skips an analysis of the patterns that costs more at start-up than it saves on short texts.
  return new Lexer(
    { modes: { code, template }, defaultMode: "code" },
    { positionTracking: "onlyOffset", safeMode: true, skipValidations: true },
  );
}

/** Blanks the holes, so that their quotes, slashes and line breaks cannot end a string or comment around them. */
function maskHoles({ text, holes }: QuerySource): string {
  let masked = "";
  for (const hole of holes) masked += text.slice(masked.length, hole.start) + "\0".repeat(hole.end - hole.start);
  return masked + text.slice(masked.length);
}

function parserTypeOf({ tokenType, image }: IToken): TokenType {
  if (tokenType === Name && image.startsWith("#")) return T.PrivateName;
  const spelt = tokenType === Name || tokenType === Punctuator ? tokenTypeOf(image) : undefined;
  return spelt ?? parserTypes.get(tokenType) ?? T.Invalid;
}

function pairBrackets(tokens: readonly Token[]): void {
  const open: Token[] = [];
  tokens.forEach((token, index) => {
    token.within = open.at(-1);
    if (opensBracket(token)) open.push(token);
    else if (closesBracket(token) && open.length > 0) open.pop()!.afterCloser = tokens[index + 1]?.image ?? "";
  });
}

export function opensBracket({ tokenType }: Token): boolean {
  return tokenType === T.LParen || tokenType === T.LBracket || tokenType === T.LBrace || tokenType === T.TemplateOpen;
}

export function closesBracket({ tokenType }: Token): boolean {
  return tokenType === T.RParen || tokenType === T.RBracket || tokenType === T.RBrace;
}

export function isWord(token: Token): boolean {
  return tokenMatcher(token, T.Word);
}

export function tokenize(source: QuerySource, rulings: SlashRulings = new Map()): Lexed {
  const text = maskHoles(source);
  holeEnds = new Map(source.holes.map((hole) => [hole.start, hole.end]));
  slashRulings = rulings;
  const lexed = (lexer ??= createLexer()).tokenize(text);

  let previousEnd = 0;
  const tokens = lexed.tokens.map((token) => {
    const gap = text.slice(previousEnd, token.startOffset);
    previousEnd = token.startOffset + token.image.length;
    return makeToken(parserTypeOf(token), token.image, token.startOffset, previousEnd, gap);
  });
  tokens.push(makeToken(T.End, "", text.length, text.length, text.slice(previousEnd)));
  pairBrackets(tokens);

  const comments = (lexed.groups["comments"] ?? []).map(({ startOffset, image }) => ({
    start: startOffset,
    end: startOffset + image.length,
  }));
  return { tokens, comments };
}
