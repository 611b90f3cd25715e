// The part of ESLint's interface for rules that Linqua uses.
export interface Place {
  readonly line: number;
  readonly column: number;
}

export interface EslintNode {
  readonly type: string;
  readonly range: readonly [number, number];
}

export interface Variable {
  readonly references: object[];
  eslintUsed?: boolean;
}

export interface Scope {
  readonly set: ReadonlyMap<string, Variable>;
  readonly upper: Scope | null;
}

export interface SourceCode {
  readonly text: string;
  /** Absent in a language other than JavaScript. */
  readonly scopeManager?: object | null;
  getLocFromIndex(offset: number): Place;
  getNodeByRangeIndex(offset: number): EslintNode | null;
  getScope(node: EslintNode): Scope;
}

export interface RuleContext {
  readonly filename: string;
  readonly sourceCode: SourceCode;
  report(problem: { loc: { start: Place; end: Place }; messageId: string; data: Record<string, string> }): void;
}

export interface Rule {
  readonly meta: object;
  create(context: RuleContext): Record<string, () => void>;
}
