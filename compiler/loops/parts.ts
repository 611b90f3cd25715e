import {
  boundNames,
  type Binding,
  type Clause,
  type Expression,
  type GroupClause,
  type Node,
  type Query,
  type RangeVariable,
  type SliceClause,
  type Span,
} from "../../grammar/index.js";
import { copy, type Code } from "../code.js";
import { foldingOf, type Folding } from "./folds.js";
import { labelOf } from "./labels.js";
import type { Translator } from "./translator.js";

/** An argument of a plan. */
export interface Part {
  readonly name: string;
  readonly code: Code;
  /** The clause that it was written in. */
  readonly clause: Clause;
  /** Whether it is a function that the plan calls, and not a value that is worked out when the query is made. */
  readonly isFunction: boolean;
}

/** The longest text of a clause that an error repeats. */
const LABEL_LENGTH = 60;
/** The longest text of a query that `console.log` shows. */
const TEXT_LENGTH = 300;

/** The arguments of one query's plan. Most methods add one, and return the code with which the plan uses it. */
export class Parts {
  readonly runtime: string;
  readonly debug: boolean;
  /** The query's own range variables. */
  private readonly variables: readonly RangeVariable[];
  private readonly inOrder: Part[] = [];
  /** The selectors of folds, by their nodes. They are out of written order, so they come last. */
  private readonly selectors = new Map<Node, Part>();

  constructor(
    private readonly translator: Translator,
    private readonly query: Query,
    readonly async: boolean,
  ) {
    this.runtime = translator.options.runtime;
    this.debug = translator.options.debug ?? false;
    this.variables = translator.analyzed.scopes.variables.filter((variable) => variable.query === query);
  }

  get all(): Part[] {
    return [...this.inOrder, ...this.selectors.values()];
  }

  get names(): string[] {
    return this.all.map(({ name }) => name);
  }

  /** The query's text as a string literal, with no backtick that a later tool might take for a template's. */
  get text(): string {
    const text = labelOf(this.translator.analyzed, this.query, TEXT_LENGTH);
    return JSON.stringify(`linq${this.async ? ".async" : ""}\`${text}\``).replaceAll("`", "\\x60");
  }

  /** What to call a generated function in traces, where no source map will lead from it to its clause. */
  frameName(clause: Clause): string | undefined {
    return this.translator.options.lifter && this.label(clause);
  }

  /** The plan's name for a range variable. Its own might be taken, or be used again after `into`. */
  nameOf(variable: RangeVariable): string {
    return `${variable.name}_${this.variables.indexOf(variable)}`;
  }

  declaredIn(binding: Binding): RangeVariable[] {
    return boundNames(binding).map((name) => this.translator.analyzed.scopes.variableOf.get(name)!);
  }

  /** Under a debugger a group keeps its rows, so that they can be looked at. */
  foldingOf(group: GroupClause): Folding | undefined {
    return this.debug ? undefined : foldingOf(group, this.query, this.translator.analyzed.scopes);
  }

  /** A source that is evaluated when the query is made. */
  source(clause: Clause, source: Expression): string {
    return this.add("source", source, this.checked(clause, source, this.once(source)), false);
  }

  /** A source that is evaluated for each row. */
  innerSource(clause: Clause, source: Expression): string {
    return this.call("source", source, this.checked(clause, source, this.parenthesized(source)), this.awaits(source));
  }

  /** The result is a promise in an asynchronous query. */
  direction(key: Expression, comparer: Expression | undefined, descending: boolean): string {
    const start = `${this.runtime}.${this.async ? "asyncDirection" : "direction"}(${descending ? -1 : 1}`;
    const code = comparer ? [this.mark(comparer), start, ", ", this.once(comparer), ")"] : `${start})`;
    return this.add("direction", key, code, false);
  }

  /** The count of a `skip` or `take`, which is evaluated and checked when the query is made. */
  count({ count, operator }: SliceClause): string {
    const check = `${this.runtime}.${this.async ? "asyncRowCount" : "rowCount"}(`;
    const name = this.add("count", count, [this.mark(count), check, this.once(count), `, "${operator}")`], false);
    return this.async ? `(await ${name})` : name;
  }

