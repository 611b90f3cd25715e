// Prints a query as the chain that a person would write.
import {
  boundNames,
  resultClause,
  type Binding,
  type Expression,
  type Identifier,
  type Node,
  type Query,
  type Span,
} from "../../grammar/index.js";
import { dialectEdits } from "../chain/dialect-edits.js";
import {
  isRepeatable,
  partsOfLambda,
  takeApart,
  toMethodChain,
  type Argument,
  type Body,
  type ChainCall,
  type Lambda,
  type Parameter,
} from "../chain/translate.js";
import { joined, labelled, type Code, type Replacement } from "../code.js";
import { copyNode } from "../query-text.js";
import type { SourceFile } from "../source/source-file.js";
import { covers, overlaps } from "../source/spans.js";
import type { Template } from "../templates.js";
import { holesInComments, placeComments, type Room } from "./comments.js";
import { reindent } from "./layout.js";
import type { Needs } from "./needs.js";

/** Labels the chain of a template, or an expression in it that TypeScript can narrow. */
export interface Printed {
  readonly template: Template;
  readonly reference?: Node;
}

export interface ReadableOptions extends Needs {
  readonly file: SourceFile;
  readonly indentation: string;
  /** Where the caller can put comments that the chain itself has no room for. */
  readonly room?: Room;
  /** How to write `from` or `fromAsync`. */
  readonly starter: (exported: string) => string;
  readonly hole: (index: number, isOperand: boolean) => Code<Printed>;
}

export interface ReadableChain {
  readonly code: Code<Printed>;
  /** What starts the line of a further call, if each call has its own. */
  readonly callBreak: string | undefined;
  /** The comments for the line above the chain, and for the end of its last line. */
  readonly above: readonly string[];
  readonly beside: string | undefined;
}

export function printReadable(template: Template, options: ReadableOptions): ReadableChain {
  const printer = new ReadablePrinter(template, options);
  return printer.chain(template.query.tree, options.file.lines.indentationAt(template.start));
}

/** Some of a chain's calls by themselves, or its start. */
export function printCalls(
  template: Template,
  calls: readonly ChainCall[] | { readonly starter: string; readonly source: Expression },
  options: ReadableOptions,
): Code<Printed> {
  const printer = new ReadablePrinter(template, options);
  const marginAt = (offset: number): Margin => ({
    from: options.file.lines.indentationAt(template.body.start + offset),
    to: "",
  });
  if ("source" in calls) return [calls.starter, "(", printer.value(calls.source, marginAt(calls.source.start)), ")"];
  return joined(
    calls.map((call) => printer.call(call, marginAt(anchorOf(call)), "")),
    "\n",
  );
}

/** How the lines of a clause move: from its indentation in the query to that of its call. */
interface Margin {
  readonly from: string;
  readonly to: string;
}

const ORDERING = /^(?:order|then)By/;
const NO_ROOM: Room = { above: false, beside: false };

class ReadablePrinter {
  private readonly base: number;
  private readonly lineEnd: string;
  private readonly variableUses: ReadonlySet<Node>;
  /** The patterns whose rows have already been made records of their variables. */
  private readonly takenApart = new Set<Binding>();

  constructor(
    private readonly template: Template,
    private readonly options: ReadableOptions,
  ) {
    const { outsideNames, variables } = template.query.scopes;
    this.base = template.body.start;
    this.lineEnd = options.file.lines.lineEndAt(template.start);
    this.variableUses = new Set([...outsideNames, ...variables.flatMap(({ references }) => references)]);
  }

