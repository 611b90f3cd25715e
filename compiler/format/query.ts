// Lays out one query, by changing only the white space between its tokens.
import { walk, type AnalyzedQuery, type Edit, type Query } from "../../grammar/index.js";
import { closesBracket, opensBracket, tokenize } from "../../grammar/lexer.js";
import type { Token } from "../../grammar/tokens.js";
import { covers } from "../source/spans.js";
import { hasLineBreak, lastIndentation, layOutGap, type GapLayout } from "./gaps.js";
import { planLayout, type LayoutPlan } from "./plan.js";

/** The indentation that a line has, and the one that it gets. */
export interface Margin {
  readonly from: string;
  readonly to: string;
}

export interface Style {
  readonly unit: string;
  readonly lineEnd: string;
}

export interface LaidOut {
  /** At offsets of the query. */
  readonly edits: readonly Edit[];
  /** Of the line on which each hole starts, by its offset. A hole in a comment has none. */
  readonly holeMargins: ReadonlyMap<number, Margin>;
}

/** A clause, an item of a list, or a pair of brackets. Its later lines stand one step in from its first. */
interface Frame {
  readonly indentation: string;
  /** Infinity for brackets, which last until their closer. */
  readonly end: number;
  /** How its second line was indented. Lines that stood further in still do. */
  second?: string;
}

/** A line break after one of these would end its statement. */
const KEEPS_OPERAND = new Set(["return", "throw", "yield"]);

/** `margin` is that of the line on which the template starts. */
export function layOutQuery(query: AnalyzedQuery, margin: Margin, style: Style): LaidOut {
  return new QueryLayout(query, margin, style).run();
}

class QueryLayout {
  private readonly plan: LayoutPlan;
  private readonly edits: Edit[] = [];
  private readonly frames: Frame[];
  private readonly indentations = new Map<Query, string>();
  private line: Margin;

  constructor(
    private readonly query: AnalyzedQuery,
    private readonly margin: Margin,
    private readonly style: Style,
  ) {
    this.plan = planLayout(query.tree);
    this.line = margin;
    this.frames = [{ indentation: margin.to + style.unit, end: Infinity }];
  }

  run(): LaidOut {
    const { plan, frames } = this;
    const holes = new Set(this.query.source.holes.map(({ start }) => start));
    const holeMargins = new Map<number, Margin>();
    tokensOf(this.query).forEach((token, index, tokens) => {
      while (frames.at(-1)!.end <= token.start) frames.pop();
      this.layOut(token, tokens[index - 1]);
      if (closesBracket(token)) frames.pop();
      for (const end of [plan.items.get(token.start), plan.clauses.get(token.start)?.end]) {
        if (end !== undefined) frames.push({ indentation: this.line.to, end });
      }
      if (opensBracket(token)) frames.push({ indentation: this.line.to, end: Infinity });
      if (holes.has(token.start)) holeMargins.set(token.start, this.line);
    });
    return { edits: this.edits, holeMargins };
  }

  /** Lays out the gap before a token. */
  private layOut(token: Token, previous: Token | undefined): void {
    const { plan, style } = this;
    const { text } = this.query.source;
    const gap = { start: previous?.end ?? 0, end: token.start };
    // A line break inside a comment is the comment's own.
    const written = text.slice(gap.start, gap.end).replace(/\/\/.*|\/\*[^]*?\*\//g, "/");
    const frame = this.frames.at(-1)!;
    const inner = frame.indentation + style.unit;
    const breakTo = (indentation: string, layout: Partial<GapLayout> = {}): void => {
      const comments = this.query.comments.filter((comment) => covers(gap, comment));
      const usual = { commentIndentation: indentation, mustBreak: true, keepsBlankLine: true, lineEnd: style.lineEnd };
      this.edits.push(...layOutGap(text, gap, comments, { indentation, ...usual, ...layout }));
      this.line = { from: hasLineBreak(written) ? lastIndentation(written) : this.line.from, to: indentation };
    };

    const query = plan.clauses.get(token.start)?.query;
    const isItem = plan.items.has(token.start);
    if (query && this.indentations.has(query)) breakTo(this.indentations.get(query)!);
    else if (query) {
      this.indentations.set(query, isItem ? inner : this.line.to + style.unit);
      if (!KEEPS_OPERAND.has(previous?.image ?? "")) breakTo(this.indentations.get(query)!, { keepsBlankLine: false });
    } else if (isItem) breakTo(inner);
    else if (token.start === text.length) {
      breakTo(this.margin.to, { commentIndentation: frame.indentation, keepsBlankLine: false });
    } else if (plan.closers.has(token.start)) {
      breakTo(frame.indentation, { commentIndentation: inner, keepsBlankLine: false });
    } else if (hasLineBreak(written)) {
      if (plan.continuations.has(token.start) && written.trim() === "") this.edits.push({ ...gap, text: " " });
      else if (closesBracket(token)) breakTo(frame.indentation, { commentIndentation: inner });
      else {
        const from = lastIndentation(written);
        frame.second ??= from;
        breakTo(inner + (from.startsWith(frame.second) ? from.slice(frame.second.length) : ""));
      }
    } else if (written.trim() === "" && (plan.spaced.has(token.start) || plan.bindingEnds.has(gap.start))) {
      this.edits.push({ ...gap, text: " " });
    }
  }
}

/** The tree knows which slashes start a regular expression, where the lexer alone has to guess. */
function tokensOf({ tree, source }: AnalyzedQuery): Token[] {
  const rulings = new Map(Array.from(source.text.matchAll(/\//g), ({ index }) => [index, false]));
  walk(tree, (node) => void (node.kind === "RegExp" && rulings.set(node.start, true)));
  return tokenize(source, rulings).tokens;
}
