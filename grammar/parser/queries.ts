// The query language itself.
import type { ParserMethod } from "chevrotain";
import { variablesAsValue } from "../children.js";
import { ErrorCode, limitError, LIMITS, type Edit, type QueryError } from "../errors.js";
import { closesBracket } from "../lexer.js";
import type * as S from "../syntax.js";
import { QUERY_WORDS, T, tokenTypeOf } from "../tokens.js";
import { unfinishedHost, type OpenQuery } from "./clause-parts.js";
import { CLAUSE_WORDS, TRAILING_WORDS } from "./keywords.js";
import { CONTINUES_NAME, LimitExceeded, startsOperand, type Expectation, type ParserInput } from "./recovery.js";
import { ResultParser } from "./results.js";

export interface ParserOutput<Tree> {
  readonly tree: Tree;
  readonly errors: readonly QueryError[];
  readonly repairs: ReadonlyMap<S.Node, readonly Edit[]>;
  readonly brokenClauses: ReadonlySet<S.Clause>;
  readonly expectation: Expectation;
  /** Ranks two readings of one text. An error can hide others by swallowing them, so skipped tokens count too. */
  readonly damage: number;
}

export class QueryParser extends ResultParser {
  private brokenClauses = new Set<S.Clause>();

  /** Validation is Chevrotain's check of the grammar itself, which only a test needs. */
  constructor(validate = false) {
    super(validate);
    this.performSelfAnalysis();
  }

  parseQuery(input: ParserInput): ParserOutput<S.Query> {
    return this.run(input, this.wholeQuery);
  }

  parseExpression(input: ParserInput): ParserOutput<S.Expression> {
    return this.run(input, this.wholeExpression);
  }

  private run<Tree>(input: ParserInput, rule: () => Tree): ParserOutput<Tree> {
    this.begin(input);
    this.brokenClauses = new Set();
    this.repairs = new Map();
    this.outerRepairs = 0;
    this.open = undefined;
    const tree = rule.call(this);
    const [failure] = this.errors;
    if (failure) throw failure;
    const { errors, expectation, skipped } = this.state;
    const { repairs, brokenClauses } = this;
    return { tree, errors, repairs, expectation, damage: errors.length + skipped, brokenClauses };
  }

  private readonly wholeExpression = this.RULE("wholeExpression", (): S.Expression => {
    const expression = this.part(this.SUBRULE(this.assignment));
    this.ACTION(() => {
      if (!this.at(T.End)) this.absent("the end of the expression");
      this.skipTo([], false);
    });
    this.CONSUME(T.End);
    return expression;
  });

  private readonly wholeQuery = this.RULE("wholeQuery", (): S.Query => {
    const startsWell = this.ACTION(() => this.atKeyword("from") || this.atSelectBeforeFrom());
    const query = this.OPTION({ GATE: () => startsWell, DEF: () => this.SUBRULE(this.query) });
    this.ACTION(() => {
      if (query) return this.rejectRest(query);
      const hint = "Write 'from x in xs select x'.";
      this.fault(
        this.at(T.End) ? { start: 0, end: this.peek().end } : this.peek(),
        "A query starts with 'from'.",
        hint,
      );
    });
    this.ACTION(() => this.skipTo([], false));
    this.CONSUME(T.End);
    return query ?? { kind: "Query", clauses: [], start: 0, end: 0 };
  });

  private rejectRest({ clauses }: S.Query): void {
    const token = this.peek();
    const last = clauses.at(-1)!;
    if (this.at(T.End)) return;
    if (this.at(T.Semicolon) && this.at(T.End, 2)) {
      const edits = [{ start: token.start, end: token.end, text: "" }];
      return this.habit(token, "A query does not end with ';'.", "Remove it.", "Remove ';'", edits);
    }
    if (this.at(T.Invalid)) this.invalidCharacter();
    else this.fault(token, `Expected the end of the query, but found ${this.describe(token)}.`);
    this.brokenClauses.add(last);
  }

  private skipTo(words: readonly string[], nested: boolean): void {
    const count = this.distanceTo(words, nested) - 1;
    this.currIdx += count;
    this.state.skipped += count;
  }

