// Chevrotain's own strategy expands every path of every decision when the parser is made, which takes most of the
// time that a program's first query may take. With one token of lookahead, FIRST sets say the same, and on demand.
import {
  Alternation,
  NonTerminal,
  Option,
  Repetition,
  RepetitionMandatory,
  RepetitionMandatoryWithSeparator,
  RepetitionWithSeparator,
  Terminal,
  type BaseParser,
  type ILookaheadStrategy,
  type IOrAlt,
  type IProduction,
  type IToken,
  type OptionalProductionType,
  type Rule,
} from "chevrotain";

interface First {
  readonly tokenTypes: Set<number>;
  readonly canBeEmpty: boolean;
}

type Lookahead = BaseParser & { LA(distance: number): IToken };
type Composite = IProduction & { readonly idx?: number; readonly definition?: IProduction[] };

const OPTIONAL_KINDS = {
  Option,
  Repetition,
  RepetitionMandatory,
  RepetitionWithSeparator,
  RepetitionMandatoryWithSeparator,
};

export class FirstTokenLookahead implements ILookaheadStrategy {
  private readonly firstOfRule = new Map<Rule, First>();

  validate(): [] {
    return [];
  }

  buildLookaheadForAlternation({ rule, prodOccurrence }: { rule: Rule; prodOccurrence: number }) {
    let firsts: First[] | undefined;
    const compute = (): First[] => partsOf(find(rule, Alternation, prodOccurrence)!).map((part) => this.first(part));
    return function (this: Lookahead, alternatives?: IOrAlt<unknown>[]): number | undefined {
      const type = this.LA(1).tokenTypeIdx;
      const chosen = (firsts ??= compute()).findIndex(
        (first, index) =>
          (first.canBeEmpty || first.tokenTypes.has(type)) && alternatives?.[index]?.GATE?.call(this) !== false,
      );
      return chosen < 0 ? undefined : chosen;
    };
  }

  buildLookaheadForOptional(options: { rule: Rule; prodOccurrence: number; prodType: OptionalProductionType }) {
    let first: First | undefined;
    const compute = (): First =>
      this.firstOfSequence(partsOf(find(options.rule, OPTIONAL_KINDS[options.prodType], options.prodOccurrence)!));
    return function (this: Lookahead): boolean {
      first ??= compute();
      return first.canBeEmpty || first.tokenTypes.has(this.LA(1).tokenTypeIdx);
    };
  }

  private first(production: Composite): First {
    if (production instanceof Terminal) {
      const { tokenTypeIdx = 0, categoryMatches = [] } = production.terminalType;
      return { tokenTypes: new Set([tokenTypeIdx, ...categoryMatches]), canBeEmpty: false };
    }
    if (production instanceof NonTerminal) {
      const rule = production.referencedRule;
      const first = this.firstOfRule.get(rule) ?? this.firstOfSequence(rule.definition);
      this.firstOfRule.set(rule, first);
      return first;
    }
    if (production instanceof Alternation) {
      const firsts = production.definition.map((alternative) => this.first(alternative));
      const tokenTypes = new Set(firsts.flatMap((first) => [...first.tokenTypes]));
      return { tokenTypes, canBeEmpty: firsts.some((first) => first.canBeEmpty) };
    }
    const { tokenTypes, canBeEmpty } = this.firstOfSequence(partsOf(production));
    const isOptional = [Option, Repetition, RepetitionWithSeparator].some((kind) => production instanceof kind);
    return { tokenTypes, canBeEmpty: canBeEmpty || isOptional };
  }

  private firstOfSequence(sequence: readonly IProduction[]): First {
    const tokenTypes = new Set<number>();
    for (const production of sequence) {
      const first = this.first(production);
      for (const type of first.tokenTypes) tokenTypes.add(type);
      if (!first.canBeEmpty) return { tokenTypes, canBeEmpty: false };
    }
    return { tokenTypes, canBeEmpty: true };
  }
}

function partsOf(production: Composite): IProduction[] {
  return production instanceof NonTerminal ? [] : (production.definition ?? []);
}

function find(
  within: Composite,
  kind: abstract new (options: never) => object,
  occurrence: number,
): Composite | undefined {
  for (const part of partsOf(within) as Composite[]) {
    const found = part.idx === occurrence && part instanceof kind ? part : find(part, kind, occurrence);
    if (found) return found;
  }
  return undefined;
}
