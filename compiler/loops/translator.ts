// A query becomes `query((source0, where1, …) => plan, <source>, (c) => <condition>, …)`. What the user wrote is all
// in the arguments, in written order and in its own scope. The plan is all generated, and the engine inlines the
// small functions into its loops.
import {
  boundNames,
  walk,
  type AnalyzedQuery,
  type Binding,
  type Clause,
  type Expression,
  type Hole,
  type Node,
  type Query,
  type RangeVariable,
} from "../../grammar/index.js";
import { copy, type Code } from "../code.js";
import { copyNode } from "../query-text.js";
import { writePlan } from "./plan.js";

export interface TranslatorOptions {
  readonly offset: number;
  readonly runtime: string;
  /** A name that is free for a parameter beside the user's own. */
  readonly rowName: string;
  holeName(hole: Hole): string;
}

/** The longest text of a clause that an error repeats. */
const LABEL_LENGTH = 60;

export class Translator {
  constructor(
    readonly analyzed: AnalyzedQuery,
    readonly options: TranslatorOptions,
  ) {}

  translate(query: Query, async: boolean): Code {
    const parts = new Parts(this, query, async);
    const plan = writePlan(query, parts);
    const start = `${this.options.runtime}.${async ? "asyncQuery" : "query"}`;
    return [`${start}((${parts.names.join(", ")}) => ${plan}`, parts.values.map((value) => [",\n", value]), ")"];
  }

  copy(node: Node): Code {
    return copyNode(node, this.analyzed, this.options.offset, {
      hole: (hole) => ` ${this.options.holeName(hole)} `,
      query: (nested) => [" ", this.translate(nested, false)],
    });
  }
}

/** The arguments of one query's plan. Each method adds one, and returns the code with which the plan uses it. */
export class Parts {
  readonly names: string[] = [];
  readonly values: Code[] = [];
  readonly runtime: string;
  /** The query's own range variables. */
  readonly variables: readonly RangeVariable[];

  constructor(
    private readonly translator: Translator,
    private readonly query: Query,
    readonly async: boolean,
  ) {
    this.runtime = translator.options.runtime;
    this.variables = translator.analyzed.scopes.variables.filter((variable) => variable.query === query);
  }

  /** The plan's name for a range variable. Its own might be taken, or be used again after `into`. */
  nameOf(variable: RangeVariable): string {
    return `${variable.name}_${this.variables.indexOf(variable)}`;
  }

  declaredIn(binding: Binding): RangeVariable[] {
    return boundNames(binding).map((name) => this.translator.analyzed.scopes.variableOf.get(name)!);
  }

  /** Whether a group's variable is used for nothing but `g.key` and `g.count()`, so that its rows need not be kept. */
  isOnlyCounted(binding: Binding): boolean {
    if (binding.kind !== "Identifier") return false;
    const uses = new Set<Node>(this.declaredIn(binding)[0]!.references);
    walk(this.query, (node) => {
      if (node.kind === "Member" && node.name.name === "key") uses.delete(node.object);
      if (
        node.kind === "Call" &&
        node.arguments.length === 0 &&
        node.callee.kind === "Member" &&
        node.callee.name.name === "count"
      )
        uses.delete(node.callee.object);
    });
    return uses.size === 0;
  }

  /** A source that is evaluated when the query is made. */
  source(clause: Clause, source: Expression): string {
    return this.add("source", this.checked(clause, source, this.once(source)));
  }

  /** A source that is evaluated for each row. */
  innerSource(clause: Clause, source: Expression): string {
    return this.call("source", source, this.checked(clause, source, this.parenthesized(source)), this.awaits(source));
  }

  /** The result is a promise in an asynchronous query. */
  direction(comparer: Expression | undefined, descending: boolean): string {
    const start = `${this.runtime}.${this.async ? "asyncDirection" : "direction"}(${descending ? -1 : 1}`;
    return this.add("direction", comparer ? [this.mark(comparer), start, ", ", this.once(comparer), ")"] : `${start})`);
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
    const { rowName } = this.translator.options;
    const names = this.declaredIn(pattern).map(({ name }) => name);
    const body = ["{ const ", this.translator.copy(pattern), ` = ${rowName}; return [${names.join(", ")}]; }`];
    return this.call("pattern", pattern, body, this.awaits(pattern), [rowName, row]);
  }

  private call(
    role: string,
    node: Node,
    body: Code,
    awaited: boolean,
    extra?: [parameter: string, argument: string],
  ): string {
    const isInside = ({ start, end }: Node): boolean => node.start <= start && end <= node.end;
    const used = this.variables.filter(
      ({ declaration, references }) => !isInside(declaration) && references.some(isInside),
    );
    const parameters = [...used.map(({ name }) => name), ...(extra ? [extra[0]] : [])];
    const values = [...used.map((variable) => this.nameOf(variable)), ...(extra ? [extra[1]] : [])];
    const name = this.add(role, [`${this.awaits(node) ? "async " : ""}(${parameters.join(", ")}) => `, body]);
    const call = `${name}(${values.join(", ")})`;
    return awaited ? `(await ${call})` : call;
  }

  private add(role: string, value: Code): string {
    const name = `${role}${this.names.length}`;
    this.names.push(name);
    this.values.push(value);
    return name;
  }

  private once(expression: Expression): Code {
    const code = this.parenthesized(expression);
    return this.awaits(expression) ? ["(async () => ", code, ")()"] : code;
  }

  private checked(clause: Clause, source: Expression, code: Code): Code {
    const check = `${this.runtime}.${this.async ? "asyncSource" : "source"}(`;
    return [this.mark(source), check, code, `, ${JSON.stringify(this.label(clause, source))})`];
  }

  /** The clause up to the end of its source, on one line, with `${…}` for each hole. */
  private label(clause: Clause, source: Expression): string {
    const { text } = this.translator.analyzed.source;
    let label = "";
    let at = clause.start;
    walk(clause, (node) => {
      if (node.kind !== "Hole" || node.end > source.end) return;
      label += `${text.slice(at, node.start)}\${…}`;
      at = node.end;
    });
    label = (label + text.slice(at, source.end)).replace(/\s+/g, " ");
    return label.length > LABEL_LENGTH ? `${label.slice(0, LABEL_LENGTH)}…` : label;
  }

  private mark({ start }: Node): Code {
    const at = this.translator.options.offset + start;
    return copy(at, at);
  }

  private parenthesized(expression: Expression): Code {
    return ["(", this.translator.copy(expression), ")"];
  }

  private awaits(node: Node): boolean {
    return this.translator.analyzed.scopes.awaiting.has(node);
  }
}
