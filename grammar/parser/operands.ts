// The smallest expressions: names, literals, holes, arrays, objects, templates and parentheses.
import type { ParserMethod } from "chevrotain";
import { edited, ErrorCode, type Edit } from "../errors.js";
import { cook, splitRegExp } from "../literals.js";
import type * as S from "../syntax.js";
import { isAnyOf, T } from "../tokens.js";
import { FunctionParser } from "./functions.js";
import { startsOperand } from "./recovery.js";

const isPrefix = isAnyOf([T.PrefixOperator, T.Increment, T.Less, T.Yield, T.Not]);

/** Whether what follows `as` could be the name of a column. */
const isAlias = (type: string): boolean =>
  /^(?!\d)[\w$\u0080-\uffff]+$/.test(type) && !/^(?:any|unknown|never|const|string|number|bigint|boolean)$/.test(type);

export abstract class OperandParser extends FunctionParser {
  protected abstract readonly expression: ParserMethod<[], S.Expression>;
  protected abstract readonly query: ParserMethod<[nested?: boolean], S.Query>;
  protected abstract atNestedQuery(): boolean;

  protected atOperand(): boolean {
    if (this.peek().image === "/" || this.peek().image === "/=") this.overruleSlash(true);
    return startsOperand(this.peek()) && (!this.atBoundary() || this.atNestedQuery());
  }

  protected requireOperand(): void {
    if (!this.atOperand()) this.supply("operand", "an expression");
  }

  private requirePrimary(): void {
    if (isPrefix(this.peek()) || !this.atOperand()) this.supply("operand", "an expression");
  }

  protected readonly primary: ParserMethod<[], S.Expression> = this.RULE("primary", (): S.Expression => {
    this.ACTION(() => this.requirePrimary());
    return this.OR<S.Expression>([
      { GATE: () => this.atNestedQuery(), ALT: () => this.SUBRULE(this.query, { ARGS: [true] }) },
      { GATE: () => this.atFunction(), ALT: () => this.SUBRULE(this.functionExpression) },
      { ALT: () => this.identifierOf(this.take(T.Identifier)) },
      { ALT: () => this.SUBRULE(this.literal) },
      {
        ALT: () => {
          const { start } = this.take(T.Hole);
          return this.node(start, { kind: "Hole", index: this.ACTION(() => this.holeIndexAt(start)) });
        },
      },
      {
        ALT: () => {
          const opener = this.take(T.LParen);
          const expression = this.SUBRULE(this.expression);
          this.close(opener, T.RParen, ")");
          return this.node(opener.start, { kind: "Parenthesized", expression });
        },
      },
      { ALT: () => this.SUBRULE(this.objectLiteral) },
      {
        ALT: () => {
          const opener = this.take(T.LBracket);
          const elements = this.sparseList(this.argument, () => this.atArgument());
          this.close(opener, T.RBracket, "]");
          return this.node(opener.start, { kind: "Array", elements });
        },
      },
      { ALT: () => this.SUBRULE(this.template) },
      { ALT: () => this.SUBRULE(this.regExp) },
      { ALT: () => this.SUBRULE(this.newExpression) },
      { ALT: () => this.SUBRULE(this.classExpression) },
      { ALT: () => this.SUBRULE(this.missing) },
      {
        ALT: () => {
          const name = this.take(T.PrivateName);
          this.ACTION(
            () => this.at(T.In) || this.fault(name, `${this.describe(name)} must follow a dot or precede 'in'.`),
          );
          return this.nameOf(name);
        },
      },
      { ALT: () => this.node(this.take(T.This).start, { kind: "Contextual", word: "this" }) },
      { ALT: () => this.node(this.take(T.Super).start, { kind: "Contextual", word: "super" }) },
      {
        ALT: () => {
          const { start } = this.take(T.Import);
          const isMeta = this.OPTION(() => this.metaProperty()) !== undefined;
          return this.node(start, { kind: "Contextual", word: isMeta ? "import.meta" : "import" });
        },
      },
    ]);
  });

  private holeIndexAt(start: number): number {
    return this.state.given.source.holes.findIndex((hole) => hole.start === start);
  }

  private metaProperty(): object {
    this.CONSUME(T.Dot);
    return this.SUBRULE(this.memberName);
  }

  private atArgument(): boolean {
    return this.at(T.Ellipsis) || this.atOperand();
  }

