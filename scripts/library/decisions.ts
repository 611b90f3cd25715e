import { EOF, type TokenType } from "chevrotain";
import { QueryParser } from "../../grammar/parser/queries.js";
import { allTokenTypes } from "../../grammar/tokens.js";

/** What the parser does at each of its choices, for each next token. */
export interface Decisions {
  /** Sets of tokens. Each has a "1" or a "0" for every type of the vocabulary, and then one for the end of the input. */
  readonly sets: readonly string[];
  /** By Chevrotain's key of a choice: the set that starts an optional part, or those that start each alternative. */
  readonly byKey: Readonly<Record<number, number | readonly number[]>>;
}

type Lookahead = (this: object, alternatives: object) => boolean | number | undefined;

/** Asks the real parser's own lookahead functions, so the two cannot differ. */
export function decisionsOfGrammar(): Decisions {
  const { lookAheadFuncsCache } = new QueryParser() as unknown as { lookAheadFuncsCache: Map<number, Lookahead> };
  const sets: string[] = [];
  const setOf = (has: readonly boolean[]): number => {
    const set = has.map(Number).join("");
    return sets.includes(set) ? sets.indexOf(set) : sets.push(set) - 1;
  };
  const byKey = [...lookAheadFuncsCache].map(([key, lookahead]) => {
    const answers = [...allTokenTypes, EOF].map((type) => ask(lookahead, type));
    if (answers.every((answer) => typeof answer === "boolean")) return [key, setOf(answers)];
    const viable = answers as number[][];
    const length = Math.max(...viable.flat()) + 1;
    return [key, Array.from({ length }, (_, index) => setOf(viable.map((indexes) => indexes.includes(index))))];
  });
  return { sets, byKey: Object.fromEntries(byKey) };
}

/** Whether an optional part is taken, or which alternatives would be if their gates let them. */
function ask(lookahead: Lookahead, { tokenTypeIdx }: TokenType): boolean | number[] {
  const tried: number[] = [];
  const shut = new Proxy({}, { get: (_, index) => ({ GATE: () => (tried.push(Number(index)), false) }) });
  const answer = lookahead.call({ LA: () => ({ tokenTypeIdx }) }, shut);
  return typeof answer === "boolean" ? answer : tried;
}