  chain(query: Query, indentation: string): ReadableChain {
    const { template, options } = this;
    const { text } = template.query.source;
    const isRoot = query === template.query.tree;
    const written = isRoot && template.tag.typeArgument ? options.file.slice(template.tag.typeArgument).trim() : "";
    const chain = toMethodChain(query, template.query, options.takesApartOnce);
    const result = resultClause(query.clauses);
    const last = chain.calls.findLast(({ clauses }) => result && clauses.includes(result))!;
    const annotates = written !== "" && template.kind === "sync" && last.method !== "groupBy";
    const cast = annotates || template.kind === "sql" ? "" : written || (isRoot && options.rowType);
    const endsInOrdering =
      chain.calls.at(-1) === last && ORDERING.test(chain.calls.findLast((it) => !it.redundant)?.method ?? "");
    const keepsLast = annotates || (endsInOrdering && options.hidesOrdering);
    const calls = chain.calls.filter(
      (call) => !call.redundant || (keepsLast && call === last) || this.isTelling(call.arguments[0]!),
    );

    const within = isRoot ? { start: 0, end: text.length } : query;
    const anchors = [query.start, ...calls.map(anchorOf)];
    const comments = placeComments(
      template.query,
      within,
      [chain.source, ...calls.flatMap(copiedBy)],
      anchors,
      (isRoot && options.room) || NO_ROOM,
    );
    const outer = { above: comments[0]!.above.splice(0), beside: comments.at(-1)!.beside };
    comments.at(-1)!.beside = undefined;
    const hasComments = comments.some(({ above, beside }) => above.length > 0 || beside !== undefined);
    const isTall =
      hasComments || /[\r\n]/.test(text.slice(within.start, within.end)) || calls.length > (isRoot ? 1 : 2);
    const inner = isTall ? indentation + options.indentation : indentation;
    const callBreak = isTall ? this.lineEnd + inner : "";
    const marginAt = (offset: number, to: string): Margin => ({
      from: options.file.lines.indentationAt(this.base + offset),
      to,
    });

    const lines: Code<Printed>[] = [
      this.start(chain.source, marginAt(query.start, indentation), isRoot),
      ...calls.map((call, index) =>
        this.call(call, marginAt(anchors[index + 1]!, inner), annotates && call === last ? written : "", isRoot),
      ),
    ];
    const code = lines.map((line, index) => {
      const { above, beside } = comments[index]!;
      return [
        above.map((comment) => callBreak + comment),
        index > 0 ? callBreak : "",
        line,
        beside ? ` ${beside}` : "",
      ];
    });
    return {
      code: [code, cast ? `${callBreak}.cast<${cast}>()` : ""],
      callBreak: callBreak || undefined,
      ...outer,
    };
  }

  private start(source: Expression, margin: Margin, isRoot: boolean): Code<Printed> {
    const { database } = this.options;
    if (database?.tables.has(source)) return [this.operand(source, margin), isRoot ? "" : ".asQuery()"];
    const start =
      isRoot && database?.connection ? [this.operand(database.connection, margin), ".over"] : this.starter(isRoot);
    return [start, "(", this.value(source, margin), ")"];
  }

  private starter(isRoot: boolean): string {
    return this.options.starter(isRoot && this.template.kind === "async" ? "fromAsync" : "from");
  }

  /** A value that a method is called on. */
  private operand(expression: Expression, margin: Margin): Code<Printed> {
    if (expression.kind === "Hole") return this.options.hole(expression.index, true);
    const isPrimary = ["Identifier", "Member", "Index", "Call", "Parenthesized", "Query"].includes(expression.kind);
    return isPrimary ? this.part(expression, margin) : ["(", this.part(expression, margin), ")"];
  }

  call(call: ChainCall, margin: Margin, resultType: string, isRoot = true): Code<Printed> {
    const { method, arguments: args } = call;
    const pattern = this.patternReadOnce(call);
    if (pattern) this.takenApart.add(pattern);
    const print = (argument: Argument): Code<Printed> => {
      if (argument.kind === "lambda")
        return this.lambda(argument, margin, argument === args.at(-1) ? resultType : "", isRoot);
      const value = this.source(argument.expression, margin, isRoot) ?? this.value(argument.expression, margin);
      if (!pattern) return value;
      const head = this.template.query.scopes.awaiting.has(pattern) ? "async (" : "(";
      const select = [".select(", head, this.binding(pattern, margin), ") => (", recordOf(pattern), "))"];
      return [this.starter(isRoot), "(", value, ")", select];
    };
    const needed = args.filter((it) => it.kind !== "lambda" || !it.redundant || this.isTelling(it));
    return [`.${method}(`, joined(needed.map(print), ", "), ")"];
  }

  /** A join's chain takes an inner row apart for its key and again for each match, where a query does it once. */
  private patternReadOnce({ clauses: [clause] }: ChainCall): Binding | undefined {
    const isNeeded = this.options.takesApartOnce && clause?.kind === "Join" && !clause.into;
    return isNeeded && "elements" in clause.binding ? clause.binding : undefined;
  }

  /** A table in a nested query, whose operators take sequences. */
  private source(expression: Expression, margin: Margin, isRoot: boolean): Code<Printed> | undefined {
    const isTable = !isRoot && this.options.database?.tables.has(expression);
    return isTable ? [this.operand(expression, margin), ".asQuery()"] : undefined;
  }

  /** Whether a lambda that only hands the row on has something to say of its type. */
  private isTelling(argument: Argument): boolean {
    if (argument.kind !== "lambda" || argument.body.kind === "record") return false;
    return this.options.writesEveryLambda || this.options.assertionOf?.(argument.body.expression) !== undefined;
  }

