// The `select` and `group` clauses, and what SQL would write in them.
import { variablesAsValue } from "../children.js";
import { ErrorCode, type Edit } from "../errors.js";
import type * as S from "../syntax.js";
import { QUERY_WORDS, T } from "../tokens.js";
import { JoinParser } from "./joins.js";
import { PLACEHOLDER } from "./recovery.js";

/** SQL's `distinct` and `top 10`, and the clauses that they stand for. */
interface Prefix extends S.Span {
  readonly clauses: readonly string[];
}

export abstract class ResultParser extends JoinParser {
  protected readonly select = this.RULE("select", (): S.SelectClause => {
    const { keywords } = this;
    const { start } = this.keyword(T.Select);
    this.enter("result");
    const prefix = this.ACTION(() => this.skipPrefix());
    this.ACTION(() => this.readStar());
    const value = this.part(this.SUBRULE(this.result, { ARGS: ["select"] }));
    this.ACTION(() => prefix && this.rejectPrefix(prefix, value));
    return this.node(start, { kind: "Select", keywords, value });
  });

  protected readonly group = this.RULE("group", (): S.GroupClause => {
    const { keywords } = this;
    const { start } = this.keyword(T.Group);
    this.enter("element");
    this.ACTION(() => this.supplyGroupElement());
    const element = this.part(this.SUBRULE(this.result, { ARGS: ["group"] }));
    this.requireKeyword("by", "group x by x.key");
    this.enter("result");
    const key = this.part(this.SUBRULE1(this.result, { ARGS: ["by"] }));
    return this.node(start, { kind: "Group", keywords, element, key });
  });

  /** One expression. Where a comma can mean nothing else, a list of columns is read as an object. */
  private readonly result = this.RULE("result", (word: string): S.Expression => {
    const columns = [this.SUBRULE(this.assignment)];
    const comma = this.peek();
    this.MANY({
      GATE: () => !this.open!.within && !this.open!.host && !this.at(T.End, 2),
      DEF: () => {
        this.CONSUME(T.Comma);
        columns.push(this.SUBRULE1(this.assignment));
      },
    });
    return columns.length > 1 ? this.ACTION(() => this.columnsAsObject(columns, word, comma)) : columns[0]!;
  });

  private columnsAsObject(columns: readonly S.Expression[], word: string, comma: S.Span): S.ObjectLiteral {
    const [{ start }, { end }] = [columns[0]!, columns.at(-1)!];
    const taken = new Set<string>();
    const edits: Edit[] = [{ start, end: start, text: "{ " }];
    const properties = columns.map((column, index): S.Property => {
      const named = this.namedColumn(column, (name) =>
        name && !taken.has(name) ? name : `${name || "value"}${index + 1}`,
      );
      taken.add(named.name);
      edits.push(...named.edits);
      const key: S.Name = { kind: "Name", name: named.name, start: column.start, end: column.start };
      return { kind: "Property", form: "value", key, value: column, start: column.start, end: column.end };
    });
    edits.push({ start: end, end, text: " }" });
    const message = `'${word}' takes one expression.`;
    this.habit(comma, message, "For several values write '{ a, b }'.", "Write an object", edits, ErrorCode.Syntax);
    return { kind: "Object", properties, start, end };
  }

  private skipPrefix(): Prefix | undefined {
    if (!this.state.given.assumeTyping) return undefined;
    const { start } = this.peek();
    const clauses: string[] = [];
    if (/^distinct$/i.test(this.peek().image) && (this.atOwnOperand(2) || this.at(T.Star, 2))) {
      clauses.push("distinct");
      this.skipToken();
    }
    const length = this.at(T.LParen, 2) && this.at(T.RParen, 4) ? 4 : 2;
    const count = this.peek(length === 4 ? 3 : 2);
    const isCount = count.tokenType === T.Number || count.tokenType === T.Hole || count.tokenType === T.Identifier;
    const isFollowed = this.atOwnOperand(length + 1) || this.at(T.Star, length + 1) || this.at(T.LBracket, length + 1);
    if (/^top$/i.test(this.peek().image) && isCount && isFollowed) {
      clauses.push(`take ${this.text(count)}`);
      this.currIdx += length;
    }
    return clauses.length > 0 ? { start, end: this.peek(0).end, clauses } : undefined;
  }

  private rejectPrefix({ start, end, clauses }: Prefix, value: S.Expression): void {
    const [before, after] = value.kind === "Query" ? ["(", ")"] : ["", ""];
    const edits = [
      { start, end: value.start, text: before },
      { start: value.end, end: value.end, text: `${after} ${clauses.join(" ")}` },
    ];
    const written = this.text({ start, end }).replace(/\s+/g, " ");
    this.report({
      code: ErrorCode.ForeignSyntax,
      start,
      end,
      message: `'${written}' cannot stand between 'select' and its value.`,
      hint: `Write 'select x ${clauses.join(" ")}'.`,
      fix: { title: `Write '${clauses.join(" ")}' after the value`, edits },
    });
  }

  /** What `select *` stands for is known only once the whole query is read, so it is reported then. */
  private readStar(): void {
    const next = this.peek(2);
    const isAlone =
      next.tokenType === T.End || next.tokenType === T.RParen || QUERY_WORDS.has(next.image.toLowerCase());
    if (this.at(T.Star) && isAlone && this.state.speculating === 0) this.replaceTokens(1, T.Missing, "*");
  }

  /** SQL's `group by key` names nothing to group. */
  private supplyGroupElement(): void {
    const isFused = this.peek().start === this.peek(0).end;
    if (!/^by$/i.test(this.peek().image) || !(isFused || this.atOwnOperand(2) || this.atBoundary())) return;
    if (!this.state.given.assumeTyping) return;
    const span = { start: this.peek(0).start, end: this.peek().end };
    const text = `group ${variablesAsValue(this.open!.clauses)} by`;
    const fix = { title: `Change to '${text}'`, edits: [{ ...span, text }] };
    this.retract(span);
    this.report({
      code: ErrorCode.ForeignSyntax,
      ...span,
      message: "'group' must say what it groups.",
      hint: `Write '${text} …'.`,
      fix,
    });
    this.replaceTokens(1, T.By, "by");
    this.insert(T.Missing, ` ${PLACEHOLDER}`);
  }
}
