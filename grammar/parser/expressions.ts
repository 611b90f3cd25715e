// Operators, member access and calls.
import { tokenMatcher, type ParserMethod } from "chevrotain";
import { LIMITS } from "../errors.js";
import type * as S from "../syntax.js";
import { SWAYING_WORDS, T, tokenTypeOf, type Token } from "../tokens.js";
import { ForeignOperatorParser } from "./foreign-operators.js";
import { startsOperand } from "./recovery.js";

const PRECEDENCE = new Map(
  [
    "?? ||",
    "&&",
    "|",
    "^",
    "&",
    "== != === !==",
    "< > <= >= in instanceof as satisfies",
    "<< >> >>>",
    "+ -",
    "* / %",
    "**",
  ].flatMap((operators, level) => operators.split(" ").map((operator) => [operator, level + 1] as const)),
);
const NEVER_IN_TYPES = new Set(["&&", "||", "??", "==", "===", "!=", "!==", "*", "/", "%", ""]);

export abstract class ExpressionParser extends ForeignOperatorParser {
  protected readonly expression: ParserMethod<[], S.Expression> = this.RULE("expression", (): S.Expression => {
    let left = this.SUBRULE(this.assignment);
    this.MANY(() => {
      this.CONSUME(T.Comma);
      left = this.node(left.start, { kind: "Binary", operator: ",", left, right: this.SUBRULE1(this.assignment) });
    });
    return left;
  });

  protected readonly assignment: ParserMethod<[beforeColon?: boolean], S.Expression> = this.RULE(
    "assignment",
    (beforeColon = false): S.Expression => {
      // A nested query in parentheses is one level, not two.
      const isOwnLevel = !(this.peek(0).tokenType === T.LParen && this.atNestedQuery());
      if (isOwnLevel) this.descend();
      this.ACTION(() => {
        if (this.state.given.assumeTyping) this.readForeignPrefix();
        this.requireOperand();
      });
      const expression = this.OR<S.Expression>([
        { GATE: () => this.atArrow(beforeColon), ALT: () => this.SUBRULE(this.arrowFunction, { ARGS: [beforeColon] }) },
        {
          ALT: () => {
            const { start } = this.take(T.Yield);
            this.OPTION(() => this.CONSUME(T.Star));
            const GATE = (): boolean => !this.peek().lineBreakBefore && this.atOperand();
            return this.node(start, {
              kind: "Yield",
              operand: this.OPTION1({ GATE, DEF: () => this.SUBRULE(this.assignment) }),
            });
          },
        },
        { ALT: () => this.assignmentRest(this.SUBRULE(this.binary, { ARGS: [0] }), beforeColon) },
      ]);
      return isOwnLevel ? this.ascend(expression) : expression;
    },
  );

  private assignmentRest(left: S.Expression, beforeColon: boolean): S.Expression {
    return this.OR1<S.Expression>([
      {
        ALT: () => {
          this.CONSUME(T.Question);
          const whenTrue = this.SUBRULE1(this.assignment, { ARGS: [true] });
          this.expect(T.Colon, ":");
          const whenFalse = this.SUBRULE2(this.assignment, { ARGS: [beforeColon] });
          return this.node(left.start, { kind: "Conditional", condition: left, whenTrue, whenFalse });
        },
      },
      {
        ALT: () => {
          const operator = this.CONSUME(T.AssignmentOperator).image;
          const value = this.SUBRULE3(this.assignment, { ARGS: [beforeColon] });
          return this.node(left.start, { kind: "Assignment", operator, target: left, value });
        },
      },
      { ALT: () => left },
    ]);
  }

  /** Makes one token of the operator that comes next, as the lexer could not. */
  private prepareOperator(): void {
    const token = this.peek();
    if (this.at(T.RegExp)) this.overruleSlash(false);
    else if (token.image === ">") {
      let image = ">";
      let count = 1;
      for (let next = this.peek(2); !next.spaceBefore && next.image && tokenTypeOf(image + next.image);) {
        image += next.image;
        next = this.peek(++count + 1);
      }
      if (count > 1) this.replaceTokens(count, tokenTypeOf(image)!, image);
    } else if (this.state.given.assumeTyping) this.readForeignOperator();
  }

