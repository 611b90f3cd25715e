import { createToken, Lexer, type IToken, type TokenType } from "chevrotain";

export interface Token extends IToken {
  readonly start: number;
  readonly end: number;
  readonly spaceBefore: boolean;
  readonly lineBreakBefore: boolean;
  /** On an opening bracket: the text of the token after its partner. */
  afterCloser?: string;
  /** The innermost bracket that is open where the token stands. */
  within?: Token | undefined;
}

const declared: TokenType[] = [];
const byImage = new Map<string, TokenType>();

function kind(name: string, ...categories: TokenType[]): TokenType {
  const type = createToken({ name, pattern: Lexer.NA, categories });
  declared.push(type);
  return type;
}

function spelt(name: string, images: string, ...categories: TokenType[]): TokenType {
  const type = kind(name, ...categories);
  for (const image of images.split(" ")) byImage.set(image, type);
  return type;
}

const Word = kind("Word");
const Identifier = kind("Identifier", Word);
const PrefixOperator = kind("PrefixOperator");
const BinaryOperator = kind("BinaryOperator");
const AssignmentOperator = kind("AssignmentOperator");
const LiteralValue = kind("LiteralValue");

const reserved = (name: string, ...categories: TokenType[]): TokenType =>
  spelt(name, name.toLowerCase(), Word, ...categories);
/** A word of the query language, which is an ordinary name wherever an operand may stand. */
const contextual = (name: string): TokenType => spelt(name, name.toLowerCase(), Identifier);

export const T = {
  Word,
  Identifier,
  PrefixOperator,
  BinaryOperator,
  AssignmentOperator,
  LiteralValue,

  From: contextual("From"),
  Where: contextual("Where"),
  Join: contextual("Join"),
  Left: contextual("Left"),
  On: contextual("On"),
  Equals: contextual("Equals"),
  Into: contextual("Into"),
  OrderBy: contextual("OrderBy"),
  Ascending: contextual("Ascending"),
  Descending: contextual("Descending"),
  Using: contextual("Using"),
  Select: contextual("Select"),
  Group: contextual("Group"),
  By: contextual("By"),
  Slice: spelt("Slice", "skip take", Identifier),
  Distinct: contextual("Distinct"),

  Let: reserved("Let"),
  In: reserved("In", BinaryOperator),
  InstanceOf: reserved("InstanceOf", BinaryOperator),
  TypeOf: reserved("TypeOf", PrefixOperator),
  Void: reserved("Void", PrefixOperator),
  Delete: reserved("Delete", PrefixOperator),
  Await: reserved("Await", PrefixOperator),
  Yield: reserved("Yield"),
  New: reserved("New"),
  This: reserved("This"),
  Super: reserved("Super"),
  Import: reserved("Import"),
  Function: reserved("Function"),
  Class: reserved("Class"),
  Extends: reserved("Extends"),
  Const: reserved("Const"),
  Var: reserved("Var"),
  Enum: reserved("Enum"),
  If: reserved("If"),
  Else: reserved("Else"),
  For: reserved("For"),
  While: reserved("While"),
  Do: reserved("Do"),
  Switch: reserved("Switch"),
  Case: reserved("Case"),
  Default: reserved("Default"),
  Try: reserved("Try"),
  Catch: reserved("Catch"),
  Finally: reserved("Finally"),
  Exit: spelt("Exit", "return throw", Word),
  Jump: spelt("Jump", "break continue debugger", Word),
  Constant: spelt("Constant", "true false null", Word, LiteralValue),
  Unused: spelt("Unused", "export with", Word),

  PrivateName: kind("PrivateName"),
  Number: kind("Number", LiteralValue),
  String: kind("String", LiteralValue),
  RegExp: kind("RegExp"),
  Hole: kind("Hole"),
  Backtick: kind("Backtick"),
  TemplateText: kind("TemplateText"),
  TemplateOpen: kind("TemplateOpen"),

  LParen: spelt("LParen", "("),
  RParen: spelt("RParen", ")"),
  LBracket: spelt("LBracket", "["),
  RBracket: spelt("RBracket", "]"),
  LBrace: spelt("LBrace", "{"),
  RBrace: spelt("RBrace", "}"),
  Comma: spelt("Comma", ","),
  Semicolon: spelt("Semicolon", ";"),
  Colon: spelt("Colon", ":"),
  Question: spelt("Question", "?"),
  Dot: spelt("Dot", "."),
  QuestionDot: spelt("QuestionDot", "?."),
  Ellipsis: spelt("Ellipsis", "..."),
  Arrow: spelt("Arrow", "=>"),
  At: spelt("At", "@"),
  Bang: spelt("Bang", "!", PrefixOperator),
  Tilde: spelt("Tilde", "~", PrefixOperator),
  Sign: spelt("Sign", "+ -", PrefixOperator, BinaryOperator),
  Increment: spelt("Increment", "++ --"),
  Star: spelt("Star", "*", BinaryOperator),
  Less: spelt("Less", "<", BinaryOperator),
  Greater: spelt("Greater", ">", BinaryOperator),
  TypeOperator: spelt("TypeOperator", "| &", BinaryOperator),
  Infix: spelt("Infix", "/ % ** ^ && || ?? == != === !== <= >= << >> >>>", BinaryOperator),
  Assign: spelt("Assign", "=", AssignmentOperator),
  CompoundAssign: spelt("CompoundAssign", "+= -= *= /= %= **= &= |= ^= &&= ||= ??= <<= >>= >>>=", AssignmentOperator),

  /** Never lexed: the parser puts it where something required is absent. */
  Missing: kind("Missing"),
  /** Never lexed: SQL's `not`, once the parser has taken a name for it. */
  Not: kind("Not"),
  Invalid: kind("Invalid"),
  End: kind("End"),
} as const;

export const allTokenTypes: readonly TokenType[] = declared;

export function tokenTypeOf(image: string): TokenType | undefined {
  return byImage.get(image);
}

/** A test for whether a token is of one of `types`, or in one of those categories. */
export function isAnyOf(types: readonly TokenType[]): (token: Token) => boolean {
  const isListed = (type: TokenType): boolean => types.includes(type) || (type.CATEGORIES ?? []).some(isListed);
  const members = new Set(declared.filter(isListed));
  return (token) => members.has(token.tokenType);
}

export function makeToken(tokenType: TokenType, image: string, start: number, end: number, gap = ""): Token {
  return {
    image,
    start,
    end,
    spaceBefore: gap !== "",
    lineBreakBefore: gap !== "" && /[\n\r\u2028\u2029]/.test(gap),
    startOffset: start,
    tokenType,
    tokenTypeIdx: tokenType.tokenTypeIdx ?? 0,
  };
}

/**
 * The query's words that sway how the text beside them is read: a slash, a `>`, or `asserts` in a type. Adding a word here
 * could change what an existing query means.
 */
export const SWAYING_WORDS: ReadonlySet<string> = new Set(
  "from let where join left on equals into orderby ascending descending using select group by".split(" "),
);

/** The words that may follow a complete operand in a query. */
export const QUERY_WORDS: ReadonlySet<string> = new Set([...SWAYING_WORDS, "skip", "take", "distinct"]);