  protected atNestedQuery(): boolean {
    const { assumeTyping } = this.state.given;
    if (!this.atWord("from") && !(assumeTyping && this.peek().image.toLowerCase() === "from")) return false;
    if (this.at(T.LBrace, 2) || this.at(T.LBracket, 2)) {
      return this.peek(2).afterCloser === "in" ? this.canParse(this.queryHead) : assumeTyping && this.at(T.LBrace, 2);
    }
    if (!this.at(T.Identifier, 2)) return false;
    return this.at(T.In, 3) || (assumeTyping && !QUERY_WORDS.has(this.peek(2).image) && !this.atWord("as", 2));
  }

  private readonly queryHead = this.RULE("queryHead", (): void => {
    this.CONSUME(T.Identifier);
    this.SUBRULE(this.binding);
    this.CONSUME(T.In);
  });

  protected readonly query: ParserMethod<[nested?: boolean], S.Query> = this.RULE(
    "query",
    (nested = false): S.Query => {
      const { start, within } = this.peek();
      const around = this.keywords;
      const clauses: S.Clause[] = [];
      const outer = this.open;
      const open: OpenQuery = { clauses, within, host: outer?.within === within ? outer : undefined, stage: "body" };
      const faultsAround = this.state.faults;
      const { outerRepairs } = this;
      this.outerRepairs = this.state.repairs.length;
      this.ACTION(() => this.atKeyword("from"));
      this.AT_LEAST_ONE({
        GATE: () => clauses.length === 0 || this.atNextClause(open),
        DEF: () => {
          this.keywords = [];
          this.open = open;
          this.state.quiet = false;
          const { faults } = this.state;
          const clause = this.SUBRULE(this.clause);
          this.ACTION(() => {
            if (clauses.push(clause) > LIMITS.clauses) throw new LimitExceeded(limitError("clauses", clause));
            this.findNextClause(open, nested);
            if (this.state.faults > faults) this.brokenClauses.add(clause);
          });
        },
      });
      this.ACTION(() => open.stage === "result" || this.reportMissingSelect(clauses));
      // A fault in here leaves the clause around this query whole.
      this.state.faults = faultsAround;
      this.keywords = around;
      this.open = outer;
      this.takeRepairs();
      this.outerRepairs = outerRepairs;
      return { kind: "Query", clauses, start, end: this.ACTION(() => clauses.at(-1)!.end) };
    },
  );

  private atNextClause(open: OpenQuery): boolean {
    if (open.stage !== "result") return CLAUSE_WORDS.includes(this.peek().image);
    if (this.at(T.Into)) return true;
    if (!this.at(T.Slice) && !this.at(T.Distinct))
      return CLAUSE_WORDS.includes(this.peek().image) && this.ownsAll(open);
    const host = unfinishedHost(open);
    if (!host) return !this.atNextStatement(open);
    const needsVariables = this.at(T.Slice) ? this.at(T.While, 2) : this.at(T.By, 2) && host.stage === "body";
    return !needsVariables;
  }

  /** Whether a clause after the result can belong to nothing but `open`. It is then read, to be told its place. */
  private ownsAll(open: OpenQuery): boolean {
    const isClosed = open.within === undefined || open.within.afterCloser !== undefined;
    return isClosed && !unfinishedHost(open) && !this.mayEndStatement(open) && this.state.speculating === 0;
  }

  private mayEndStatement({ within }: OpenQuery): boolean {
    return within?.tokenType === T.LBrace && !this.state.objectBraces.has(within) && this.peek().lineBreakBefore;
  }

  /** Whether the next word is a name that starts a statement or a class member after a query with no semicolon. */
  private atNextStatement(open: OpenQuery): boolean {
    const next = this.peek(2);
    const isOperand = (startsOperand(next) || this.at(T.While, 2)) && !CONTINUES_NAME.test(next.image);
    return this.mayEndStatement(open) && (next.lineBreakBefore || !isOperand);
  }

  private findNextClause(open: OpenQuery, nested: boolean): void {
    if (open.stage === "result") {
      if (this.atNextStatement(open) || this.atKeyword("into", ...TRAILING_WORDS) || this.at(T.End)) return;
      if (this.ownsAll(open) && !this.atKeyword(...CLAUSE_WORDS) && !nested) this.readCommaAsKeyword(open);
      return;
    }
    if (this.atKeyword(...CLAUSE_WORDS) || this.at(T.End) || this.readCommaAsKeyword(open)) return;
    const token = this.peek();
    if (nested && (closesBracket(token) || this.at(T.Comma) || ["on", "equals", "by"].includes(token.image))) return;
    if (this.at(T.Invalid)) this.invalidCharacter();
    else if (this.at(T.Into)) this.fault(token, "'into' follows only 'select', 'group' or a plain 'join'.");
    else this.fault(token, `Expected the next clause, but found ${this.describe(token)}.`);
    this.skipTo(CLAUSE_WORDS, nested);
  }

