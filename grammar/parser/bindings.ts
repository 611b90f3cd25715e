// Names, destructuring patterns, parameters and property keys.
import type { ParserMethod } from "chevrotain";
import { cook, literalValue } from "../literals.js";
import type * as S from "../syntax.js";
import { T, type Token } from "../tokens.js";
import { TypeParser } from "./types.js";

const PARAMETER_MODIFIERS = new Set(["public", "private", "protected", "readonly", "override"]);

export abstract class BindingParser extends TypeParser {
  protected abstract readonly assignment: ParserMethod<[beforeColon?: boolean], S.Expression>;

  protected identifierOf({ image, start, end }: Token): S.Identifier {
    return { kind: "Identifier", name: cook(image), start, end };
  }

  protected nameOf({ image, start, end, tokenType }: Token): S.Name {
    return { kind: "Name", name: tokenType === T.Missing ? "" : cook(image), start, end };
  }

  protected readonly missing = this.RULE("missing", (): S.Missing =>
    this.node(this.take(T.Missing).start, { kind: "Missing" }),
  );

  protected readonly literal = this.RULE("literal", (): S.Literal => {
    const token = this.take(T.LiteralValue);
    this.ACTION(() => this.checkLiteral(token));
    return this.node(token.start, { kind: "Literal", value: this.ACTION(() => literalValue(token.image)) });
  });

  private checkRest(rest: boolean, initializer: S.Expression | undefined): void {
    this.ACTION(() => {
      if (rest && initializer && this.state.speculating === 0)
        this.fault(initializer, "A rest element has no default.");
    });
  }

  protected readonly propertyKey = this.RULE("propertyKey", (): S.PropertyKey =>
    this.OR<S.PropertyKey>([
      { IGNORE_AMBIGUITIES: true, ALT: () => this.nameOf(this.take(T.Word)) },
      { ALT: () => this.nameOf(this.take(T.PrivateName)) },
      { ALT: () => this.SUBRULE(this.literal) },
      {
        ALT: () => {
          const opener = this.take(T.LBracket);
          const expression = this.SUBRULE(this.assignment);
          this.close(opener, T.RBracket, "]");
          return this.node(opener.start, { kind: "ComputedKey", expression });
        },
      },
    ]),
  );

  protected atBinding(distance = 1): boolean {
    return this.at(T.Identifier, distance) || this.at(T.LBrace, distance) || this.at(T.LBracket, distance);
  }

  protected requireName(): void {
    if (this.at(T.Missing) || (this.at(T.Identifier) && !this.atBoundary())) return;
    if (this.at(T.Word) && !this.at(T.In) && !this.atBoundary()) {
      const word = this.peek();
      this.fault(word, `${this.describe(word)} is a reserved word, so it cannot name a variable.`);
      this.repair(word.start, word.end, `${word.image}_`);
      this.replaceTokens(1, T.Identifier, `${word.image}_`);
    } else this.supply("binding", "a variable's name");
  }

  protected requireBinding(): void {
    if (!this.at(T.LBrace) && !this.at(T.LBracket)) this.requireName();
  }

  protected readonly binding: ParserMethod<[], S.Binding> = this.RULE("binding", (): S.Binding => {
    this.descend();
    this.ACTION(() => this.requireBinding());
    const binding = this.OR<S.Binding>([
      { ALT: () => this.identifierOf(this.take(T.Identifier)) },
      { ALT: () => this.SUBRULE(this.missing) },
      {
        ALT: () => {
          const opener = this.take(T.LBrace);
          const atElement = (): boolean => (this.atPropertyKey() && !this.atPatternEnd()) || this.at(T.Ellipsis);
          const elements = this.commaList(this.objectPatternElement, atElement);
          this.close(opener, T.RBrace, "}");
          return this.node(opener.start, { kind: "ObjectPattern", elements });
        },
      },
      { ALT: () => this.SUBRULE(this.arrayPattern) },
    ]);
    return this.ascend(binding);
  });

  /** `from { a, b in xs` has lost its brace; it does not destructure a property called `in`. */
  private atPatternEnd(): boolean {
    return this.atBoundary() || (this.at(T.In) && !this.at(T.Colon, 2));
  }