  private readonly argument = this.RULE("argument", (): S.Expression | S.Spread =>
    this.OR<S.Expression | S.Spread>([
      { ALT: () => this.SUBRULE(this.spread) },
      { ALT: () => this.SUBRULE(this.assignment) },
    ]),
  );

  private readonly spread = this.RULE("spread", (): S.Spread => {
    const { start } = this.take(T.Ellipsis);
    return this.node(start, { kind: "Spread", operand: this.SUBRULE(this.assignment) });
  });

  protected readonly argumentList = this.RULE("argumentList", (): (S.Expression | S.Spread)[] => {
    const callee = this.peek(0);
    const opener = this.take(T.LParen);
    this.ACTION(() => {
      if (!this.at(T.Star) || !this.at(T.RParen, 2)) return;
      const hint = "Count a group with 'g.count()', or a query with its method 'count'.";
      this.fault(
        { start: callee.start, end: this.peek(2).end },
        "A call cannot be given '*'.",
        hint,
        ErrorCode.ForeignSyntax,
      );
      this.repair(this.peek().start, this.peek().end, "");
      this.skipToken();
    });
    const items = this.commaList(this.argument, () => this.atArgument());
    this.close(opener, T.RParen, ")");
    return items;
  });

  private readonly regExp = this.RULE("regExp", (): S.RegExpLiteral => {
    const token = this.take(T.RegExp);
    const parts = this.ACTION(() => {
      const split = splitRegExp(token.image);
      if (split) return split;
      this.fault(token, "This regular expression is never closed.", "Add '/' at its end.");
      this.repair(token.start, token.end, "/./");
      return { pattern: "", flags: "" };
    });
    return this.node(token.start, { kind: "RegExp", ...parts });
  });

  protected readonly template = this.RULE("template", (): S.TemplateLiteral => {
    const opener = this.take(T.Backtick);
    const strings: string[] = [];
    const expressions: S.Expression[] = [];
    const text = (image: string): string => cook(image.replace(/\r\n?/g, "\n"));
    strings.push(this.OPTION(() => text(this.CONSUME(T.TemplateText).image)) ?? "");
    this.MANY(() => {
      const brace = this.take(T.TemplateOpen);
      expressions.push(this.SUBRULE(this.expression));
      this.close(brace, T.RBrace, "}");
      strings.push(this.OPTION1(() => text(this.CONSUME1(T.TemplateText).image)) ?? "");
    });
    this.close(opener, T.Backtick, "`", 1);
    return this.node(opener.start, { kind: "Template", tag: undefined, strings, expressions });
  });

  private readonly newExpression = this.RULE("newExpression", (): S.Expression => {
    const { start } = this.take(T.New);
    this.descend();
    this.ACTION(() => this.at(T.Dot) || this.requirePrimary());
    const expression = this.OR<S.Expression>([
      {
        ALT: () => {
          this.metaProperty();
          return this.node(start, { kind: "Contextual", word: "new.target" });
        },
      },
      { GATE: () => this.at(T.LBrace), ALT: () => this.SUBRULE(this.objectLiteral, { ARGS: [start] }) },
      {
        ALT: () => {
          const callee = this.SUBRULE(this.callChain, { ARGS: [true] });
          return this.node(start, {
            kind: "New",
            callee,
            arguments: this.OPTION(() => this.SUBRULE(this.argumentList)) ?? [],
          });
        },
      },
    ]);
    return this.ascend(expression);
  });

  /** While inside C#'s `new { Name = p.Name, p.Age }`: the edits that make an object literal of it. */
  private anonymousTypeEdits: Edit[] | undefined;

  private readonly objectLiteral = this.RULE("objectLiteral", (afterNewAt?: number): S.ObjectLiteral => {
    const opener = this.take(T.LBrace);
    this.state.objectBraces.add(opener);
    const around = this.anonymousTypeEdits;
    const edits = afterNewAt === undefined ? undefined : [{ start: afterNewAt, end: opener.start, text: "" }];
    this.anonymousTypeEdits = edits;
    const atMember = (): boolean =>
      ((this.atPropertyKey() || this.at(T.Hole)) && !this.atBoundary()) || this.at(T.Ellipsis) || this.at(T.Star);
    const properties = this.commaList(this.objectMember, atMember);
    this.close(opener, T.RBrace, "}");
    this.anonymousTypeEdits = around;
    if (edits) {
      const at = { start: edits[0]!.start, end: edits[0]!.start + "new".length };
      this.habit(
        at,
        "An object is written without 'new'.",
        "Write '{ name: value }'.",
        "Write an object literal",
        edits,
      );
    }
    return this.node(opener.start, { kind: "Object", properties });
  });

