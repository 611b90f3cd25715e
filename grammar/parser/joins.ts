// The `join` clause, and the other ways in which people write its keys.
import { boundNames, mentions } from "../children.js";
import { ErrorCode } from "../errors.js";
import type * as S from "../syntax.js";
import { T } from "../tokens.js";
import { ClausePartParser } from "./clause-parts.js";

type Pair = readonly [S.Expression, S.Expression];

const JOIN_SHAPE = "join y in ys on x.key equals y.key";

export abstract class JoinParser extends ClausePartParser {
  protected readonly join = this.RULE("join", (): S.JoinClause => {
    const { start } = this.peek();
    const { keywords } = this;
    const left = this.OPTION(() => this.keyword(T.Left)) !== undefined;
    this.requireKeyword("join", `left ${JOIN_SHAPE}`);
    const binding = this.SUBRULE(this.rangeVariable);
    this.requireKeyword("in", JOIN_SHAPE);
    const source = this.part(this.SUBRULE(this.assignment));
    this.requireKeyword("on", JOIN_SHAPE);
    const first = this.part(this.SUBRULE1(this.assignment));
    const comparison = this.ACTION(() =>
      this.atKeyword("equals") ? undefined : this.comparisonAsKeys(first, binding),
    );
    const innerKey = this.OPTION1({
      GATE: () => comparison === undefined,
      DEF: () => {
        this.keyword(T.Equals);
        return this.part(this.SUBRULE2(this.assignment));
      },
    });
    const moreKeys: S.Expression[] = [];
    this.MANY({
      GATE: () => isConjunction(moreKeys.at(-1) ?? innerKey) && !this.open?.host,
      DEF: () => {
        this.CONSUME1(T.Equals);
        moreKeys.push(this.SUBRULE3(this.assignment));
      },
    });
    this.ACTION(() => moreKeys.length > 0 && this.rejectKeyList(binding, [first, innerKey!, ...moreKeys]));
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

  /** Reads `on a === b` as `on a equals b`. Anything else without `equals` has it supplied. */
  private comparisonAsKeys(
    written: S.Expression,
    joined: S.Binding,
  ): Pick<S.JoinClause, "outerKey" | "innerKey"> | undefined {
    const sides = equalitySides(written);
    const sign = sides && /=+(?![^]*=)/.exec(this.text({ start: sides[0].end, end: sides[1].start }));
    if (sides && sign) {
      const [outerKey, innerKey] = sides;
      const { index, 0: operator } = sign;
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
    if (isConjunction(written) && equalitySides(written.right)) {
      const pairs: (Pair | undefined)[] = [];
      let rest: S.Expression = written;
      for (; isConjunction(rest); rest = rest.left) pairs.unshift(equalitySides(rest.right));
      this.rejectKeyPairs(written, [equalitySides(rest), ...pairs], joined);
    } else this.absent("'equals'", `Write '${JOIN_SHAPE}'.`);
    this.replaceTokens(0, T.Equals, "equals");
    return undefined;
  }

  /** `on a equals b && c equals d` is read as the three expressions `a`, `b && c` and `d`. */
  private rejectKeyList(joined: S.Binding, read: readonly S.Expression[]): void {
    const [first, last] = [read[0]!, read.at(-1)!];
    const keys = [first, ...read.slice(1, -1).flatMap((it) => (isConjunction(it) ? [it.left, it.right] : [])), last];
    const pairs = keys.flatMap((key, index): Pair[] => (index % 2 === 0 ? [[key, keys[index + 1]!]] : []));
    this.rejectKeyPairs({ start: first.start, end: last.end }, pairs, joined);
  }

  private rejectKeyPairs(span: S.Span, pairs: readonly (Pair | undefined)[], joined: S.Binding): void {
    const isInner = (key: S.Expression): boolean => mentions(key, boundNames(joined));
    const sorted = pairs.flatMap((pair) =>
      pair && isInner(pair[0]) !== isInner(pair[1]) ? [isInner(pair[0]) ? pair.toReversed() : pair] : [],
    );
    const side = (index: number): string => `[${sorted.map((pair) => this.text(pair[index]!)).join(", ")}]`;
    const edits = [{ start: span.start, end: span.end, text: `${side(0)} equals ${side(1)}` }];
    const fix = sorted.length === pairs.length ? { title: "Join on two arrays of keys", edits } : undefined;
    const hint = "For several keys write 'on [a.x, a.y] equals [b.x, b.y]'. Any other condition goes in a 'where'.";
    this.retract(span);
    this.fault(span, "A join compares two keys with 'equals'.", hint, ErrorCode.ForeignSyntax, fix);
  }
}

function isConjunction(expression: S.Expression | undefined): expression is S.Binary & { operator: "&&" } {
  return expression?.kind === "Binary" && expression.operator === "&&";
}

function equalitySides(expression: S.Expression): Pair | undefined {
  if (expression.kind === "Assignment" && expression.operator === "=") return [expression.target, expression.value];
  const isEquality = expression.kind === "Binary" && (expression.operator === "==" || expression.operator === "===");
  return isEquality ? [expression.left, expression.right] : undefined;
}
