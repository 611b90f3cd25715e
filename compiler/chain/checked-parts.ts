// Copies a query's expressions and bindings into the checked text, and says what the text around them is for.
import {
  PLACEHOLDER,
  walk,
  type Binding,
  type Expression,
  type Hole,
  type Node,
  type Query,
  type Span,
} from "../../grammar/index.js";
import { copy, labelled, type Code, type Replacement } from "../code.js";
import { copyNode } from "../query-text.js";
import type { SourceFile } from "../source/source-file.js";
import { covers, sameSpan, shifted } from "../source/spans.js";
import type { Template } from "../templates.js";
import { dialectEdits } from "./dialect-edits.js";
import { bracketsForLongRuns } from "./long-conditions.js";
import { Narrowing } from "./narrowing.js";
import { tupleLiterals } from "./tuples.js";

/** The variable that has the exports of runtime/checking.ts. Every generated name starts with it. */
export const HELPER = "__linqua";

/** What a stretch of generated text is for. `span` counts from the start of the source file. */
export type Purpose =
  /** It repeats what is checked elsewhere. */
  | { readonly kind: "echo" }
  | {
      readonly kind:
        | "stand-in" // for a hole, a nested query or a whole template
        | "missing" // for a name or an operand that is yet to be typed
        | "part" // of a clause or a hole, where an error with no place of its own is shown
        | "probe" // tests whether a warning could be about a condition or a key
        | "source" // tests that a source is a sequence
        | "keys" // tests that a join's keys can be equal
        | "written"; // tests the rows against the tag's type argument
      readonly span: Span;
    };

export const holeName = (index: number): string => `${HELPER}_hole${index}`;
export const echo = (code: Code<Purpose>): Code<Purpose> => labelled({ kind: "echo" }, code);

/** Prints a nested query. `inFunction` says that a function of the user's stands between it and its clause. */
export type PrintNested = (nested: Query, inFunction: boolean) => Code<Purpose>;

export class PartCopier {
  readonly narrowing: Narrowing;
  private readonly base: number;
  private readonly tuples: ReadonlySet<Node>;
  /** Of the parts that are missing at one offset, the one that would be typed next. */
  private readonly firstMissing = new Map<number, Node>();
  /** Holes that name the same variable or property share a constant, so that a test of one narrows the others. */
  private readonly holeNames: readonly string[];

  /** `omitted` are the comments to leave out, at offsets of the file. */
  constructor(
    private readonly template: Template,
    private readonly file: SourceFile,
    private readonly omitted: readonly Span[],
  ) {
    this.base = template.body.start;
    this.tuples = tupleLiterals(template.query.tree);
    walk(template.query.tree, (node) => {
      if (node.kind === "Missing" && !this.firstMissing.has(node.start)) this.firstMissing.set(node.start, node);
    });
    const shared = new Map<string, string>();
    this.holeNames = template.holes.map((hole, index) => {
      const text = file.slice(hole).trim();
      if (!shared.has(text) && /^[\p{ID_Continue}$#.?]+$/u.test(text)) shared.set(text, holeName(index));
      return shared.get(text) ?? holeName(index);
    });
    const spelling = { hole: ({ index }: Hole) => this.holeNames[index]!, anything: `${HELPER}.anything` };
    this.narrowing = new Narrowing(template.query, file.dialect, spelling);
  }

  /** `span` counts from the start of the query. */
  label(kind: Exclude<Purpose["kind"], "echo">, span: Span, code: Code<Purpose>): Code<Purpose> {
    return labelled({ kind, span: shifted(span, this.base) }, code);
  }

  binding(binding: Binding, nested: PrintNested): Code<Purpose> {
    return binding.kind === "Missing" ? echo(`${PLACEHOLDER}_`) : this.copy(binding, nested);
  }

  expression(expression: Expression, nested: PrintNested): Code<Purpose> {
    if (expression.kind !== "Missing") return this.copy(expression, nested);
    const isNext = (this.firstMissing.get(expression.start) ?? expression) === expression;
    return isNext ? this.label("missing", expression, PLACEHOLDER) : echo(PLACEHOLDER);
  }

  private copy(part: Node, nested: PrintNested, isWrapped = false): Code<Purpose> {
    const { query } = this.template;
    const repairs = query.repairs.get(part) ?? [];
    const edits: Replacement<Purpose>[] = [
      ...repairs.map(({ text, ...span }) => ({
        ...span,
        code: text.includes(PLACEHOLDER) ? this.label("missing", span, text) : echo(text),
      })),
      ...this.omitted
        .map((comment) => ({ ...shifted(comment, -this.base), code: " " }))
        .filter((comment) => covers(part, comment)),
      ...dialectEdits(part, query, this.base, this.file.dialect, true),
      ...(repairs.length > 0 ? [] : bracketsForLongRuns(part)),
    ];
    let functionsEnd = -1;
    const other = (node: Node): Code<Purpose> | undefined => {
      if (node.kind === "Function" || node.kind === "Class") functionsEnd = Math.max(functionsEnd, node.end);
      // TypeScript's parser would lose its way after an assignment to what cannot be assigned.
      if (node.kind === "Assignment" && query.errors.some((error) => sameSpan(error, node)))
        return echo(`${HELPER}.anything`);
      if (repairs.length > 0) return undefined;
      if (this.tuples.has(node) && !(isWrapped && node === part))
        return [`${HELPER}.tuple(`, this.copy(node, nested, true), ")"];
      const wrapping = this.narrowing.wrappingOf(node);
      const { start, end } = shifted(node, this.base);
      return wrapping && this.label("stand-in", node, [wrapping[0], copy(start, end), echo(wrapping[1])]);
    };
    const hole = (node: Hole): Code<Purpose> => this.label("stand-in", node, this.holeNames[node.index]!);
    return copyNode(part, query, this.base, { other, hole, query: (it) => nested(it, it.start < functionsEnd) }, edits);
  }
}
