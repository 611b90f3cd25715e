// Arrow functions, function expressions, methods and classes.
import type { ParserMethod } from "chevrotain";
import type * as S from "../syntax.js";
import { T } from "../tokens.js";
import { BindingParser } from "./bindings.js";
import { PLACEHOLDER } from "./recovery.js";

type Signature = Pick<S.FunctionExpression, "typeParameters" | "parameters" | "returnType">;

const MEMBER_MODIFIERS = new Set(
  "public private protected static readonly abstract override declare accessor".split(" "),
);

export abstract class FunctionParser extends BindingParser {
  protected abstract readonly block: ParserMethod<[], S.Block>;
  protected abstract readonly callChain: ParserMethod<[inNew?: boolean], S.Expression>;

  protected abstract requireOperand(): void;

  private readonly functionSignature = this.RULE("functionSignature", (): Signature => ({
    typeParameters: this.OPTION(() => this.SUBRULE(this.typeParameters)),
    parameters: this.SUBRULE(this.parameters),
    returnType: this.OPTION1(() => this.SUBRULE(this.annotation)),
  }));

  protected atAsync(): boolean {
    return this.atWord("async") && !this.peek(2).lineBreakBefore;
  }

  /** In `a ? (b) : c => d` the colon belongs to the conditional, unless another follows the function. */
  protected atArrow(beforeColon: boolean): boolean {
    if (this.at(T.Identifier) && this.at(T.Arrow, 2)) return true;
    const first = this.atAsync() ? 2 : 1;
    if (this.at(T.Identifier, first)) return this.at(T.Arrow, first + 1);
    if (this.at(T.Less, first)) return this.canParse(this.arrowHead);
    if (!this.at(T.LParen, first)) return false;
    const { afterCloser } = this.peek(first);
    if (afterCloser !== ":") return afterCloser === "=>";
    if (!this.canParse(this.arrowHead)) return false;
    const cannotBeOperand =
      this.at(T.RParen, first + 1) || this.at(T.Ellipsis, first + 1) || this.at(T.Colon, first + 2);
    return !beforeColon || cannotBeOperand || this.canParse(this.arrowBeforeColon);
  }

  private readonly arrowBeforeColon = this.RULE("arrowBeforeColon", (): void => {
    this.SUBRULE(this.arrowFunction, { ARGS: [true] });
    this.CONSUME(T.Colon);
  });

  private readonly arrowHead = this.RULE("arrowHead", (): Signature & { async: boolean } => {
    const async =
      this.OPTION({ GATE: () => !this.at(T.Arrow, 2), DEF: () => this.CONSUME(T.Identifier) }) !== undefined;
    const signature = this.OR<Signature>([
      {
        ALT: () => {
          const target = this.identifierOf(this.take(T.Identifier, 1));
          const parameter = { key: undefined, target, rest: false, type: undefined, initializer: undefined };
          const parameters = [this.node(target.start, { kind: "BindingElement", ...parameter })];
          return { typeParameters: undefined, parameters, returnType: undefined };
        },
      },
      { ALT: () => this.SUBRULE(this.functionSignature) },
    ]);
    const arrow = this.expect(T.Arrow, "=>");
    this.ACTION(() => {
      if (arrow.lineBreakBefore && this.state.speculating === 0) this.fault(arrow, "'=>' cannot start a line.");
    });
    return { async, ...signature };
  });

  protected readonly arrowFunction: ParserMethod<[beforeColon?: boolean], S.FunctionExpression> = this.RULE(
    "arrowFunction",
    (beforeColon?: boolean): S.FunctionExpression => {
      const { start } = this.peek();
      const head = this.SUBRULE(this.arrowHead);
      this.ACTION(() => {
        this.rejectThisParameter(head);
        this.requireOperand();
      });
      const body = this.OR<S.Block | S.Expression>([
        { GATE: () => this.at(T.LBrace), ALT: () => this.SUBRULE(this.block) },
        { ALT: () => this.SUBRULE(this.assignment, { ARGS: [beforeColon] }) },
      ]);
      return this.node(start, { kind: "Function", arrow: true, name: undefined, ...head, body });
    },
  );

  private rejectThisParameter({ parameters: [first] }: Signature): void {
    if (!first || this.text(first.target) !== "this" || this.state.speculating > 0) return;
    const hint = "Remove it, or write a 'function'.";
    this.fault(first.target, "An arrow function cannot have a 'this' parameter.", hint);
    this.repair(first.target.start, first.target.end, PLACEHOLDER);
  }

  protected atFunction(): boolean {
    return this.at(T.Function) || (this.atAsync() && this.at(T.Function, 2));
  }

  protected readonly functionExpression = this.RULE("functionExpression", (): S.FunctionExpression => {
    const { start } = this.peek();
    const async = this.OPTION(() => this.CONSUME(T.Identifier)) !== undefined;
    this.CONSUME(T.Function);
    this.OPTION1(() => this.CONSUME(T.Star));
    const name = this.OPTION2({
      GATE: () => !this.atBoundary(),
      DEF: () => this.identifierOf(this.take(T.Identifier, 1)),
    });
    return this.node(start, { ...this.SUBRULE(this.functionRest), async, name });
  });