  private nextPrecedence(): number {
    const token = this.peek();
    if (tokenMatcher(token, T.Identifier) && token.lineBreakBefore) return 0;
    return PRECEDENCE.get(token.image) ?? 0;
  }

  /** Precedence climbing: takes the operators that bind tighter than `floor`. */
  private readonly binary: ParserMethod<[floor: number], S.Expression> = this.RULE(
    "binary",
    (floor: number): S.Expression => {
      let left = this.SUBRULE(this.unary);
      this.ACTION(() => this.prepareOperator());
      this.MANY({
        GATE: () => this.nextPrecedence() > floor,
        DEF: () => {
          left = this.OR<S.Expression>([
            {
              ALT: () => {
                const operator = this.CONSUME(T.Identifier).image as "as" | "satisfies";
                return this.node(left.start, {
                  kind: "Typed",
                  operator,
                  expression: left,
                  type: this.SUBRULE(this.typeNode),
                });
              },
            },
            {
              ALT: () => {
                const precedence = this.nextPrecedence();
                const token = this.take(T.BinaryOperator);
                const operator = token.image;
                const groupsRight = operator === "**";
                if (groupsRight) this.descend();
                const right = this.SUBRULE(this.binary, { ARGS: [groupsRight ? precedence - 1 : precedence] });
                if (groupsRight) this.ascend(right);
                this.ACTION(() => this.finishForeignOperator(token, left, right));
                return this.node(left.start, { kind: "Binary", operator, left, right });
              },
            },
          ]);
          this.ACTION(() => this.prepareOperator());
        },
      });
      return left;
    },
  );

  private readonly unary: ParserMethod<[], S.Expression> = this.RULE("unary", (): S.Expression => {
    this.ACTION(() => {
      if (this.at(T.Less)) this.refuseJsx();
      if (this.state.given.assumeTyping) this.readForeignPrefix();
      if (this.at(T.Yield)) this.supply("operand", "an expression");
      this.requireOperand();
    });
    const { start } = this.peek();
    const operand = (index: number): S.Expression => {
      this.descend();
      return this.ascend(this.subrule(index, this.unary));
    };
    return this.OR<S.Expression>([
      {
        ALT: () => {
          const expression = this.SUBRULE(this.callChain);
          const postfix = this.OPTION({
            GATE: () => !this.peek().lineBreakBefore,
            DEF: () => this.CONSUME(T.Increment),
          });
          return postfix ? this.node(start, { kind: "Update", operand: expression }) : expression;
        },
      },
      {
        ALT: () => {
          const operator = this.CONSUME(T.PrefixOperator).image as S.Unary["operator"];
          return this.node(start, { kind: "Unary", operator, operand: operand(1) });
        },
      },
      {
        ALT: () => {
          const word = this.take(T.Not);
          this.descend();
          const negated = this.ascend(this.SUBRULE(this.binary, { ARGS: [PRECEDENCE.get("&&")!] }));
          this.ACTION(() => this.rejectNot(word, negated));
          return this.node(start, { kind: "Unary", operator: "!", operand: negated });
        },
      },
      {
        ALT: () => {
          this.CONSUME1(T.Increment);
          return this.node(start, { kind: "Update", operand: operand(2) });
        },
      },
      {
        ALT: () => {
          const opener = this.take(T.Less);
          const type = this.SUBRULE(this.typeNode);
          this.close(opener, T.Greater, ">");
          return this.node(start, { kind: "Typed", operator: "cast", type, expression: operand(3) });
        },
      },
    ]);
  });

  private refuseJsx(): void {
    const { source, assumeTyping } = this.state.given;
    const opener = this.peek();
    if (!assumeTyping || !/^<(?:>|[\w.]+[^]*?(?:\/>|<\/))/.test(source.text.slice(opener.start))) return;
    this.fault(opener, "JSX cannot be written in a query.", "Call a function that returns it.");
    this.supply("operand", "an expression");
  }

