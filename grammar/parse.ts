import { isRecognitionException, type IRecognitionException } from "chevrotain";
import { ErrorCode, limitError, LIMITS, type Edit, type QueryError } from "./errors.js";
import { tokenize, type Lexed } from "./lexer.js";
import { templateEscapes } from "./literals.js";
import { QueryParser, type ParserOutput } from "./parser/queries.js";
import { LimitExceeded, MisjudgedSlash, type Expectation, type ParserInput } from "./parser/recovery.js";
import { withClauseOrder } from "./slips/clause-order.js";
import { misplacedHoles } from "./slips/holes.js";
import type { Clause, Expression, Node, Query, QuerySource, Span } from "./syntax.js";

export interface Parsed<Tree> {
  readonly source: QuerySource;
  readonly tree: Tree;
  readonly errors: readonly QueryError[];
  readonly comments: readonly Span[];
  /** The indexes of the holes that stand in comments. They are evaluated like any other, and no node uses them. */
  readonly ignoredHoles: ReadonlySet<number>;
  /** The offsets of the backslashes in `` \` `` and `\${`, which generated code leaves out. */
  readonly escapes: readonly number[];
  /** For a clause's unfinished expression or binding, the edits that turn it into one that TypeScript can parse. */
  readonly repairs: ReadonlyMap<Node, readonly Edit[]>;
  /** The clauses whose types mean nothing until a syntax error in them is mended. */
  readonly brokenClauses: ReadonlySet<Clause>;
  readonly expectation: Expectation;
}

/** Each overruled slash costs a whole parse. */
const MOST_SLASH_RULINGS = 250;
const NO_QUERY: Query = { kind: "Query", clauses: [], start: 0, end: 0 };
const NO_EXPRESSION: Expression = { kind: "Missing", start: 0, end: 0 };

let sharedParser: QueryParser | undefined;

/** Never throws: any text gives a tree, with errors where it is not a whole query. */
export function parseQuery(source: QuerySource): Parsed<Query> {
  return parse(source, NO_QUERY, (parser, input) => parser.parseQuery(input));
}

/** Parses one expression, written as it would be inside a query. */
export function parseExpression(source: QuerySource): Parsed<Expression> {
  return parse(source, NO_EXPRESSION, (parser, input) => parser.parseExpression(input));
}

type Rule<Tree> = (parser: QueryParser, input: ParserInput) => ParserOutput<Tree>;

function parse<Tree extends Node>(source: QuerySource, nothing: Tree, rule: Rule<Tree>): Parsed<Tree> {
  try {
    const holeLength = source.holes.reduce((total, hole) => total + hole.end - hole.start, 0);
    if (source.text.length - holeLength > LIMITS.characters) {
      throw new LimitExceeded(limitError("characters", { start: 0, end: /^\s*\w*/.exec(source.text)![0].length }));
    }
    // Text that is valid as it stands is read so, and no guess about unfinished code can change what it means.
    const strict = parseOnce(source, rule, { assumeTyping: false });
    if (strict.errors.length === 0) return strict;
    if (source.text.includes("<") && source.text.includes(">")) {
      const generic = parseOnce(source, rule, { assumeTyping: false, assumeTypeArguments: true });
      if (generic.errors.length === 0) return generic;
    }
    const typing = parseOnce(source, rule, { assumeTyping: true });
    return typing.damage <= strict.damage ? typing : strict;
  } catch (error) {
    const expectation: Expectation = { keywords: new Set(), absent: undefined };
    const errors = [refusal(error)];
    return {
      source,
      tree: nothing,
      errors,
      comments: [],
      ignoredHoles: new Set(),
      escapes: [],
      repairs: new Map(),
      brokenClauses: new Set(),
      expectation,
    };
  }
}

function refusal(error: unknown): QueryError {
  if (error instanceof LimitExceeded) return error.error;
  if (error instanceof RangeError) return limitError("nesting", { start: 0, end: 0 });
  if (!(error instanceof Error) || !isRecognitionException(error)) throw error;
  const { startOffset, image } = (error as IRecognitionException).token;
  const start = startOffset || 0;
  return {
    code: ErrorCode.Syntax,
    start,
    end: start + image.length,
    message: "The query cannot be read from here on.",
  };
}

function parseOnce<Tree extends Node>(
  source: QuerySource,
  rule: Rule<Tree>,
  assumptions: Pick<ParserInput, "assumeTyping" | "assumeTypeArguments">,
): Parsed<Tree> & { damage: number } {
  const rulings = new Map<number, boolean>();
  for (;;) {
    const lexed = tokenize(source, rulings);
    const ignoredHoles = holesInComments(source, lexed);
    const unclosed = openComment(source, lexed);
    const slashRulings = rulings.size < MOST_SLASH_RULINGS ? rulings : undefined;
    try {
      const read = rule((sharedParser ??= new QueryParser()), {
        source,
        tokens: lexed.tokens,
        slashRulings,
        ...assumptions,
      });
      const output = withClauseOrder(read, source);
      // What an open comment swallowed is not missing.
      const found = unclosed.length > 0 ? unclosed : output.errors;
      const repairs = [...read.repairs.values()].flat();
      const holes = misplacedHoles(source, lexed.tokens, read.tree).filter(
        (hole) => !repairs.some(({ start, end }) => start <= hole.start && hole.end <= end),
      );
      const errors = [...holes, ...found].sort((a, b) => a.start - b.start);
      return { ...output, source, errors, comments: lexed.comments, ignoredHoles, escapes: templateEscapes(source) };
    } catch (error) {
      if (!(error instanceof MisjudgedSlash)) throw error;
      rulings.set(error.offset, error.isRegExp);
    }
  }
}

function openComment({ text }: QuerySource, { comments }: Lexed): QueryError[] {
  const last = comments.at(-1);
  if (!last || !text.startsWith("/*", last.start) || text.slice(last.start + 2, last.end).endsWith("*/")) return [];
  const span = { start: last.start, end: last.start + 2 };
  return [{ code: ErrorCode.Syntax, ...span, message: "This comment is never closed.", hint: "Add '*/'." }];
}

function holesInComments({ holes }: QuerySource, { comments }: Lexed): Set<number> {
  const isCommented = (hole: Span): boolean =>
    comments.some(({ start, end }) => start <= hole.start && hole.start < end);
  return new Set(holes.flatMap((hole, index) => (isCommented(hole) ? index : [])));
}