  /** Reports syntax from another language, and reads the query as if `edits` had been made. */
  protected habit(
    at: S.Span,
    message: string,
    hint: string,
    title: string,
    edits: readonly Edit[],
    code: ErrorCode = ErrorCode.ForeignSyntax,
  ): void {
    this.report({ code, start: at.start, end: at.end, message, hint, fix: { title, edits } });
    this.state.repairs.push(...edits);
  }

  private readonly objectMember = this.RULE("objectMember", (): S.Property | S.Spread =>
    this.OR<S.Property | S.Spread>([
      { ALT: () => this.SUBRULE(this.spread) },
      { GATE: () => this.atMethod(), ALT: () => this.SUBRULE(this.method) },
      {
        GATE: () =>
          this.at(T.Hole) ||
          this.at(T.Dot, 2) ||
          this.at(T.QuestionDot, 2) ||
          (this.at(T.Identifier) && this.atWord("as", 2)),
        ALT: () => {
          const value = this.SUBRULE(this.assignment);
          return this.ACTION(() => this.unnamedProperty(value));
        },
      },
      { ALT: () => this.SUBRULE(this.property) },
    ]),
  );

  /**
   * Names a value as C# or SQL would: `p.age` after its last member, and `p.age as years` after the alias. `choose`
   * is given that name, or none, and has the last word. The edits make a property of it.
   */
  protected namedColumn(column: S.Expression, choose: (name: string) => string): { name: string; edits: Edit[] } {
    const { start, end } = column;
    const type = column.kind === "Typed" && column.operator === "as" ? this.text(column.type!) : "";
    const value = column.kind === "Typed" && isAlias(type) ? column.expression : column;
    const own = value.kind === "Member" ? value.name.name : value.kind === "Identifier" ? value.name : "";
    const name = choose(value === column ? own : type);
    const edits = value.kind === "Identifier" && name === own ? [] : [{ start, end: start, text: `${name}: ` }];
    return { name, edits: value === column ? edits : [...edits, { start: value.end, end, text: "" }] };
  }

  private unnamedProperty(value: S.Expression): S.Property {
    const { name, edits } = this.namedColumn(value, (found) => found);
    if (name === "" || edits.length === 0) {
      this.fault(value, "This property has no name.", "Write 'name: value'.");
      this.repair(value.start, value.start, "value: ");
    } else if (this.anonymousTypeEdits) this.anonymousTypeEdits.push(...edits);
    else
      this.habit(
        value,
        "This property has no name.",
        `Write '${edited(this.state.given.source.text, value, edits)}'.`,
        `Name the property '${name}'`,
        edits,
      );
    const key: S.Name = { kind: "Name", name, start: value.start, end: value.start };
    return this.node(value.start, { kind: "Property", form: "value", key, value });
  }

  private readonly property = this.RULE("property", (): S.Property => {
    const first = this.peek();
    const isShorthand =
      this.at(T.Identifier) && !this.at(T.Colon, 2) && !(this.anonymousTypeEdits && this.at(T.Assign, 2));
    const key = this.SUBRULE(this.propertyKey);
    this.ACTION(() => {
      if (isShorthand || this.at(T.Colon)) return;
      if (this.anonymousTypeEdits && this.at(T.Assign)) {
        this.anonymousTypeEdits.push({ start: key.end, end: this.peek().end, text: ":" });
        this.replaceTokens(1, T.Colon, ":");
      } else {
        this.absent("':'");
        this.insert(T.Colon, ":");
      }
    });
    const value = this.OR<S.Expression>([
      {
        ALT: () => {
          this.CONSUME(T.Colon);
          return this.SUBRULE(this.assignment);
        },
      },
      // `({ a = 1 } = b)`, which only a destructuring assignment may hold.
      {
        ALT: () => {
          const initial = this.SUBRULE(this.initializer);
          return this.node(key.start, {
            kind: "Assignment",
            operator: "=",
            target: this.identifierOf(first),
            value: initial,
          });
        },
      },
      { ALT: () => this.identifierOf(first) },
    ]);
    return this.node(key.start, { kind: "Property", form: isShorthand ? "shorthand" : "value", key, value });
  });
}