  /** An expression that is evaluated as the chain is made, where the code around may not be able to await. */
  value(expression: Expression, margin: Margin): Code<Printed> {
    if (!this.template.query.scopes.awaiting.has(expression)) return this.part(expression, margin);
    return ["(async () => ", this.arrowBody(expression, margin), ")()"];
  }

  private lambda(lambda: Lambda, margin: Margin, resultType: string, isRoot: boolean): Code<Printed> {
    const { body } = lambda;
    const { awaiting, variableOf } = this.template.query.scopes;
    const parts = partsOfLambda(lambda);
    const isUsed = (variable: Identifier, where: (use: Span) => boolean): boolean =>
      variableOf.get(variable)?.references.some(where) ?? false;
    const carried =
      body.kind === "record" ? body.variables.filter((it) => isUsed(it, (use) => use.start >= body.after)) : [];
    const isNeededHere = (variable: Identifier): boolean =>
      carried.includes(variable) || isUsed(variable, (use) => parts.some((part) => covers(part, use)));

    const parameters = lambda.parameters.map((parameter) => this.parameter(parameter, isNeededHere, margin));
    if (body.kind === "record" && body.optional) parameters.push(this.freeName("match"));
    const count = parameters.findLastIndex((parameter) => parameter !== undefined) + 1;
    const list = parameters.slice(0, count).map((parameter) => parameter ?? this.freeName("_"));
    const head = [parts.some((part) => awaiting.has(part)) ? "async (" : "(", joined(list, ", "), ")"];
    const table = body.kind === "source" ? this.source(body.expression, margin, isRoot) : undefined;
    return [head, resultType && `: ${resultType}`, " => ", table ?? this.body(body, carried, margin)];
  }

  /** Undefined if the lambda has no use for it. */
  private parameter(
    parameter: Parameter,
    isNeeded: (variable: Identifier) => boolean,
    margin: Margin,
  ): Code<Printed> | undefined {
    if (parameter.kind === "binding" && !isRepeatable(parameter.binding) && !this.takenApart.has(parameter.binding))
      return this.binding(parameter.binding, margin);
    const variables = parameter.kind === "record" ? parameter.variables : boundNames(parameter.binding);
    const pattern = parameter.kind === "binding" && parameter.binding.kind === "ObjectPattern" && parameter.binding;
    const readsAll = this.options.readsWholePatterns && pattern && !this.takenApart.has(pattern);
    const names = variables.flatMap((it) => {
      if (isNeeded(it)) return it.name;
      return readsAll ? `${it.name}: ${this.freeName(`_${it.name}`)}` : [];
    });
    if (names.length === 0) return undefined;
    return parameter.kind === "binding" && parameter.binding.kind === "Identifier" ? names : `{ ${names.join(", ")} }`;
  }

  private body(body: Body, carried: readonly Identifier[], margin: Margin): Code<Printed> {
    if (body.kind !== "record") return this.arrowBody(body.expression, margin);
    const record = (more: Code<Printed>[]): Code<Printed> => {
      const properties = [...carried.map(({ name }) => name), ...more];
      return properties.length > 0 ? ["{ ", joined(properties, ", "), " }"] : "{}";
    };
    const binding = body.let?.binding ?? body.optional;
    if (!binding) return ["(", record([]), ")"];
    if (body.let && binding.kind === "Identifier" && binding.name !== "__proto__") {
      return ["(", record([[`${binding.name}: `, this.part(body.let.value, margin)]]), ")"];
    }
    if (this.options.database) return this.asOneExpression(binding, body.let?.value, record, margin);
    const inner = { from: margin.from, to: margin.to + this.options.indentation };
    const lineBreak = this.lineEnd + inner.to;
    const result = record(boundNames(binding).map(({ name }) => name));
    const declaration = body.let
      ? ["const ", this.binding(binding, inner), " = ", this.part(body.let.value, inner), ";"]
      : this.takenApart.has(binding)
        ? `const ${recordOf(binding)} = ${this.freeName("match")} ?? {};`
        : takeApart(binding, this.binding(binding, inner), this.freeName("match"));
    return ["{", lineBreak, declaration, lineBreak, "return ", result, ";", this.lineEnd, margin.to, "}"];
  }

  /** A database's lambda has no statements. Without a `value`, the pattern is a left join's, and may have no match. */
  private asOneExpression(
    pattern: Binding,
    value: Expression | undefined,
    record: (more: Code<Printed>[]) => Code<Printed>,
    margin: Margin,
  ): Code<Printed> {
    const names = boundNames(pattern).map(({ name }) => name);
    const takingApart = ["((", this.binding(pattern, margin), ") => (", record(names), "))"];
    if (value) return [takingApart, "(", this.part(value, margin), ")"];
    const match = this.freeName("match");
    if (isRepeatable(pattern)) return ["(", record(names.map((name) => `${name}: ${match}?.${name}`)), ")"];
    const absent = record(names.map((name) => `${name}: undefined`));
    return [`${match} === undefined ? `, absent, " : ", takingApart, `(${match})`];
  }

