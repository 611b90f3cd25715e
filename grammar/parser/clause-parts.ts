// What all clauses share: the query that they belong to, their variables, and the repairs of their parts.
import { boundNames } from "../children.js";
import { ErrorCode, type Edit } from "../errors.js";
import type * as S from "../syntax.js";
import { QUERY_WORDS, T, type Token } from "../tokens.js";
import { KeywordParser } from "./keywords.js";
import { PLACEHOLDER } from "./recovery.js";

/** A query that is being read. */
export interface OpenQuery {
  readonly clauses: S.Clause[];
  /** The bracket that it stands in. */
  readonly within: Token | undefined;
  /** The query that it is nested in with no bracket between, to which it may leave a clause. */
  readonly host: OpenQuery | undefined;
  /** What is being read of it: a clause that sees variables, the element of a `group`, or its result and all after. */
  stage: "body" | "element" | "result";
}

/** The innermost query around `query` that could not end where `query` does. */
export function unfinishedHost({ host }: OpenQuery): OpenQuery | undefined {
  return host?.stage === "result" ? unfinishedHost(host) : host;
}

export abstract class ClausePartParser extends KeywordParser {
  protected repairs = new Map<S.Node, readonly Edit[]>();
  /** How many of the pending repairs belong to the code around the query being read. */
  protected outerRepairs = 0;
  protected open: OpenQuery | undefined;

  protected enter(stage: OpenQuery["stage"]): void {
    if (this.open) this.open.stage = stage;
  }

  /** Gives the pending repairs to a clause's part. Offsets cannot say whose they are: many may share the text's end. */
  protected part<Part extends S.Node>(node: Part): Part {
    this.ACTION(() => {
      const repairs = this.takeRepairs();
      if (repairs.length > 0) this.repairs.set(node, repairs);
    });
    return node;
  }

  protected takeRepairs(): Edit[] {
    return this.state.repairs.splice(this.outerRepairs);
  }

  protected readonly rangeVariable = this.RULE("rangeVariable", (): S.Binding => {
    const sourceIsFirst = this.ACTION(() => this.skipSourceBeforeVariable());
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
    this.ACTION(() => {
      if (!sourceIsFirst) return;
      this.replaceTokens(0, T.Missing, PLACEHOLDER);
      this.replaceTokens(0, T.In, "in");
    });
    this.takeRepairs();
    return binding;
  });

  /** SQL's `from people p` and `join visits as v`. The variable is kept, and has no type until this is mended. */
  private skipSourceBeforeVariable(): boolean {
    if (!["from", "join"].includes(this.peek(0).image) || !(this.at(T.Identifier) || this.at(T.Hole))) return false;
    let length = 1;
    while (this.at(T.Dot, length + 1) && this.at(T.Word, length + 2)) length += 2;
    const skipped = length + Number(this.peek(length + 1).image.toLowerCase() === "as");
    const [first, variable, after] = [this.peek(), this.peek(skipped + 1), this.peek(skipped + 2)];
    if (!this.at(T.Identifier, skipped + 1) || QUERY_WORDS.has(variable.image.toLowerCase())) return false;
    const endsHere = after.tokenType === T.End || /^(?:order|inner|limit)$/i.test(after.image);
    if (!endsHere && !QUERY_WORDS.has(after.image.toLowerCase())) return false;
    // Or else `from p people` has only lost its `in`.
    const isUsed = (name: Token): boolean =>
      this.state.given.tokens.some((token) => token !== name && token.image === name.image);
    if (skipped === 1 && this.at(T.Identifier) && (isUsed(first) || !isUsed(variable))) return false;

    const span = { start: first.start, end: variable.end };
    const text = `${variable.image} in ${this.text({ start: first.start, end: this.peek(length).end })}`;
    const fix = { title: `Put '${variable.image}' first`, edits: [{ ...span, text }] };
    const hint = `Write '${this.peek(0).image} ${variable.image} in …'.`;
    this.fault(span, "A range variable comes before its source.", hint, ErrorCode.ForeignSyntax, fix);
    this.state.quiet = false;
    this.currIdx += skipped;
    return true;
  }
}