  /** `from a in x, b in y`, and its like for `let` and `where`. */
  private readCommaAsKeyword({ clauses, within }: OpenQuery): boolean {
    const { kind } = clauses.at(-1)!;
    const [comma, next] = [this.peek(), this.peek(2)];
    const afterBinding = this.at(T.Identifier, 2) ? this.peek(3).image : next.afterCloser;
    const repeats =
      kind === "Where"
        ? !within && this.atOwnOperand(2)
        : (kind === "From" && afterBinding === "in") || (kind === "Let" && afterBinding === "=");
    if (!this.at(T.Comma) || !repeats) return false;
    const word = kind.toLowerCase();
    const edits = [
      { start: comma.start, end: comma.end, text: next.spaceBefore ? "" : " " },
      { start: next.start, end: next.start, text: `${word} ` },
    ];
    const message = `A comma cannot continue '${word}'.`;
    this.habit(comma, message, `Write '${word}' again.`, `Write a second '${word}'`, edits);
    this.takeRepairs();
    this.replaceTokens(1, tokenTypeOf(word)!, word);
    return true;
  }

  /** SQL's order. The clauses are read as they stand, so that names have their types while the order is mended. */
  private atSelectBeforeFrom(): boolean {
    const hasFrom = this.state.given.tokens.some(({ image, within }) => !within && /^from$/i.test(image));
    return hasFrom && /^select$/i.test(this.peek().image) && this.atKeyword("select");
  }

  private reportMissingSelect(clauses: readonly S.Clause[]): void {
    const selected = variablesAsValue(clauses);
    const last = clauses.at(-1)!;
    const gap = /\r?\n[ \t]*$/.exec(this.text({ start: 0, end: last.start }))?.[0] ?? " ";
    // On a line of its own, the new clause goes after any comment that ends the last one's line.
    const comment =
      gap === " " ? "" : (/^[ \t]*\/\/.*/.exec(this.text({ start: last.end, end: this.peek().start }))?.[0] ?? "");
    const at = last.end + comment.length;
    this.report({
      code: ErrorCode.MissingSelect,
      start: this.peek(0).start,
      end: this.peek(0).end,
      message: "A query must end with 'select' or 'group'.",
      hint: `Add 'select ${selected}'.`,
      fix: { title: `Add 'select ${selected}'`, edits: [{ start: at, end: at, text: `${gap}select ${selected}` }] },
    });
    this.state.quiet = true;
  }