  /** An expression for each row. As in a method chain, an asynchronous query awaits its value. */
  value(role: string, expression: Expression): string {
    return this.call(role, expression, this.parenthesized(expression), this.async);
  }

  /** The value of a `let`, which stays a promise if it is one. */
  kept(expression: Expression): string {
    if (!this.awaits(expression)) return this.call("let", expression, this.parenthesized(expression), false);
    return `${this.call("let", expression, ["[", this.parenthesized(expression), "]"], true)}[0]`;
  }

  /** An array of the values of a pattern's variables. */
  destructured(pattern: Binding, row: string): string {
    const { freeName } = this.translator.options;
    const names = this.declaredIn(pattern).map(({ name }) => name);
    const body = ["{ const ", this.placed(pattern), ` = ${freeName}; return [${names.join(", ")}]; }`];
    return this.call("pattern", pattern, body, this.awaits(pattern), [[freeName, row]]);
  }

  /**
   * Moves the selector of a fold out of its expression, which is then handed it. So the plan can call it for each row,
   * and a folded group knows by the function which value is asked for.
   */
  selector(selector: Expression): string {
    const name = `${this.translator.options.freeName}${this.selectors.size}`;
    const code = this.parenthesized(selector);
    this.selectors.set(selector, { name, code, clause: this.clauseOf(selector), isFunction: true });
    return name;
  }

  /** A statement at which a breakpoint on the clause's first word stops for each row, with `visible` in view. */
  stop(clause: Clause, visible: readonly RangeVariable[]): string {
    const code = [`(${visible.map(({ name }) => name).join(", ")}) => { `, this.mark(clause), "return; }"];
    return `${this.add("stop", clause, code, true)}(${visible.map((variable) => this.nameOf(variable)).join(", ")});`;
  }

  private call(
    role: string,
    node: Node,
    body: Code,
    awaited: boolean,
    extra: readonly (readonly [parameter: string, argument: string])[] = [],
  ): string {
    const isInside = ({ start, end }: Node): boolean => node.start <= start && end <= node.end;
    const given = [
      ...this.variables
        .filter(({ declaration, references }) => !isInside(declaration) && references.some(isInside))
        .map((variable) => [variable.name, this.nameOf(variable)]),
      ...[...this.selectors].filter(([selector]) => isInside(selector)).map(([, { name }]) => [name, name]),
      ...extra,
    ];
    const head = `${this.awaits(node) ? "async " : ""}(${given.map(([parameter]) => parameter).join(", ")}) => `;
    const call = `${this.add(role, node, [head, body], true)}(${given.map(([, argument]) => argument).join(", ")})`;
    return awaited ? `(await ${call})` : call;
  }

  private add(role: string, node: Node, code: Code, isFunction: boolean): string {
    const name = `${role}${this.inOrder.length}`;
    this.inOrder.push({ name, code, clause: this.clauseOf(node), isFunction });
    return name;
  }

  private clauseOf(node: Node): Clause {
    return this.query.clauses.findLast(({ start }) => start <= node.start)!;
  }

  private once(expression: Expression): Code {
    const code = this.parenthesized(expression);
    return this.awaits(expression) ? ["(async () => ", code, ")()"] : code;
  }

  private checked(clause: Clause, source: Expression, code: Code): Code {
    const check = `${this.runtime}.${this.async ? "asyncSource" : "source"}(`;
    const label = this.label({ start: clause.start, end: source.end });
    return [this.mark(source), check, code, `, ${JSON.stringify(label)})`];
  }

  private label(span: Span): string {
    return labelOf(this.translator.analyzed, span, LABEL_LENGTH);
  }

  private mark({ start }: Node): Code {
    const { offset, lifter } = this.translator.options;
    return lifter ? lifter.place(start) : copy(offset + start, offset + start);
  }

  private parenthesized(expression: Expression): Code {
    return ["(", this.placed(expression), ")"];
  }

  private placed(node: Node): Code {
    const { lifter } = this.translator.options;
    const moved = new Map<Node, Code>();
    for (const [selector, { name }] of this.selectors) moved.set(selector, [name, lifter?.place(selector.end) ?? ""]);
    return [lifter?.place(node.start) ?? "", this.translator.copy(node, moved)];
  }

  private awaits(node: Node): boolean {
    return this.translator.analyzed.scopes.awaiting.has(node);
  }
}