  /** A signature and a body, which an overload or an abstract method does without. */
  private readonly functionRest = this.RULE("functionRest", (): S.FunctionExpression => {
    const { start } = this.peek();
    const signature = this.SUBRULE(this.functionSignature);
    const isOverload = (): boolean =>
      !this.at(T.LBrace) && (this.at(T.Semicolon) || this.at(T.RBrace) || this.peek().lineBreakBefore);
    const body = this.OR<S.Block>([
      { GATE: () => this.at(T.LBrace), ALT: () => this.SUBRULE(this.block) },
      {
        ALT: () => {
          this.ACTION(() => {
            if (isOverload() && !this.atBoundary()) return;
            this.absent("'{'");
            this.repair(this.peek(0).end, this.peek(0).end, "{}");
          });
          return this.node(this.peek(0).end, { kind: "Block", statements: [] });
        },
      },
    ]);
    return this.node(start, { kind: "Function", arrow: false, async: false, name: undefined, ...signature, body });
  });

  protected atMethod(): boolean {
    if (this.at(T.Star)) return true;
    if (["get", "set"].includes(this.peek().image) && this.atPropertyKey(2)) return true;
    if (this.atAsync() && (this.atPropertyKey(2) || this.at(T.Star, 2))) return true;
    if (!this.atPropertyKey()) return false;
    const after = this.at(T.LBracket) ? this.peek().afterCloser : this.peek(this.at(T.Question, 2) ? 3 : 2).image;
    return after === "(" || after === "<";
  }

  protected readonly method = this.RULE("method", (): S.Property => {
    const { start } = this.peek();
    const modifier = this.OPTION({
      GATE: () => this.atPropertyKey(2) || this.at(T.Star, 2),
      DEF: () => this.CONSUME(T.Identifier).image,
    });
    this.OPTION1(() => this.CONSUME(T.Star));
    this.ACTION(() => {
      if (this.atPropertyKey()) return;
      this.absent("a method's name");
      this.insert(T.Identifier, PLACEHOLDER);
    });
    const key = this.SUBRULE(this.propertyKey);
    this.OPTION2(() => this.CONSUME(T.Question));
    const value = { ...this.SUBRULE(this.functionRest), async: modifier === "async" };
    return this.node(start, {
      kind: "Property",
      form: modifier === "get" || modifier === "set" ? "accessor" : "method",
      key,
      value,
    });
  });

  protected readonly classExpression = this.RULE("classExpression", (): S.ClassExpression => {
    const { start } = this.take(T.Class);
    const name = this.OPTION({
      GATE: () => !this.atWord("implements") && !this.atBoundary(),
      DEF: () => this.identifierOf(this.take(T.Identifier)),
    });
    const heritage: S.Node[] = [];
    this.OPTION1(() => heritage.push(this.SUBRULE(this.typeParameters)));
    this.OPTION2(() => {
      this.CONSUME(T.Extends);
      heritage.push(this.SUBRULE(this.callChain));
      this.OPTION3(() => heritage.push(this.SUBRULE(this.typeArguments)));
    });
    this.OPTION4({
      GATE: () => this.atWord("implements"),
      DEF: () => {
        this.CONSUME1(T.Identifier);
        heritage.push(this.SUBRULE(this.typeNodes));
      },
    });
    const opener = this.expect(T.LBrace, "{");
    const members: S.Node[] = [];
    this.MANY({
      GATE: () => !this.atBoundary(),
      DEF: () =>
        this.OR([
          { ALT: () => this.CONSUME(T.Semicolon) },
          {
            ALT: () => {
              this.CONSUME(T.At);
              members.push(this.SUBRULE1(this.callChain));
            },
          },
          { ALT: () => members.push(this.SUBRULE(this.classMember)) },
        ]),
    });
    this.close(opener, T.RBrace, "}");
    return this.node(start, { kind: "Class", name, heritage, members });
  });

  private readonly classMember = this.RULE("classMember", (): S.Node => {
    this.MANY({
      GATE: () =>
        MEMBER_MODIFIERS.has(this.peek().image) &&
        (this.atPropertyKey(2) || this.at(T.Star, 2) || (this.atWord("static") && this.at(T.LBrace, 2))),
      DEF: () => this.CONSUME(T.Identifier),
    });
    return this.OR<S.Node>([
      { ALT: () => this.SUBRULE(this.block) },
      { GATE: () => this.atMethod(), ALT: () => this.SUBRULE(this.method) },
      {
        GATE: () => this.atIndexSignature(),
        ALT: () => {
          this.SUBRULE(this.indexSignature);
          this.expect(T.Colon, ":");
          return this.SUBRULE(this.typeNode);
        },
      },
      { ALT: () => this.SUBRULE(this.field) },
    ]);
  });

  private readonly field = this.RULE("field", (): S.Node => {
    const key = this.SUBRULE(this.propertyKey);
    this.OPTION(() => this.OR([{ ALT: () => this.CONSUME(T.Question) }, { ALT: () => this.CONSUME(T.Bang) }]));
    const type = this.OPTION1(() => this.SUBRULE(this.annotation));
    const value = this.OPTION2(() => this.SUBRULE(this.initializer));
    this.ACTION(() => this.at(T.Semicolon) || this.requireSeparator());
    return this.node(key.start, {
      kind: "Statement",
      word: "",
      parts: [key, type, value].filter((part) => part !== undefined),
    });
  });
}
