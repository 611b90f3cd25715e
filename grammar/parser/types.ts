// TypeScript's types. They are only recognised: the tree keeps their extent and the variables under `typeof`.
import type { ParserMethod } from "chevrotain";
import { cook, invalidEscape, isClosedString, isValidNumber } from "../literals.js";
import type { BindingElement, Identifier, PropertyKey, TypeSyntax } from "../syntax.js";
import { isAnyOf, SWAYING_WORDS, T, type Token } from "../tokens.js";
import { PLACEHOLDER, RecoveringParser } from "./recovery.js";

const isTypeStart = isAnyOf([
  T.Identifier,
  T.LiteralValue,
  T.LParen,
  T.LBracket,
  T.LBrace,
  T.Backtick,
  T.Less,
  T.New,
  T.This,
  T.Void,
  T.TypeOf,
  T.Import,
  T.Const,
  T.TypeOperator,
  T.Missing,
]);
const isPropertyKey = isAnyOf([T.Word, T.LiteralValue, T.LBracket, T.PrivateName]);
const AFTER_PARAMETER = new Set([":", ",", "?", "="]);
/** These take no type arguments, so `x as number < 5` is a comparison. */
const KEYWORD_TYPES = new Set("any unknown never object undefined string number bigint boolean symbol this".split(" "));
const TYPE_PREFIXES = new Set(["keyof", "readonly", "unique"]);

function startsType(token: Token): boolean {
  return token.image === "-" || isTypeStart(token);
}

export abstract class TypeParser extends RecoveringParser {
  protected abstract readonly parameters: ParserMethod<[], BindingElement[]>;
  protected abstract readonly propertyKey: ParserMethod<[], PropertyKey>;
  private typeVariables: Identifier[] = [];

  /** Runs a recogniser and gives its extent as a node. */
  private asNode(recognise: () => void): TypeSyntax {
    const start = Math.min(this.peek().start, this.atType() ? Infinity : this.peek(0).end);
    const around = this.typeVariables;
    const variables: Identifier[] = (this.typeVariables = []);
    recognise();
    this.typeVariables = around;
    return this.node(start, { kind: "Type", variables });
  }

  protected readonly typeNode = this.RULE("typeNode", (): TypeSyntax => this.asNode(() => this.SUBRULE(this.type)));

  protected readonly annotation = this.RULE("annotation", (): TypeSyntax => {
    this.CONSUME(T.Colon);
    return this.SUBRULE(this.typeNode);
  });

  protected readonly typeArguments = this.RULE("typeArguments", (): TypeSyntax =>
    this.asNode(() => {
      const opener = this.take(T.Less);
      this.typeList();
      this.close(opener, T.Greater, ">");
    }),
  );

  protected readonly typeParameters = this.RULE("typeParameters", (): TypeSyntax =>
    this.asNode(() => {
      const opener = this.take(T.Less);
      this.commaList(this.typeParameter, () => this.at(T.Word) && !this.atBoundary());
      this.close(opener, T.Greater, ">");
    }),
  );

  private readonly typeParameter = this.RULE("typeParameter", (): void => {
    this.MANY({ GATE: () => this.at(T.Identifier, 2), DEF: () => this.CONSUME(T.Word) });
    this.CONSUME1(T.Word);
    this.OPTION(() => {
      this.CONSUME(T.Extends);
      this.SUBRULE(this.type);
    });
    this.OPTION1(() => {
      this.CONSUME(T.Assign);
      this.SUBRULE1(this.type);
    });
  });

