// What may stand in a function's body.
import type { ParserMethod } from "chevrotain";
import type * as S from "../syntax.js";
import { T } from "../tokens.js";
import { ExpressionParser } from "./expressions.js";

export abstract class StatementParser extends ExpressionParser {
  protected readonly block: ParserMethod<[], S.Block> = this.RULE("block", (): S.Block => {
    const opener = this.expect(T.LBrace, "{");
    const statements: S.Node[] = [];
    this.ACTION(() => this.atOperand());
    this.MANY({
      GATE: () => this.atStatement(),
      DEF: () => {
        statements.push(this.SUBRULE(this.statement));
        this.ACTION(() => this.atOperand());
      },
    });
    this.close(opener, T.RBrace, "}");
    return this.node(opener.start, { kind: "Block", statements });
  });

  private atStatement(): boolean {
    const words = [
      T.Let,
      T.Const,
      T.Var,
      T.Enum,
      T.If,
      T.For,
      T.While,
      T.Do,
      T.Switch,
      T.Try,
      T.Exit,
      T.Jump,
      T.Semicolon,
    ];
    return words.some((type) => this.at(type)) || this.atUsing() || this.atOperand();
  }

  private statementOf(start: number, word: string, ...parts: (S.Node | undefined)[]): S.Statement {
    return this.node(start, { kind: "Statement", word, parts: parts.filter((part) => part !== undefined) });
  }

  private endStatement(index: number): void {
    if (this.option(index, () => this.consume(index, T.Semicolon)) === undefined) this.requireSeparator();
  }

  /** Whether the contextual `word` comes next with a name after it on the same line. */
  private atDeclarationWord(word: string, distance = 1): boolean {
    return (
      this.atWord(word, distance) && this.at(T.Identifier, distance + 1) && !this.peek(distance + 1).lineBreakBefore
    );
  }

  private atUsing(): boolean {
    return this.atDeclarationWord("using", this.at(T.Await) ? 2 : 1);
  }

  private atVariables(): boolean {
    return this.at(T.Let) || this.at(T.Var) || (this.at(T.Const) && !this.at(T.Enum, 2)) || this.atUsing();
  }

  private readonly statement: ParserMethod<[], S.Node> = this.RULE("statement", (): S.Node => {
    this.descend();
    this.ACTION(() => {
      if (this.atWord("abstract") && this.at(T.Class, 2)) this.skipToken();
      if (!this.atStatement()) this.supply("operand", "a statement");
    });
    const { start } = this.peek();
    const statement = this.OR<S.Node>([
      { GATE: () => this.at(T.LBrace), ALT: () => this.SUBRULE(this.block) },
      {
        GATE: () => this.atVariables(),
        ALT: () => {
          const declaration = this.SUBRULE(this.variables);
          this.endStatement(1);
          return declaration;
        },
      },
      { GATE: () => this.atFunction(), ALT: () => this.declare(this.SUBRULE(this.functionExpression)) },
      { GATE: () => this.at(T.Class), ALT: () => this.declare(this.SUBRULE(this.classExpression)) },
      {
        GATE: () => this.atDeclarationWord("type") || this.atDeclarationWord("interface"),
        ALT: () => this.SUBRULE(this.typeDeclaration),
      },
      {
        GATE: () => this.at(T.Colon, 2),
        ALT: () => {
          this.CONSUME(T.Identifier);
          this.CONSUME(T.Colon);
          return this.SUBRULE(this.statement);
        },
      },
      { ALT: () => this.SUBRULE(this.enumDeclaration) },
      { ALT: () => this.SUBRULE(this.branch) },
      { ALT: () => this.SUBRULE(this.forLoop) },
      { ALT: () => this.SUBRULE(this.switchStatement) },
      { ALT: () => this.SUBRULE(this.tryStatement) },
      { ALT: () => this.statementOf(this.take(T.Semicolon).start, ";") },
      {
        ALT: () => {
          const word = this.CONSUME(T.Exit).image;
          const hasValue = this.ACTION(() => !this.peek().lineBreakBefore && this.atOperand());
          const value = this.OPTION({ GATE: () => hasValue, DEF: () => this.SUBRULE(this.expression) });
          this.endStatement(2);
          return this.statementOf(start, word, value);
        },
      },
      {
        ALT: () => {
          const word = this.CONSUME(T.Jump).image;
          this.OPTION3({ GATE: () => !this.peek().lineBreakBefore, DEF: () => this.CONSUME1(T.Identifier) });
          this.endStatement(4);
          return this.statementOf(start, word);
        },
      },
      {
        ALT: () => {
          const expression = this.SUBRULE1(this.expression);
          this.endStatement(5);
          return this.statementOf(start, "", expression);
        },
      },
    ]);
    return this.ascend(statement);
  });