  /** For a parameter that the query does not name, and that must hide no name that it uses. */
  private freeName(wish: string): string {
    const words = new Set(this.template.query.source.text.match(/[\p{ID_Continue}$]+/gu));
    let name = wish;
    while (words.has(name)) name += "_";
    return name;
  }

  private arrowBody(expression: Expression, margin: Margin): Code<Printed> {
    const code = this.part(expression, margin);
    return this.template.query.source.text[expression.start] === "{" ? ["(", code, ")"] : code;
  }

  /** Its comments are placed with the clause's, since a join prints its binding twice. */
  private binding(binding: Binding, margin: Margin): Code<Printed> {
    const comments = this.template.query.comments.filter((comment) => covers(binding, comment));
    return this.part(
      binding,
      margin,
      comments.map((comment) => ({ ...comment, code: "" })),
    );
  }

  private part(part: Node, margin: Margin, extra: readonly Replacement<Printed>[] = []): Code<Printed> {
    const { query } = this.template;
    const { file } = this.options;
    const edits = [
      ...extra,
      ...holesInComments(query).filter((hole) => covers(part, hole)),
      ...reindent(part, query.source, margin.from, margin.to),
      ...dialectEdits(part, query, this.base, file.dialect, false),
    ];
    const nested = (inner: Query): Code<Printed> => {
      const indentation = file.lines.indentationAt(this.base + inner.start);
      const isMoved = indentation.startsWith(margin.from);
      return this.chain(inner, isMoved ? margin.to + indentation.slice(margin.from.length) : indentation).code;
    };
    const print = (node: Node, skipsSelf: boolean): Code<Printed> => {
      const own = skipsSelf ? edits.filter((edit) => overlaps(edit, node)) : edits;
      const other = (inner: Node, parent: Node | undefined): Code<Printed> | undefined => {
        if (parent?.kind === "Type") return undefined;
        const isBareChain = inner.kind === "Parenthesized" && inner.expression.kind === "Query";
        if (isBareChain && !query.comments.some((it) => covers(inner, it) && !covers(inner.expression, it))) {
          return nested(inner.expression as Query);
        }
        const isReference = inner.kind === "Member" || inner.kind === "Index" || this.variableUses.has(inner);
        return isReference && !(skipsSelf && inner === node)
          ? this.reference(inner, parent, print(inner, true))
          : undefined;
      };
      const hole = (inner: Node & { index: number }, parent: Node | undefined): Code<Printed> =>
        this.reference(inner, parent, this.options.hole(inner.index, isOperandOf(inner, parent)));
      return copyNode(node, query, this.base, { hole, query: nested, other }, own);
    };
    return print(part, false);
  }

  private reference(node: Node, parent: Node | undefined, text: Code<Printed>): Code<Printed> {
    const code = labelled<Printed>({ template: this.template, reference: node }, text);
    const assertion = this.options.assertionOf?.(node);
    if (!assertion) return code;
    const key =
      parent?.kind === "Property" && parent.form === "shorthand" && node.kind === "Identifier" ? `${node.name}: ` : "";
    if (!this.options.file.dialect.types) return [key, `/** @type {${assertion.type}} */ (`, code, ")"];
    if (assertion.onlyNotNull) return [key, code, "!"];
    return isOperandOf(node, parent) ? ["(", code, ` as ${assertion.type})`] : [key, code, ` as ${assertion.type}`];
  }
}

function recordOf(pattern: Binding): string {
  return `{ ${boundNames(pattern)
    .map(({ name }) => name)
    .join(", ")} }`;
}

/** Whether an expression with operators would need parentheses in the place of `node`. */
function isOperandOf(node: Node, parent: Node | undefined): boolean {
  if (parent?.kind === "Call" || parent?.kind === "New") return parent.callee === node;
  return parent !== undefined && !["Property", "Array", "Parenthesized"].includes(parent.kind);
}

function anchorOf({ clauses: [clause], method, arguments: [key] }: ChainCall): number {
  if (method.startsWith("then") && key?.kind === "lambda" && key.body.kind !== "record")
    return key.body.expression.start;
  // The call that takes the first variable apart follows the source.
  return method === "select" && clause?.kind === "From" ? clause.end : clause!.start;
}

function copiedBy(call: ChainCall): Span[] {
  return call.arguments.flatMap((argument) => {
    if (argument.kind !== "lambda") return argument.expression;
    return argument.body.kind === "record" ? (argument.body.let?.value ?? []) : argument.body.expression;
  });
}