  private typeList(): void {
    this.ACTION(() => this.requireType());
    this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => this.SUBRULE(this.type) });
  }

  /** The types after `extends` or `implements`. */
  protected readonly typeNodes = this.RULE("typeNodes", (): TypeSyntax => this.asNode(() => this.typeList()));

  private atType(): boolean {
    return startsType(this.peek()) && !this.atBoundary();
  }

  private requireType(): void {
    if (this.atType()) return;
    this.absent("a type");
    this.insert(T.Missing, ` ${PLACEHOLDER}`);
  }

  private requireTypeOperand(): void {
    if (!this.at(T.Less) && !this.at(T.New) && !this.at(T.TypeOperator)) return this.requireType();
    this.absent("a type", this.at(T.TypeOperator) ? undefined : "Put a function type in parentheses.");
    this.insert(T.Missing, ` ${PLACEHOLDER}`);
  }

  /** In `f<<T>(x: T) => T>()` the lexer's `<<` is two brackets. */
  private splitShift(): void {
    const shift = this.peek();
    if (shift.image !== "<<") return;
    const half = { ...shift, image: "<", tokenType: T.Less, tokenTypeIdx: T.Less.tokenTypeIdx ?? 0 };
    const halves = [
      { ...half, end: shift.start + 1 },
      { ...half, start: shift.start + 1, spaceBefore: false, lineBreakBefore: false },
    ];
    this.state.given.tokens.splice(this.currIdx + 1, 1, ...halves);
  }

  /** Splits `<<` only where a generic function type follows, which no shift can be taken for. */
  protected atTypeArguments(): boolean {
    if (this.peek().image === "<<" && this.at(T.Greater, 3) && this.peek(4).afterCloser === "=>") this.splitShift();
    return this.at(T.Less);
  }

  /** `x is T`, `asserts x` and `asserts x is T` are types only as a function's result, which TypeScript checks. */
  private atPredicate(): boolean {
    return (this.at(T.Identifier) || this.at(T.This)) && this.atWord("is", 2) && !this.peek(2).lineBreakBefore;
  }

  private atFunctionType(): boolean {
    if (this.at(T.Less) || this.at(T.New) || (this.atWord("abstract") && this.at(T.New, 2))) return true;
    if (!this.at(T.LParen)) return false;
    if (this.at(T.RParen, 2) || this.at(T.Ellipsis, 2)) return true;
    if (this.at(T.LBrace, 2) || this.at(T.LBracket, 2))
      return this.peek().afterCloser === "=>" && this.canParse(this.parameters);
    if (!this.at(T.Identifier, 2) && !this.at(T.This, 2)) return false;
    return AFTER_PARAMETER.has(this.peek(3).image) || (this.at(T.RParen, 3) && this.at(T.Arrow, 4));
  }

  private readonly type: ParserMethod<[inCondition?: boolean], void> = this.RULE(
    "type",
    (inCondition?: boolean): void => {
      this.descend();
      this.ACTION(() => {
        const isAssertion = this.atWord("asserts") && this.at(T.Word, 2) && !this.peek(2).lineBreakBefore;
        if (isAssertion && !SWAYING_WORDS.has(this.peek(2).image)) this.skipToken();
        if (this.atPredicate()) this.currIdx += 2;
        this.requireType();
      });
      this.OR([
        {
          GATE: () => this.atFunctionType(),
          ALT: () => {
            this.OPTION(() => this.CONSUME(T.Identifier));
            this.OPTION1(() => this.CONSUME(T.New));
            this.OPTION2(() => this.SUBRULE(this.typeParameters));
            this.SUBRULE(this.parameters);
            this.expect(T.Arrow, "=>");
            this.SUBRULE(this.type, { ARGS: [inCondition] });
          },
        },
        {
          ALT: () => {
            this.OPTION3(() => this.CONSUME(T.TypeOperator));
            this.ACTION(() => this.requireTypeOperand());
            this.AT_LEAST_ONE_SEP({
              SEP: T.TypeOperator,
              DEF: () => this.SUBRULE(this.typeOperand, { ARGS: [inCondition] }),
            });
            this.OPTION4({
              GATE: () => !inCondition && !this.peek().lineBreakBefore,
              DEF: () => {
                this.CONSUME(T.Extends);
                this.SUBRULE1(this.type, { ARGS: [true] });
                this.expect(T.Question, "?");
                this.SUBRULE2(this.type);
                this.expect(T.Colon, ":");
                this.SUBRULE3(this.type);
              },
            });
          },
        },
      ]);
      this.ascend(undefined);
    },
  );

  private readonly typeOperand = this.RULE("typeOperand", (inCondition?: boolean): void => {
    this.MANY({
      GATE: () => TYPE_PREFIXES.has(this.peek().image) && startsType(this.peek(2)),
      DEF: () => this.CONSUME(T.Identifier),
    });
    this.ACTION(() => this.requireTypeOperand());
    this.OR([
      {
        GATE: () => this.atWord("infer") && this.at(T.Identifier, 2),
        ALT: () => {
          this.CONSUME1(T.Identifier);
          this.CONSUME2(T.Identifier);
          this.OPTION({
            GATE: () => inCondition === true || !this.canParse(this.conditionAhead),
            DEF: () => {
              this.CONSUME(T.Extends);
              this.SUBRULE(this.type, { ARGS: [true] });
            },
          });
        },
      },
      { ALT: () => this.SUBRULE(this.typeReference) },
      { ALT: () => this.SUBRULE(this.objectType) },
      { ALT: () => this.SUBRULE(this.tupleType) },
      { ALT: () => this.SUBRULE(this.templateType) },
      {
        ALT: () => {
          const opener = this.take(T.LParen);
          this.SUBRULE1(this.type);
          this.close(opener, T.RParen, ")");
        },
      },
      {
        ALT: () => {
          this.CONSUME(T.Sign);
          this.expect(T.Number, "1");
        },
      },
      {
        ALT: () => {
          const literal = this.take(T.LiteralValue);
          this.ACTION(() => this.checkLiteral(literal));
        },
      },
      { ALT: () => this.CONSUME(T.Void) },
      { ALT: () => this.CONSUME(T.Const) },
      { ALT: () => this.CONSUME(T.Missing) },
    ]);
    this.MANY1({
      GATE: () => !this.peek().lineBreakBefore,
      DEF: () => {
        const opener = this.take(T.LBracket);
        this.OPTION1({ GATE: () => this.atType(), DEF: () => this.SUBRULE2(this.type) });
        this.close(opener, T.RBracket, "]");
      },
    });
  });

  /** Tells `infer U extends X ? A : B`, a conditional type, from `infer U extends X`, a constraint. */
  private readonly conditionAhead = this.RULE("conditionAhead", (): void => {
    this.CONSUME(T.Extends);
    this.SUBRULE(this.type, { ARGS: [true] });
    this.CONSUME(T.Question);
  });

  protected readonly typeReference = this.RULE("typeReference", (): void => {
    const isQuery = this.OPTION(() => this.CONSUME(T.TypeOf)) !== undefined;
    this.ACTION(() => {
      if (!this.at(T.Identifier) && !this.at(T.This) && !this.at(T.Import)) {
        this.absent("a name");
        this.insert(T.Identifier, ` ${PLACEHOLDER}`);
      } else if (isQuery && this.at(T.Identifier)) {
        const { image, start, end } = this.peek();
        this.typeVariables.push({ kind: "Identifier", name: cook(image), start, end });
      }
    });
    this.OR([
      { ALT: () => this.CONSUME(T.Identifier) },
      { ALT: () => this.CONSUME(T.This) },
      {
        ALT: () => {
          this.CONSUME(T.Import);
          const opener = this.expect(T.LParen, "(");
          this.typeList();
          this.close(opener, T.RParen, ")");
        },
      },
    ]);
    this.MANY(() => {
      this.CONSUME(T.Dot);
      this.SUBRULE(this.memberName);
    });
    this.ACTION(() => this.atTypeArguments());
    this.OPTION1({
      GATE: () =>
        !this.peek().lineBreakBefore &&
        (isQuery || this.peek(-1).image === "." || !KEYWORD_TYPES.has(this.peek(0).image)),
      DEF: () => this.nestedTypeArguments(),
    });
  });

  private nestedTypeArguments(): void {
    const { variables } = this.SUBRULE(this.typeArguments);
    this.ACTION(() => this.typeVariables.push(...variables));
  }

  /** The name after a dot. */
  protected readonly memberName = this.RULE("memberName", (): Token => {
    this.ACTION(() => {
      const isName = this.at(T.Word) || this.at(T.PrivateName);
      if (!isName || this.atBoundary()) this.supply("member", "a property name");
    });
    return this.OR([
      { ALT: () => this.take(T.Word) },
      { ALT: () => this.take(T.PrivateName) },
      { ALT: () => this.take(T.Missing) },
    ]);
  });

  private readonly tupleType = this.RULE("tupleType", (): void => {
    const opener = this.take(T.LBracket);
    this.commaList(this.tupleElement, () => this.atType() || this.at(T.Ellipsis));
    this.close(opener, T.RBracket, "]");
  });

  private readonly tupleElement = this.RULE("tupleElement", (): void => {
    this.OPTION(() => this.CONSUME(T.Ellipsis));
    this.OPTION1({
      GATE: () => this.at(T.Colon, 2) || (this.at(T.Question, 2) && this.at(T.Colon, 3)),
      DEF: () => {
        this.CONSUME(T.Word);
        this.OPTION2(() => this.CONSUME(T.Question));
        this.CONSUME(T.Colon);
      },
    });
    this.SUBRULE(this.type);
    this.OPTION3(() => this.CONSUME1(T.Question));
  });

  private readonly templateType = this.RULE("templateType", (): void => {
    const opener = this.take(T.Backtick);
    this.MANY(() =>
      this.OR([
        { ALT: () => this.CONSUME(T.TemplateText) },
        {
          ALT: () => {
            const brace = this.take(T.TemplateOpen);
            this.SUBRULE(this.type);
            this.close(brace, T.RBrace, "}");
          },
        },
      ]),
    );
    this.close(opener, T.Backtick, "`", 1);
  });

  protected readonly objectType = this.RULE("objectType", (): void => {
    const opener = this.take(T.LBrace);
    this.MANY({
      GATE: () => !this.atBoundary(),
      DEF: () => {
        this.SUBRULE(this.typeMember);
        this.OR([
          { ALT: () => this.CONSUME(T.Comma) },
          { ALT: () => this.CONSUME(T.Semicolon) },
          { ALT: () => this.ACTION(() => this.requireSeparator()) },
        ]);
      },
    });
    this.close(opener, T.RBrace, "}");
  });

  protected checkLiteral(token: Token): void {
    const { image, start, end, tokenType } = token;
    if (tokenType === T.Number && !isValidNumber(image)) {
      this.fault(token, `${this.describe(token)} is not a number.`);
      this.repair(start, end, "0");
    } else if (tokenType === T.String && !isClosedString(image)) {
      this.fault(token, "This string is never closed.", `Add ${image[0]} at its end.`);
      this.repair(end, end, image[0]!);
    } else if (tokenType === T.String) {
      const escape = invalidEscape(image);
      if (!escape) return;
      const at = start + escape.index;
      this.fault(
        { start: at, end: at + escape.text.length },
        `'${escape.text}' is not an escape that a string may hold.`,
      );
    }
  }

  /** A line break or a closing brace does for a semicolon. */
  protected requireSeparator(): void {
    if (this.at(T.RBrace) || this.peek().lineBreakBefore || this.at(T.End)) return;
    this.absent("';'");
    this.repair(this.peek(0).end, this.peek(0).end, ";");
  }

  protected atPropertyKey(distance = 1): boolean {
    return isPropertyKey(this.peek(distance));
  }

  protected atIndexSignature(): boolean {
    return this.at(T.LBracket) && this.at(T.Identifier, 2) && (this.at(T.Colon, 3) || this.at(T.In, 3));
  }

  /** `[key: K]`, and a mapped type's `[K in Keys as Name]`. */
  protected readonly indexSignature = this.RULE("indexSignature", (): void => {
    const opener = this.take(T.LBracket);
    this.CONSUME(T.Identifier);
    this.OR([{ ALT: () => this.CONSUME(T.Colon) }, { ALT: () => this.CONSUME(T.In) }]);
    this.SUBRULE(this.type);
    this.OPTION({
      GATE: () => this.atWord("as"),
      DEF: () => {
        this.CONSUME1(T.Identifier);
        this.SUBRULE1(this.type);
      },
    });
    this.close(opener, T.RBracket, "]");
    this.OPTION1(() => this.CONSUME(T.Sign));
  });

  private readonly typeMember = this.RULE("typeMember", (): void => {
    this.OPTION({ GATE: () => this.atWord("readonly", 2), DEF: () => this.CONSUME(T.Sign) });
    this.OPTION1({
      GATE: () => ["readonly", "get", "set"].includes(this.peek().image) && this.atPropertyKey(2),
      DEF: () => this.CONSUME(T.Identifier),
    });
    this.ACTION(() => {
      if (this.atPropertyKey() || this.at(T.LParen) || this.at(T.Less)) return;
      this.absent("a property name");
      this.replaceTokens(1, T.Identifier, PLACEHOLDER);
    });
    this.OR([
      { GATE: () => this.atIndexSignature(), ALT: () => this.SUBRULE(this.indexSignature) },
      { ALT: () => this.SUBRULE(this.propertyKey) },
      { ALT: () => this.SUBRULE(this.signature) },
    ]);
    this.OPTION2(() => this.CONSUME(T.Question));
    this.OPTION3(() => this.SUBRULE1(this.signature));
    this.OPTION4(() => {
      this.CONSUME(T.Colon);
      this.SUBRULE(this.type);
    });
  });

  private readonly signature = this.RULE("signature", (): void => {
    this.OPTION(() => this.SUBRULE(this.typeParameters));
    this.SUBRULE(this.parameters);
  });
}
