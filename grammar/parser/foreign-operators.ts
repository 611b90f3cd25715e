// SQL's operators. Each is reported with its fix, and read as if that had been made, so that the rest is still checked.
// They are looked for only in text that has an error.
import { ErrorCode, type Edit } from "../errors.js";
import { asCall, likeEdits, membershipEdits } from "../slips/comparisons.js";
import type * as S from "../syntax.js";
import { makeToken, T, tokenTypeOf, type Token } from "../tokens.js";
import { OperandParser } from "./operands.js";
import { PLACEHOLDER, startsOperand } from "./recovery.js";

/** Those that one of JavaScript's can stand for. `null` is compared loosely, since a left join gives `undefined`. */
const RESPELT: readonly (readonly [written: readonly string[], meant: string, operand?: "null"])[] = [
  [["<", ">"], "!=="],
  [["and"], "&&"],
  [["or"], "||"],
  [["mod"], "%"],
  [["is", "not"], "!=", "null"],
  [["is"], "==", "null"],
  [["is", "not"], "!=="],
  [["is"], "==="],
];

const FIRST_WORDS = /^(?:<|and|or|mod|is|not|i?like|between|contains)$/i;

type Finish = (left: S.Expression, right: S.Expression) => void;

export abstract class ForeignOperatorParser extends OperandParser {
  /** What reports an operator once both its operands are read. */
  private readonly unfinished = new WeakMap<Token, Finish>();

  /** Call it after an operand. */
  protected readForeignOperator(): void {
    if (!FIRST_WORDS.test(this.peek().image)) return;
    for (const [written, meant, operand] of RESPELT) {
      const length = this.lengthOfWords(written);
      const next = this.peek(length + 1);
      const fits = operand ? /^(?:null|undefined)$/i.test(next.image) : startsOperand(next);
      if (length > 0 && fits) return this.respell(length, meant, operand !== undefined);
    }
    const negated = this.lengthOfWords(["not"]) > 0;
    const length = negated ? 2 : 1;
    const word = this.peek(length).image.toLowerCase();
    const operator = { start: this.peek().start, end: this.peek(length).end };
    if (!startsOperand(this.peek(length + 1))) return;
    if (word === "between") return this.readBetween(operator, length);
    if (word === "like" || word === "ilike")
      this.readComparison(length, (...sides) => this.rejectLike(operator, sides));
    else if (word === "in") this.readComparison(length, (...sides) => this.rejectNotIn(operator, sides));
    else if (word === "contains" && !negated)
      this.readComparison(length, (left, right) =>
        this.rejectComparison(operator, "Write 'includes'.", "includes", asCall(left, "includes", right)),
      );
  }

  protected finishForeignOperator(operator: Token, left: S.Expression, right: S.Expression): void {
    this.unfinished.get(operator)?.(left, right);
  }

  /** Call it before an operand. */
  protected readForeignPrefix(): void {
    if (this.at(T.Not) || this.state.speculating > 0) return;
    if (this.lengthOfWords(["not"]) > 0 && this.atOwnOperand(2)) this.replaceTokens(1, T.Not, "not");
    else if (this.lengthOfWords(["case", "when"]) > 0) this.skipCase();
  }

  protected rejectNot(word: Token, { kind, start, end }: S.Expression): void {
    const isLoose = kind === "Binary" || kind === "Typed";
    const edits = [{ start: word.start, end: start, text: isLoose ? "!(" : "!" }];
    this.reject(word, "!", isLoose ? [...edits, { start: end, end, text: ")" }] : edits);
  }

  private reject(operator: S.Span, meant: string, edits: readonly Edit[]): void {
    const message = `'${this.text(operator).replace(/\s+/g, " ")}' is not an operator.`;
    this.habit(operator, message, `Write '${meant}'.`, `Change to '${meant}'`, edits);
  }

