// The query as the user wrote it, and as a template holds it.
import { resolve } from "node:path";
import { LineIndex } from "../../compiler/source/lines.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { analyzeQuery, unwrap, walk, type AnalyzedQuery, type Identifier, type Node } from "../../grammar/index.js";
import { linq } from "../../runtime/index.js";
import { GLOBALS } from "../../runtime/tag/analyze.js";
import type { Problem } from "../../server/checks/problem.js";
import { formatFinding } from "../report.js";

export type Tag = "async" | "sql";

/** Offsets count in `template`, until a problem is reported. */
export class QueryText {
  /** What goes between the backticks. */
  readonly template: string;
  readonly query: AnalyzedQuery;
  /** The offsets of the backslashes that were added. */
  private readonly escapes: number[] = [];
  /** What the `from` and `join` clauses read, at any depth. */
  private readonly sequences = new Set<Node>();
  private readonly shorthands = new Set<Node>();

  constructor(readonly written: string) {
    // The line end keeps a last backslash from escaping the closing backtick.
    this.template = `${written}\n`.replace(/\\[^]|`|\$\{/g, (found, offset: number) => {
      if (found.startsWith("\\")) return found;
      this.escapes.push(offset + this.escapes.length);
      return `\\${found}`;
    });
    this.query = analyzeQuery({ text: this.template, holes: [] }, { async: true });
    walk(this.query.tree, (node) => {
      if (node.kind === "From" || node.kind === "Join") this.sequences.add(unwrap(node.source));
      if (node.kind === "Property" && node.form === "shorthand") this.shorthands.add(node.value);
    });
  }

  /** The names that only a source can give a meaning to. */
  get freeNames(): string[] {
    return [...new Set(this.query.scopes.outsideNames.map(({ name }) => name))].filter((name) => !GLOBALS.has(name));
  }

  uses(name: string): boolean {
    return this.usesOf(name).length > 0;
  }

  /** Whether the name is only the first `from`'s source, which is read once, from start to end. */
  readsOnce(name: string): boolean {
    const [first] = this.query.tree.clauses;
    return first?.kind === "From" && this.usesOf(name).every((use) => use === unwrap(first.source));
  }

  /** Whether the name only ever stands after `in`. */
  onlyIterates(name: string): boolean {
    return this.usesOf(name).every((use) => this.sequences.has(use));
  }

  syntaxProblems(): Problem[] {
    const errors = this.query.errors.map((error): Problem => ({ ...error, severity: "error" }));
    const hole = errors.find(({ start }) => this.template.startsWith("\\${", start));
    if (!hole) return errors;
    const message = "A query on the command line has no holes.";
    return [{ ...hole, end: hole.start + 3, message, hint: "Write a source's name, or the value itself." }];
  }

  /** Prints problems on standard error. Returns whether one is an error. */
  report(problems: readonly Problem[]): boolean {
    const text = this.written;
    // All that a report reads.
    const file = { path: resolve("query"), text, lines: new LineIndex(text) } as SourceFile;
    const toWritten = (offset: number): number =>
      Math.max(0, Math.min(text.length, offset - this.escapes.filter((at) => at < offset).length));
    for (const { start, end, ...rest } of problems) {
      const problem = { ...rest, start: toWritten(start), end: toWritten(end) };
      console.error(formatFinding({ file, problem }, process.stderr));
    }
    return problems.some(({ severity }) => severity === "error");
  }

  /** Calls the tag, with a hole for each use of a source. */
  evaluate(tag: Tag, sources: ReadonlyMap<string, unknown>): any {
    const uses = this.query.scopes.outsideNames.filter(({ name }) => sources.has(name));
    const raw = [...uses, undefined].map((use, index) => {
      const before = this.template.slice(uses[index - 1]?.end ?? 0, use?.start);
      return use && this.shorthands.has(use) ? `${before}${use.name}: ` : before;
    });
    const values = uses.map(({ name }) => sources.get(name));
    return linq[tag](Object.assign([...raw], { raw }), ...values);
  }

  private usesOf(wanted: string): Identifier[] {
    return this.query.scopes.outsideNames.filter(({ name }) => name === wanted);
  }
}
