// The query language itself.
import type { ParserMethod } from "chevrotain";
import { boundNames, declaredBy, resultClause } from "../children.js";
import { ErrorCode, limitError, LIMITS, type Edit, type QueryError } from "../errors.js";
import { closesBracket } from "../lexer.js";
import type * as S from "../syntax.js";
import { QUERY_WORDS, T, type Token } from "../tokens.js";
import { CLAUSE_WORDS, KeywordParser, TRAILING_WORDS } from "./keywords.js";
import { LimitExceeded, PLACEHOLDER, startsOperand, type Expectation, type ParserInput } from "./recovery.js";

export interface ParserOutput<Tree> {
  readonly tree: Tree;
  readonly errors: readonly QueryError[];
  readonly repairs: ReadonlyMap<S.Node, readonly Edit[]>;
  readonly brokenClauses: ReadonlySet<S.Clause>;
  readonly expectation: Expectation;
  /** Ranks two readings of one text. An error can hide others by swallowing them, so skipped tokens count too. */
  readonly damage: number;
}

const JOIN_SHAPE = "join y in ys on x.key equals y.key";
/** What can follow a name in a statement or a class member, though it could start an operand too. */
const CONTINUES_NAME = /^(?:[-+([<!/]|\\`|as$|satisfies$)/;

/** A query that is being read. */
interface OpenQuery {
  readonly clauses: S.Clause[];
  /** The bracket that it stands in. */
  readonly within: Token | undefined;
  /** The query that it is nested in with no bracket between, to which it may leave a clause. */
  readonly host: OpenQuery | undefined;
  /** What is being read of it: a clause that sees variables, the element of a `group`, or its result and all after. */
  stage: "body" | "element" | "result";
}

/** The innermost query around `query` that could not end where `query` does. */
function unfinishedHost({ host }: OpenQuery): OpenQuery | undefined {
  return host?.stage === "result" ? unfinishedHost(host) : host;
}

export class QueryParser extends KeywordParser {
  private brokenClauses = new Set<S.Clause>();
  private repairs = new Map<S.Node, readonly Edit[]>();
  /** How many of the pending repairs belong to the code around the query being read. */
  private outerRepairs = 0;
  private open: OpenQuery | undefined;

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

  /** Gives the pending repairs to a clause's part. Offsets cannot say whose they are: many may share the text's end. */
  private part<Part extends S.Node>(node: Part): Part {
    this.ACTION(() => {
      const repairs = this.takeRepairs();
      if (repairs.length > 0) this.repairs.set(node, repairs);
    });
    return node;
  }

  private takeRepairs(): Edit[] {
    return this.state.repairs.splice(this.outerRepairs);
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
    const startsWell = this.ACTION(() => this.atKeyword("from"));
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
    const word = resultClause(clauses)?.kind.toLowerCase() ?? "select";
    if (this.at(T.End)) return;
    if (this.at(T.Semicolon) && this.at(T.End, 2)) {
      const edits = [{ start: token.start, end: token.end, text: "" }];
      return this.habit(token, "A query does not end with ';'.", "Remove it.", "Remove ';'", edits);
    }
    if (this.at(T.Invalid)) this.invalidCharacter();
    else if (this.at(T.Comma))
      this.fault(token, `'${word}' takes one expression.`, "For several values write '{ a, b }'.");
    else if (CLAUSE_WORDS.includes(token.image))
      this.fault(
        token,
        `A query ends at '${word}', so '${token.image}' cannot follow.`,
        "Move the clause up, or go on with 'into' and a name.",
      );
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
            this.rejectMisplaced(clause, open);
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
    if (!this.at(T.Slice) && !this.at(T.Distinct)) return this.at(T.Into);
    const host = unfinishedHost(open);
    if (!host) return !this.atNextStatement(open);
    const needsVariables = this.at(T.Slice) ? this.at(T.While, 2) : this.at(T.By, 2) && host.stage === "body";
    return !needsVariables;
  }

  /** Whether the next word is a name that starts a statement or a class member after a query with no semicolon. */
  private atNextStatement({ within }: OpenQuery): boolean {
    if (within?.tokenType !== T.LBrace || this.state.objectBraces.has(within)) return false;
    const next = this.peek(2);
    const isOperand = (startsOperand(next) || this.at(T.While, 2)) && !CONTINUES_NAME.test(next.image);
    return this.peek().lineBreakBefore && (next.lineBreakBefore || !isOperand);
  }

  private rejectMisplaced(clause: S.Clause, { stage, clauses }: OpenQuery): void {
    const words = clause.keywords.map(({ word }) => word).join(" ");
    const at = { start: clause.start, end: clause.keywords.at(-1)?.end ?? clause.end };
    if (stage === "body" && words === "distinct") {
      this.fault(
        at,
        "Before 'select', 'distinct' needs a key.",
        "Write 'distinct by x.key', or move it after 'select'.",
      );
    } else if (stage === "result" && (clause.kind === "SliceWhile" || words === "distinct by")) {
      const result = resultClause(clauses)!.kind.toLowerCase();
      this.fault(at, `'${words}' cannot follow '${result}'.`, "Move the clause up, or go on with 'into' and a name.");
    }
  }

  private findNextClause(open: OpenQuery, nested: boolean): void {
    if (open.stage === "result") return void (this.atNextStatement(open) || this.atKeyword("into", ...TRAILING_WORDS));
    if (this.atKeyword(...CLAUSE_WORDS) || this.at(T.End)) return;
    const token = this.peek();
    if (nested && (closesBracket(token) || this.at(T.Comma) || ["on", "equals", "by"].includes(token.image))) return;
    if (this.at(T.Invalid)) this.invalidCharacter();
    else if (this.at(T.Into)) this.fault(token, "'into' follows only 'select', 'group' or a plain 'join'.");
    else this.fault(token, `Expected the next clause, but found ${this.describe(token)}.`);
    this.skipTo(CLAUSE_WORDS, nested);
  }

  private reportMissingSelect(clauses: readonly S.Clause[]): void {
    const into = clauses.findLastIndex((clause) => clause.kind === "Into");
    const names = clauses.slice(Math.max(into, 0)).flatMap((clause) => declaredBy(clause).map(({ name }) => name));
    const selected = names.length === 1 ? names[0] : `{ ${names.join(", ")} }`;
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
          this.keyword(T.Select);
          this.enter("result");
          return this.node(start, { kind: "Select", keywords, value: this.part(this.SUBRULE3(this.assignment)) });
        },
      },
      {
        ALT: () => {
          this.keyword(T.Group);
          this.enter("element");
          this.ACTION(() => this.supplyGroupElement());
          const element = this.part(this.SUBRULE4(this.assignment));
          this.requireKeyword("by", "group x by x.key");
          this.enter("result");
          return this.node(start, { kind: "Group", keywords, element, key: this.part(this.SUBRULE5(this.assignment)) });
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

  private enter(stage: OpenQuery["stage"]): void {
    if (this.open) this.open.stage = stage;
  }

  private readonly slice = this.RULE("slice", (): S.SliceClause | S.SliceWhileClause => {
    const { keywords } = this;
    const { start, image } = this.keyword(T.Slice);
    const operator = image as "skip" | "take";
    this.ACTION(() => this.open!.stage === "body" && this.expectKeywords("while"));
    const isWhile = this.OPTION(() => this.keyword(T.While)) !== undefined;
    const operand = this.part(this.SUBRULE(this.assignment));
    return isWhile
      ? this.node(start, { kind: "SliceWhile", keywords, operator, condition: operand })
      : this.node(start, { kind: "Slice", keywords, operator, count: operand });
  });

  private readonly distinct = this.RULE("distinct", (): S.DistinctClause => {
    const { keywords } = this;
    const { start } = this.keyword(T.Distinct);
    const hasKey = this.ACTION(() => {
      const open = this.open!;
      return open.stage === "body" ? this.atKeyword("by") : unfinishedHost(open)?.stage !== "element";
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

  /** SQL's `group by key` names nothing to group. */
  private supplyGroupElement(): void {
    if (!this.atWord("by") || !this.atBoundary()) return;
    const span = { start: this.peek(0).start, end: this.peek().end };
    this.fault(span, "'group' must say what it groups.", "Write 'group x by x.key'.", ErrorCode.ForeignSyntax);
    this.insert(T.Missing, ` ${PLACEHOLDER}`);
  }

  private readonly rangeVariable = this.RULE("rangeVariable", (): S.Binding => {
    this.ACTION(() => {
      if (!this.at(T.Word) || !this.at(T.Identifier, 2) || !this.at(T.In, 3) || this.atBoundary()) return;
      const edits = [{ start: this.peek().start, end: this.peek(2).start, text: "" }];
      const hint = "Its type comes from its source.";
      this.habit(
        this.peek(),
        "A range variable is declared by its name alone.",
        hint,
        `Remove '${this.peek().image}'`,
        edits,
      );
      this.skipToken();
      this.takeRepairs();
    });
    // The variable of `from on in xs` must not be taken for a clause's word.
    if (this.at(T.In, 2) || this.at(T.Assign, 2)) this.state.rangeVariables.add(this.peek().image);
    const binding = this.part(this.SUBRULE(this.binding));
    this.ACTION(() => boundNames(binding).forEach(({ name }) => this.state.rangeVariables.add(name)));
    this.OPTION(() => {
      const type = this.SUBRULE(this.annotation);
      const span = { start: binding.end, end: type.end };
      const hint = "Its type comes from its source; use 'as' there to change it.";
      this.ACTION(() =>
        this.habit(span, "A range variable takes no type.", hint, "Remove the type", [{ ...span, text: "" }]),
      );
    });
    this.takeRepairs();
    return binding;
  });

  private readonly join = this.RULE("join", (): S.JoinClause => {
    const { start } = this.peek();
    const { keywords } = this;
    const left = this.OPTION(() => this.keyword(T.Left)) !== undefined;
    this.requireKeyword("join", `left ${JOIN_SHAPE}`);
    const binding = this.SUBRULE(this.rangeVariable);
    this.requireKeyword("in", JOIN_SHAPE);
    const source = this.part(this.SUBRULE(this.assignment));
    this.requireKeyword("on", JOIN_SHAPE);
    const first = this.part(this.SUBRULE1(this.assignment));
    const comparison = this.ACTION(() => (this.atKeyword("equals") ? undefined : this.comparisonAsKeys(first)));
    const innerKey = this.OPTION1({
      GATE: () => comparison === undefined,
      DEF: () => {
        this.keyword(T.Equals);
        return this.part(this.SUBRULE2(this.assignment));
      },
    });
    this.ACTION(() => left || this.atKeyword("into"));
    const into = this.OPTION2({
      GATE: () => !left,
      DEF: () => {
        this.keyword(T.Into);
        this.ACTION(() => this.requireName());
        return this.OR<S.Identifier | S.Missing>([
          { ALT: () => this.identifierOf(this.take(T.Identifier)) },
          { ALT: () => this.SUBRULE(this.missing) },
        ]);
      },
    });
    this.takeRepairs();
    const keys = comparison ?? { outerKey: first, innerKey: innerKey! };
    return this.node(start, {
      kind: "Join",
      keywords,
      left,
      binding,
      source,
      outerKey: keys.outerKey,
      innerKey: keys.innerKey,
      into,
    });
  });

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
    return this.node(key.start, { kind: "Ordering", key, descending: direction?.image === "descending", comparer });
  });

  /** Reads `on a === b` as `on a equals b`. Anything else without `equals` has it supplied. */
  private comparisonAsKeys(written: S.Expression): Pick<S.JoinClause, "outerKey" | "innerKey"> | undefined {
    const sides = equalitySides(written);
    if (sides) {
      const [outerKey, innerKey] = sides;
      const between = this.text({ start: outerKey.end, end: innerKey.start });
      const { index, 0: operator } = /=+(?![^]*=)/.exec(between)!;
      const span = { start: outerKey.end + index, end: outerKey.end + index + operator.length };
      const text = `${index === 0 ? " " : ""}equals${span.end === innerKey.start ? " " : ""}`;
      this.habit(
        span,
        `A join compares its keys with 'equals', not '${operator}'.`,
        "Write 'equals'.",
        "Change to 'equals'",
        [{ ...span, text }],
      );
      this.takeRepairs();
      for (const side of sides) this.repairs.set(side, this.repairs.get(written) ?? []);
      return { outerKey, innerKey };
    }
    if (written.kind === "Binary" && written.operator === "&&" && equalitySides(written.right)) {
      const hint = "For several keys write 'on [a.x, a.y] equals [b.x, b.y]'.";
      this.fault(written, "A join compares two keys with 'equals'.", hint, ErrorCode.ForeignSyntax);
    } else this.absent("'equals'", `Write '${JOIN_SHAPE}'.`);
    this.replaceTokens(0, T.Equals, "equals");
    return undefined;
  }
}

function equalitySides(expression: S.Expression): [S.Expression, S.Expression] | undefined {
  if (expression.kind === "Assignment" && expression.operator === "=") return [expression.target, expression.value];
  const isEquality = expression.kind === "Binary" && (expression.operator === "==" || expression.operator === "===");
  return isEquality ? [expression.left, expression.right] : undefined;
}
