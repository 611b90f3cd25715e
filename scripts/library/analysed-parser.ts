// Stands for "chevrotain" in the bundles. Chevrotain runs every rule of a grammar before its first parse, to learn
// which tokens start what, and that would be the larger part of a program's first query. Here the build has done it.
import {
  EarlyExitException,
  EmbeddedActionsParser as Analysing,
  NoViableAltException,
  type IOrAlt,
  type IParserConfig,
  type IToken,
  type TokenType,
} from "chevrotain";
import type { Decisions } from "./decisions.js";

export * from "chevrotain";

declare const DECISIONS_JSON: string;

type Decide = (alternatives?: IOrAlt<unknown>[]) => boolean | number | undefined;

export class EmbeddedActionsParser extends Analysing {
  declare private SAVE_ERROR: (error: Error) => Error;
  private readonly decisions: Decisions = JSON.parse(DECISIONS_JSON);
  private readonly positions: Map<number | undefined, number>;
  private readonly deciders = new Map<number, Decide>();

  constructor(vocabulary: TokenType[], config: IParserConfig) {
    super(vocabulary, config);
    this.positions = new Map(vocabulary.map(({ tokenTypeIdx }, position) => [tokenTypeIdx, position]));
  }

  protected override performSelfAnalysis(): void {
    Object.assign(this, { selfAnalysisDone: true });
  }

  protected getLaFuncFromCache(key: number): Decide {
    let decide = this.deciders.get(key);
    if (!decide) this.deciders.set(key, (decide = this.decider(this.decisions.byKey[key]!)));
    return decide;
  }

  // Chevrotain words these two from the analysis. The grammar uses only their token.

  protected raiseNoAltException(): never {
    throw this.SAVE_ERROR(new NoViableAltException("No alternative fits.", this.LA(1), this.LA(0)));
  }

  protected raiseEarlyExitException(): never {
    throw this.SAVE_ERROR(new EarlyExitException("A list is empty.", this.LA(1), this.LA(0)));
  }

  private decider(decision: number | readonly number[]): Decide {
    if (typeof decision === "number") return () => this.starts(decision, this.LA(1));
    return (alternatives) => {
      const token = this.LA(1);
      const chosen = decision.findIndex(
        (set, index) => this.starts(set, token) && alternatives?.[index]?.GATE?.call(this) !== false,
      );
      return chosen < 0 ? undefined : chosen;
    };
  }

  private starts(set: number, { tokenTypeIdx }: IToken): boolean {
    return this.decisions.sets[set]![this.positions.get(tokenTypeIdx) ?? this.positions.size] === "1";
  }
}