  private respell(length: number, operator: string, takesNull: boolean): void {
    const span = { start: this.peek().start, end: this.peek(length + Number(takesNull)).end };
    const text = takesNull ? `${operator} ${this.peek(length + 1).image.toLowerCase()}` : operator;
    this.reject(span, text, [{ ...span, text }]);
    this.replaceTokens(length, tokenTypeOf(operator)!, operator);
  }

  private readComparison(length: number, finish: Finish): void {
    if (this.state.speculating > 0) return;
    this.replaceTokens(length, T.Infix, "==");
    this.unfinished.set(this.peek(), finish);
  }

  /** Its fix is not what is checked, or one slip could give the errors of code that nobody wrote. */
  private rejectComparison(operator: S.Span, hint: string, method?: string, edits?: readonly Edit[]): void {
    const message = `'${this.text(operator).replace(/\s+/g, " ")}' is not an operator.`;
    const fix = edits && { fix: { title: `Change to '${method}'`, edits } };
    this.report({ code: ErrorCode.ForeignSyntax, ...operator, message, hint, ...fix });
    this.repair(operator.start, operator.end, "==");
  }

  private rejectLike(operator: S.Span, [text, pattern]: readonly [S.Expression, S.Expression]): void {
    const written = this.text(operator).toLowerCase();
    const options = { negated: written.startsWith("not"), ignoresCase: written.endsWith("ilike") };
    const found = likeEdits(text, pattern, this.state.given.source, options);
    const advice = "Write 'startsWith', 'endsWith' or 'includes', or test a regular expression.";
    this.rejectComparison(operator, found ? `Write '${found.method}'.` : advice, found?.method, found?.edits);
    if (found) this.repair(pattern.start, pattern.end, '""');
  }

  private rejectNotIn(operator: S.Span, [value, list]: readonly [S.Expression, S.Expression]): void {
    const { method, edits } = membershipEdits(value, list, this.text(list), "!");
    this.rejectComparison(operator, `Write '!values.${method}(x)'.`, method, edits);
    this.state.faults++;
  }

  /** `x between a and b` is read as `(x == a) == b`. */
  private readBetween(operator: S.Span, length: number): void {
    const { tokens } = this.state.given;
    const { within } = this.peek();
    const index = tokens.findIndex((it, at) => at > this.currIdx && it.within === within && /^and$/i.test(it.image));
    if (index < 0 || this.state.speculating > 0) return;
    const and = makeToken(T.Infix, "==", tokens[index]!.start, tokens[index]!.end, " ");
    tokens[index] = and;
    let value: S.Expression | undefined;
    this.readComparison(length, (left) => (value = left));
    this.unfinished.set(and, (_, { end }) => {
      const tested = this.text(value ?? and);
      const [before, after] = length === 2 ? ["!(", ")"] : ["", ""];
      const start = value?.start ?? operator.start;
      const edits = [
        { start, end: start, text: before },
        { ...operator, text: ">=" },
        { start: and.start, end: and.end, text: `&& ${tested} <=` },
        { start: end, end, text: after },
      ];
      const fix = { title: "Change to two comparisons", edits: edits.filter(({ text }) => text !== "") };
      const message = `'${this.text(operator)}' is not an operator.`;
      this.fault(operator, message, "Write 'x >= low && x <= high'.", ErrorCode.ForeignSyntax, fix);
    });
    for (const { start, end } of [operator, and]) this.repair(start, end, "==");
  }

  private skipCase(): void {
    const span = { start: this.peek().start, end: this.peek(2).end };
    let length = 2;
    while (!/^(?:end|)$/i.test(this.peek(length + 1).image)) length++;
    if (this.at(T.End, length + 1)) length = 1;
    this.fault(span, "'case when' is not an expression.", "Write 'test ? a : b'.", ErrorCode.ForeignSyntax);
    this.replaceTokens(length + 1, T.Missing, PLACEHOLDER);
    this.repair(this.peek().start, this.peek().end, PLACEHOLDER);
  }
}