  private readonly clause = this.RULE("clause", (): S.Clause => {
    const { start } = this.peek();
    const { keywords } = this;
    return this.OR<S.Clause>([
      {
        ALT: () => {
          this.keyword(T.From);
          const binding = this.SUBRULE(this.rangeVariable);
          this.requireKeyword("in", "from x in xs");
          return this.node(start, {
            kind: "From",
            keywords,
            binding,
            source: this.part(this.SUBRULE(this.assignment)),
          });
        },
      },
      {
        ALT: () => {
          this.keyword(T.Let);
          const binding = this.SUBRULE1(this.rangeVariable);
          this.expect(T.Assign, "=");
          this.takeRepairs();
          return this.node(start, { kind: "Let", keywords, binding, value: this.part(this.SUBRULE1(this.assignment)) });
        },
      },
      {
        ALT: () => {
          this.keyword(T.Where);
          return this.node(start, { kind: "Where", keywords, condition: this.part(this.SUBRULE2(this.assignment)) });
        },
      },
      { ALT: () => this.SUBRULE(this.join) },
      { ALT: () => this.SUBRULE(this.slice) },
      { ALT: () => this.SUBRULE(this.distinct) },
      { ALT: () => this.SUBRULE(this.select) },
      { ALT: () => this.SUBRULE(this.group) },
      {
        ALT: () => {
          this.keyword(T.OrderBy);
          const orderings: S.Ordering[] = [];
          this.ACTION(() => this.requireOperand());
          this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => orderings.push(this.SUBRULE(this.ordering)) });
          return this.node(start, { kind: "OrderBy", keywords, orderings });
        },
      },
      {
        ALT: () => {
          this.keyword(T.Into);
          this.enter("body");
          return this.node(start, { kind: "Into", keywords, binding: this.SUBRULE2(this.rangeVariable) });
        },
      },
    ]);
  });

  private readonly slice = this.RULE("slice", (): S.SliceClause | S.SliceWhileClause => {
    const { keywords } = this;
    const word = this.keyword(T.Slice);
    const { start, image } = word;
    const operator = image as "skip" | "take";
    this.ACTION(() => this.open!.stage === "body" && this.expectKeywords("while"));
    const isWhile = this.OPTION(() => this.keyword(T.While)) !== undefined;
    const operand = this.part(this.SUBRULE(this.assignment));
    this.ACTION(() => this.readSecondCount(word));
    return isWhile
      ? this.node(start, { kind: "SliceWhile", keywords, operator, condition: operand })
      : this.node(start, { kind: "Slice", keywords, operator, count: operand });
  });

  /** SQL's `limit 10, 20`, whose first count is of the rows to skip. */
  private readSecondCount(word: S.Span): void {
    const { within, host } = this.open!;
    if (!this.at(T.Comma) || within || host || !/^limit$/i.test(this.text(word)) || !this.atOwnOperand(2)) return;
    const { start, end, spaceBefore } = this.peek();
    const edits = [
      { start: word.start, end: word.end, text: "skip" },
      { start, end, text: `${spaceBefore ? "" : " "}take${this.peek(2).spaceBefore ? "" : " "}` },
    ];
    this.retract({ start: word.start, end });
    const message = "A page is written with 'skip' and 'take', in that order.";
    this.habit(word, message, "Write 'skip 20 take 10'.", "Change to 'skip' and 'take'", edits);
    this.takeRepairs();
    this.replaceTokens(1, T.Slice, "take");
  }

  private readonly distinct = this.RULE("distinct", (): S.DistinctClause => {
    const { keywords } = this;
    const { start } = this.keyword(T.Distinct);
    const hasKey = this.ACTION(() => {
      const open = this.open!;
      if (open.stage !== "body") return unfinishedHost(open)?.stage !== "element";
      return this.atKeyword("by") || this.supplyBy();
    });
    const key = this.OPTION({
      GATE: () => hasKey,
      DEF: () => {
        this.keyword(T.By);
        return this.part(this.SUBRULE(this.assignment));
      },
    });
    return this.node(start, { kind: "Distinct", keywords, key });
  });

  /** `distinct x.key`, where no misspelt clause could be meant. */
  private supplyBy(): boolean {
    const word = this.peek(0);
    if (!this.state.rangeVariables.has(this.peek().image) || !this.atOwnOperand(1)) return false;
    const edits = [{ start: word.end, end: word.end, text: " by" }];
    this.habit(word, "A key follows 'distinct by'.", "Write 'distinct by x.key'.", "Add 'by'", edits);
    this.takeRepairs();
    this.replaceTokens(0, T.By, "by");
    return true;
  }

  private readonly ordering = this.RULE("ordering", (): S.Ordering => {
    const key = this.part(this.SUBRULE(this.assignment));
    this.ACTION(() => this.atKeyword("ascending", "descending"));
    const direction = this.OPTION(() =>
      this.OR([{ ALT: () => this.keyword(T.Ascending) }, { ALT: () => this.keyword(T.Descending) }]),
    );
    this.ACTION(() => this.atKeyword("using"));
    const comparer = this.OPTION1(() => {
      this.keyword(T.Using);
      return this.part(this.SUBRULE1(this.assignment));
    });
    this.ACTION(() => this.readThenBy());
    return this.node(key.start, { kind: "Ordering", key, descending: direction?.image === "descending", comparer });
  });

  private readThenBy(): void {
    const length = this.lengthOfWords(["then", "by"]) || this.lengthOfWords(["thenby"]);
    if (length === 0) return;
    const span = { start: this.peek().start, end: this.peek(length).end };
    const edits = [
      { start: this.peek(0).end, end: this.peek(0).end, text: "," },
      { start: span.start, end: this.peek(length + 1).start, text: "" },
    ];
    this.habit(
      span,
      `'${this.text(span)}' is not a keyword.`,
      "Separate the keys with a comma.",
      "Change to ','",
      edits,
    );
    this.takeRepairs();
    this.replaceTokens(length, T.Comma, ",");
  }
}