  private readonly objectPatternElement = this.RULE("objectPatternElement", (): S.BindingElement => {
    const { start } = this.peek();
    const rest = this.OPTION(() => this.CONSUME(T.Ellipsis)) !== undefined;
    const key = this.OPTION1({
      GATE: () => !rest && (!this.at(T.Word) || this.at(T.Colon, 2)),
      DEF: () => {
        const name = this.SUBRULE(this.propertyKey);
        this.expect(T.Colon, ":");
        return name;
      },
    });
    const target = this.SUBRULE(this.binding);
    const initializer = this.OPTION2(() => this.SUBRULE(this.initializer));
    this.checkRest(rest, initializer);
    return this.node(start, { kind: "BindingElement", key, target, rest, type: undefined, initializer });
  });

  private readonly arrayPattern = this.RULE("arrayPattern", (): S.ArrayPattern => {
    const opener = this.take(T.LBracket);
    const elements = this.sparseList(
      this.variable,
      () => (this.atBinding() && !this.atBoundary()) || this.at(T.Ellipsis),
    );
    this.ACTION(() => {
      const isTyped = (element: S.BindingElement | S.Elision): boolean =>
        element.kind !== "Elision" && /^\s*[?!:]/.test(this.text({ start: element.target.end, end: element.end }));
      const typed = elements.find(isTyped);
      if (typed) this.fault(typed, "An element of a pattern takes no type.");
    });
    this.close(opener, T.RBracket, "]");
    return this.node(opener.start, { kind: "ArrayPattern", elements });
  });

  /** The inside of an array literal or pattern, where an item may be left out. */
  protected sparseList<Item>(item: ParserMethod<[], Item>, atItem: () => boolean): (Item | S.Elision)[] {
    const items: (Item | S.Elision)[] = [];
    let last = this.OPTION8({ GATE: atItem, DEF: () => this.SUBRULE8(item) });
    this.MANY9(() => {
      const { start } = this.take(T.Comma, 9);
      items.push(last ?? { kind: "Elision", start, end: start });
      last = this.OPTION9({ GATE: atItem, DEF: () => this.SUBRULE9(item) });
    });
    if (last) items.push(last);
    return items;
  }

  protected readonly initializer = this.RULE("initializer", (): S.Expression => {
    this.CONSUME(T.Assign);
    return this.SUBRULE(this.assignment);
  });

  /** A declared variable, a parameter or an element of an array pattern. TypeScript rejects what does not fit each. */
  protected readonly variable = this.RULE("variable", (): S.BindingElement => {
    const { start } = this.peek();
    this.MANY({
      GATE: () => PARAMETER_MODIFIERS.has(this.peek().image) && this.atBinding(2),
      DEF: () => this.CONSUME(T.Identifier),
    });
    const rest = this.OPTION(() => this.CONSUME(T.Ellipsis)) !== undefined;
    this.ACTION(() => this.at(T.This) || this.requireBinding());
    const target = this.OR<S.Binding>([
      { ALT: () => this.identifierOf(this.take(T.This)) },
      { ALT: () => this.SUBRULE(this.binding) },
    ]);
    this.OPTION1(() => this.OR1([{ ALT: () => this.CONSUME(T.Question) }, { ALT: () => this.CONSUME(T.Bang) }]));
    const type = this.OPTION2(() => this.SUBRULE(this.annotation));
    const initializer = this.OPTION3(() => this.SUBRULE(this.initializer));
    this.checkRest(rest, initializer);
    return this.node(start, { kind: "BindingElement", key: undefined, target, rest, type, initializer });
  });

  protected readonly parameters = this.RULE("parameters", (): S.BindingElement[] => {
    const opener = this.expect(T.LParen, "(");
    const atParameter = (): boolean =>
      (this.atBinding() && !this.atBoundary()) || this.at(T.Ellipsis) || this.at(T.This);
    const parameters = this.commaList(this.variable, atParameter);
    this.ACTION(() => {
      const asserted = parameters.find(({ target, end }) => /^\s*!/.test(this.text({ start: target.end, end })));
      if (asserted) this.fault(asserted, "A parameter takes no '!'.");
    });
    this.close(opener, T.RParen, ")");
    return parameters;
  });
}