  /** A function, class or enum as the variable that it declares. */
  private declaration(start: number, target: S.Identifier | undefined, initializer: S.Expression): S.Node {
    if (!target) return initializer;
    const element = this.node(start, {
      kind: "BindingElement",
      key: undefined,
      target,
      rest: false,
      type: undefined,
      initializer,
    });
    return this.node(start, { kind: "Declaration", hoisted: false, elements: [element] });
  }

  private declare(value: S.FunctionExpression | S.ClassExpression): S.Node {
    return this.declaration(value.start, value.name, { ...value, name: undefined });
  }

  private readonly variables = this.RULE("variables", (): S.Declaration => {
    this.OPTION(() => this.CONSUME(T.Await));
    const { start, image } = this.take(T.Word);
    const elements: S.BindingElement[] = [];
    this.ACTION(() => this.requireBinding());
    this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => elements.push(this.SUBRULE(this.variable)) });
    return this.node(start, { kind: "Declaration", hoisted: image === "var", elements });
  });

  private readonly typeDeclaration = this.RULE("typeDeclaration", (): S.Statement => {
    const { start, image } = this.take(T.Identifier);
    this.CONSUME1(T.Identifier);
    const parts: (S.Node | undefined)[] = [this.OPTION(() => this.SUBRULE(this.typeParameters))];
    this.OPTION1(() => {
      this.CONSUME(T.Extends);
      parts.push(this.SUBRULE(this.typeNodes));
    });
    this.OPTION2(() => this.CONSUME(T.Assign));
    parts.push(this.SUBRULE1(this.typeNode));
    this.OPTION3({ GATE: () => image === "type", DEF: () => this.CONSUME(T.Semicolon) });
    return this.statementOf(start, image, ...parts);
  });

  private readonly enumDeclaration = this.RULE("enumDeclaration", (): S.Node => {
    const { start } = this.peek();
    this.OPTION(() => this.CONSUME(T.Const));
    this.CONSUME(T.Enum);
    const name = this.SUBRULE(this.binding);
    const opener = this.expect(T.LBrace, "{");
    const members = this.commaList(this.enumMember, () => this.atPropertyKey() && !this.atBoundary());
    this.close(opener, T.RBrace, "}");
    // Its members see one another, as a class's static blocks see their variables.
    const elements = this.node(opener.start, { kind: "Declaration", hoisted: false, elements: members });
    const body = this.node(opener.start, { kind: "Block", statements: [elements] });
    const value = this.node(opener.start, { kind: "Class", name: undefined, heritage: [], members: [body] });
    return this.declaration(start, name.kind === "Identifier" ? name : undefined, value);
  });

  private readonly enumMember = this.RULE("enumMember", (): S.BindingElement => {
    const target = this.identifierOf(this.peek());
    this.SUBRULE(this.propertyKey);
    const initializer = this.OPTION(() => this.SUBRULE(this.initializer));
    return this.node(target.start, {
      kind: "BindingElement",
      key: undefined,
      target,
      rest: false,
      type: undefined,
      initializer,
    });
  });

  private readonly condition = this.RULE("condition", (): S.Expression => {
    const opener = this.expect(T.LParen, "(");
    const expression = this.SUBRULE(this.expression);
    this.close(opener, T.RParen, ")");
    return expression;
  });

  private readonly branch = this.RULE("branch", (): S.Statement => {
    const { start, image } = this.peek();
    const parts = this.OR<(S.Node | undefined)[]>([
      {
        ALT: () => {
          this.CONSUME(T.If);
          const [condition, body] = [this.SUBRULE(this.condition), this.SUBRULE(this.statement)];
          const otherwise = this.OPTION(() => {
            this.CONSUME(T.Else);
            return this.SUBRULE1(this.statement);
          });
          return [condition, body, otherwise];
        },
      },
      {
        ALT: () => {
          this.CONSUME(T.While);
          return [this.SUBRULE1(this.condition), this.SUBRULE2(this.statement)];
        },
      },
      {
        ALT: () => {
          this.CONSUME(T.Do);
          const body = this.SUBRULE3(this.statement);
          this.expect(T.While, "while", 1);
          const condition = this.SUBRULE2(this.condition);
          this.OPTION1(() => this.CONSUME(T.Semicolon));
          return [body, condition];
        },
      },
    ]);
    return this.ACTION(() => this.statementOf(start, image, ...parts));
  });

  private readonly forLoop = this.RULE("forLoop", (): S.Block => {
    const { start } = this.take(T.For);
    this.OPTION(() => this.CONSUME(T.Await));
    const opener = this.expect(T.LParen, "(");
    const optionalExpression = (index: number): S.Expression | undefined =>
      this.option(index, { GATE: () => this.atOperand(), DEF: () => this.subrule(index, this.expression) });
    const first = this.OR<S.Node | undefined>([
      { GATE: () => this.atVariables(), ALT: () => this.SUBRULE(this.variables) },
      { GATE: () => this.at(T.In, 2), ALT: () => this.identifierOf(this.take(T.Identifier)) },
      { GATE: () => this.atOperand(), ALT: () => this.SUBRULE(this.expression) },
      { ALT: () => undefined },
    ]);
    // In `for (a.key in object)` the `in` has been read as an operator.
    const isWhole = first?.kind === "Binary" && this.at(T.RParen);
    const rest = this.OR1<(S.Node | undefined)[]>([
      {
        GATE: () => this.atWord("of") || this.at(T.In),
        ALT: () => {
          this.CONSUME(T.Word);
          return [this.SUBRULE1(this.expression)];
        },
      },
      {
        ALT: () => {
          this.CONSUME(T.Semicolon);
          const condition = optionalExpression(2);
          this.expect(T.Semicolon, ";", 1);
          return [condition, optionalExpression(3)];
        },
      },
      {
        ALT: () => {
          this.ACTION(() => isWhole || this.absent("';' or 'of'"));
          return [];
        },
      },
    ]);
    this.close(opener, T.RParen, ")");
    const body = this.SUBRULE(this.statement);
    const statements = this.ACTION(() => [first, ...rest, body].filter((part) => part !== undefined));
    return this.node(start, { kind: "Block", statements });
  });

  private readonly switchStatement = this.RULE("switchStatement", (): S.Statement => {
    const { start } = this.take(T.Switch);
    const subject = this.SUBRULE(this.condition);
    const opener = this.expect(T.LBrace, "{");
    const statements: S.Node[] = [];
    this.MANY(() => {
      this.OR([
        { ALT: () => this.CONSUME(T.Default) },
        {
          ALT: () => {
            this.CONSUME(T.Case);
            statements.push(this.SUBRULE(this.assignment, { ARGS: [true] }));
          },
        },
      ]);
      this.expect(T.Colon, ":");
      this.MANY1({ GATE: () => this.atStatement(), DEF: () => statements.push(this.SUBRULE(this.statement)) });
    });
    this.close(opener, T.RBrace, "}");
    return this.statementOf(start, "switch", subject, this.node(opener.start, { kind: "Block", statements }));
  });

  private readonly tryStatement = this.RULE("tryStatement", (): S.Statement => {
    const { start } = this.take(T.Try);
    const body = this.SUBRULE(this.block);
    const handler = this.OPTION((): S.Block => {
      const word = this.take(T.Catch);
      const elements = this.OPTION1(() => this.SUBRULE(this.parameters)) ?? [];
      const caught = this.node(word.start, { kind: "Declaration", hoisted: false, elements });
      return this.node(word.start, { kind: "Block", statements: [caught, this.SUBRULE1(this.block)] });
    });
    const cleanUp = this.OPTION2(() => {
      this.CONSUME(T.Finally);
      return this.SUBRULE2(this.block);
    });
    return this.statementOf(start, "try", body, handler, cleanUp);
  });
}
