// Finds the query's next keyword, however it was misspelt, and skips what can be no part of a clause.
import type { TokenType } from "chevrotain";
import { ErrorCode } from "../errors.js";
import { closesBracket, isWord, opensBracket } from "../lexer.js";
import type { Keyword } from "../syntax.js";
import { makeToken, T, tokenTypeOf, type Token } from "../tokens.js";
import { StatementParser } from "./statements.js";

/** The words that may follow a `select` or `group`, besides `into`. */
export const TRAILING_WORDS: readonly string[] = ["skip", "take", "distinct"];
export const CLAUSE_WORDS: readonly string[] = "from let where join left orderby select group skip take distinct".split(
  " ",
);

/** What other languages write, and the keyword that it stands for here. */
const FOREIGN_SPELLINGS: readonly (readonly [written: readonly string[], meant: string])[] = [
  [["order", "by"], "orderby"],
  [["inner", "join"], "join"],
  [["outer", "join"], "join"],
  [["desc"], "descending"],
  [["asc"], "ascending"],
  [["of"], "in"],
  [["const"], "let"],
  [["var"], "let"],
  [["for"], "from"],
  [["foreach"], "from"],
  [["cross", "join"], "from"],
  [["having"], "where"],
  [["filter"], "where"],
  [["sort", "by"], "orderby"],
  [["sorted", "by"], "orderby"],
  [["ordered", "by"], "orderby"],
  [["sortby"], "orderby"],
  [["order_by"], "orderby"],
  [["sort"], "orderby"],
  [["groupby"], "group by"],
  [["limit"], "take"],
  [["top"], "take"],
  [["offset"], "skip"],
  [["takewhile"], "take while"],
  [["skipwhile"], "skip while"],
  [["distinctby"], "distinct by"],
];

const OTHER_JOINS: ReadonlyMap<string, string> = new Map([
  ["right", "Swap the two sources, and write 'left join'."],
  ["full", "Use the method 'fullJoin'."],
]);

/** Whether one letter added, dropped, changed or swapped with its neighbour turns `a` into `b`. */
function isOneSlipApart(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const restEqual = (skipA: number, skipB: number): boolean => a.slice(at + skipA) === b.slice(at + skipB);
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && restEqual(2, 2);
  return restEqual(1, 1) || restEqual(1, 0) || restEqual(0, 1) || isSwap;
}

export abstract class KeywordParser extends StatementParser {
  /** The keywords of the clause being read. */
  protected keywords: Keyword[] = [];

  /**
   * Whether one of `words` comes next. A slip or another language's spelling is reported and read as the word.
   * Call it only after a complete operand, where no ordinary name can stand.
   */
  protected atKeyword(...words: readonly string[]): boolean {
    const token = this.peek();
    this.expectKeywords(...words);
    if (!isWord(token)) return false;
    if (words.includes(token.image)) return true;

    const written = token.image.toLowerCase();
    const foreign = FOREIGN_SPELLINGS.find(
      ([spelling, meant]) => words.includes(meant.split(" ")[0]!) && this.lengthOfWords(spelling) > 0,
    );
    if (words.includes("left") && this.readOtherJoin(written)) return true;
    if (foreign) return this.readAs(foreign[0].length, foreign[1], ErrorCode.ForeignSyntax);
    if (words.includes(written)) return this.readAs(1, written, ErrorCode.ForeignSyntax);

    const isOtherKeyword =
      tokenTypeOf(written) !== undefined || FOREIGN_SPELLINGS.some(([[first]]) => first === written);
    const slip = words.find((word) => word.length > 2 && written.length > 2 && isOneSlipApart(written, word));
    const isHalfTyped = this.at(T.End, 2);
    return (
      slip !== undefined &&
      !isOtherKeyword &&
      !isHalfTyped &&
      !this.state.quiet &&
      this.readAs(1, slip, ErrorCode.Syntax)
    );
  }

  /** Notes that `words` may be typed here, if this is the end of the text. */
  protected expectKeywords(...words: readonly string[]): void {
    if (this.at(T.End) && !this.state.quiet) for (const word of words) this.state.expectation.keywords.add(word);
  }

  private readOtherJoin(side: string): boolean {
    const length = this.lengthOfWords([side, "join"]) || this.lengthOfWords([side, "outer", "join"]);
    const hint = OTHER_JOINS.get(side);
    if (length === 0 || !hint) return false;
    const span = { start: this.peek().start, end: this.peek(length).end };
    this.report({ code: ErrorCode.ForeignSyntax, ...span, message: `A query has no '${side} join'.`, hint });
    this.replaceTokens(length, T.Join, "join");
    return true;
  }

  private readAs(count: number, word: string, code: ErrorCode): true {
    const span = { start: this.peek().start, end: this.peek(count).end };
    const written = this.text(span).replace(/\s+/g, " ");
    const message =
      written.toLowerCase() === word
        ? "A query's keywords are written in lower case."
        : `'${written}' is not a keyword here.`;
    const fix = { title: `Change to '${word}'`, edits: [{ ...span, text: word }] };
    this.report({ code, ...span, message, hint: `Write '${word}'.`, fix });
    const [first, second] = word.split(" ") as [string, string?];
    this.replaceTokens(count, tokenTypeOf(first)!, first);
    if (second) {
      // The two share the text of a word that was written without its space.
      const middle = span.start + first.length;
      const rest = makeToken(tokenTypeOf(second)!, second, middle, span.end);
      this.state.given.tokens.splice(this.currIdx + 1, 1, { ...this.peek(), end: middle }, rest);
    }
    return true;
  }

  protected keyword(type: TokenType, index = 0): Token {
    const token = this.take(type, index);
    if (token.end > token.start) this.keywords.push({ word: token.image, start: token.start, end: token.end });
    return token;
  }

  /** Consumes a keyword that the clause cannot do without, supplying it when it is absent. */
  protected requireKeyword(word: string, shape: string, index = 0): void {
    const type = tokenTypeOf(word)!;
    this.ACTION(() => {
      if (this.atKeyword(word)) return;
      this.absent(`'${word}'`, `Write '${shape}'.`);
      const distance = this.distanceTo([word, ...CLAUSE_WORDS], false);
      if (this.atWord(word, distance)) this.currIdx += distance - 1;
      else this.replaceTokens(0, type, word);
    });
    this.keyword(type, index);
  }

  /** How far ahead the first of `words` outside brackets is, or else the end of the query. */
  protected distanceTo(words: readonly string[], nested: boolean): number {
    for (let distance = 1, depth = 0; ; distance++) {
      const token = this.peek(distance);
      const isMember = distance > 1 && !token.spaceBefore && [".", "?."].includes(this.peek(distance - 1).image);
      const startsClause = words.includes(token.image) && !isMember && (depth === 0 || token.lineBreakBefore);
      if (token.tokenType === T.End || (startsClause && this.peek(distance + 1).image !== ":")) return distance;
      if (opensBracket(token)) depth++;
      else if (closesBracket(token) && depth > 0) depth--;
      else if (nested && depth === 0 && (closesBracket(token) || token.image === ",")) return distance;
    }
  }
}