  /** An operand with its members, calls and assertions. The callee of `new` stops before its arguments. */
  protected readonly callChain: ParserMethod<[inNew?: boolean], S.Expression> = this.RULE(
    "callChain",
    (inNew = false): S.Expression => {
      let chain = this.SUBRULE(this.primary);
      const { start } = chain;
      this.ACTION(() => this.atTypeArguments());
      this.MANY({
        GATE: () => chain.kind !== "Query" && this.continuesChain(inNew),
        DEF: () => {
          const optional = this.OPTION(() => this.CONSUME(T.QuestionDot)) !== undefined;
          this.ACTION(() => {
            // `a?.b` is read as `a?. .b`. An attempt that was given up may have put the dot there already.
            const hasDot = this.at(T.Dot) && this.peek().start === this.peek().end;
            if (optional && !hasDot && !this.at(T.LParen) && !this.at(T.LBracket) && !this.atTypeArguments())
              this.replaceTokens(0, T.Dot, ".");
          });
          chain = this.OR<S.Expression>([
            {
              ALT: () => {
                this.CONSUME(T.Dot);
                const token = this.SUBRULE(this.memberName);
                return this.node(start, {
                  kind: "Member",
                  object: chain,
                  name: this.ACTION(() => this.nameOf(token)),
                  optional,
                });
              },
            },
            {
              ALT: () =>
                this.node(start, { kind: "Call", callee: chain, arguments: this.SUBRULE(this.argumentList), optional }),
            },
            {
              ALT: () => {
                const opener = this.take(T.LBracket);
                const index = this.SUBRULE(this.expression);
                this.close(opener, T.RBracket, "]");
                return this.node(start, { kind: "Index", object: chain, index, optional });
              },
            },
            {
              ALT: () => {
                this.CONSUME(T.Bang);
                return this.node(start, { kind: "Typed", operator: "!", expression: chain, type: undefined });
              },
            },
            {
              ALT: () => {
                const type = this.SUBRULE(this.typeArguments);
                const callee = this.node(start, { kind: "Typed", operator: "arguments", expression: chain, type });
                const list = this.OPTION1({ GATE: () => optional, DEF: () => this.SUBRULE1(this.argumentList) });
                return list ? this.node(start, { kind: "Call", callee, arguments: list, optional }) : callee;
              },
            },
            { ALT: () => this.node(start, { ...this.SUBRULE(this.template), tag: chain }) },
          ]);
          this.ACTION(() => this.atTypeArguments());
        },
      });
      return chain;
    },
  );

  private continuesChain(inNew: boolean): boolean {
    if (this.at(T.LParen)) return !inNew;
    if (this.at(T.Bang)) return !this.peek().lineBreakBefore;
    return !this.at(T.Less) || (this.mayCloseAngle() && this.canParse(this.instantiation));
  }

  /** Spares most comparisons the cost of being tried as type arguments. */
  private mayCloseAngle(): boolean {
    for (let distance = 2, depth = 1; depth <= LIMITS.nesting; distance++) {
      const { image } = this.peek(distance);
      if (image === "<") depth++;
      else if (image === ">" && --depth === 0) return true;
      else if (NEVER_IN_TYPES.has(image)) return false;
    }
    return false;
  }

  private readonly instantiation = this.RULE("instantiation", (): void => {
    this.SUBRULE(this.typeArguments);
    this.ACTION(() => this.canFollowTypeArguments(this.peek()) || this.absent("a call"));
  });

  /** TypeScript's rule for telling `f<T>` from `a < b > c`, and a clause's word besides. */
  private canFollowTypeArguments(token: Token): boolean {
    if (this.at(T.LParen) || this.at(T.Backtick)) return true;
    if (["+", "-", "<", ">"].includes(token.image) || (token.image === "=" && !token.spaceBefore)) return false;
    if (this.state.given.assumeTypeArguments && this.atLikelyKeyword(SWAYING_WORDS)) return true;
    return this.atBoundary() || token.lineBreakBefore || PRECEDENCE.has(token.image) || !startsOperand(token);
  }
}
