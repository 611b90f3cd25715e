// Prints a query for TypeScript to check. Only the user's own text is mapped; the rest is labelled with its purpose.
import {
  boundNames,
  ErrorCode,
  PLACEHOLDER,
  type Binding,
  type Expression,
  type Hole,
  type Identifier,
  type Node,
  type Query,
  type Span,
} from "../../grammar/index.js";
import { copy, joined, labelled, render, type Code, type Replacement } from "../code.js";
import { copyNode } from "../query-text.js";
import type { SourceFile } from "../source/source-file.js";
import { covers, sameSpan, shifted } from "../source/spans.js";
import type { TagKind, Template } from "../templates.js";
import { dialectEdits } from "./dialect-edits.js";
import { guardOf, namesDeclaredAround, unshadowed, type Guard } from "./guards.js";
import {
  declaredIn,
  takeApart,
  partsOfLambda,
  toMethodChain,
  type Argument,
  type ChainCall,
  type Filter,
  type Lambda,
  type Parameter,
} from "./translate.js";

/** The variable that has the exports of runtime/checking.ts. Every generated name starts with it. */
export const HELPER = "__linqua";
const ROW = `${HELPER}_row`;
const WRITTEN = `${HELPER}_Written`;

/** What a stretch of generated text is for. `span` counts from the start of the source file. */
export type Purpose =
  /** It repeats what is checked elsewhere. */
  | { readonly kind: "echo" }
  | {
      readonly kind:
        | "stand-in" // for a hole, a nested query or a whole template
        | "missing" // for a name or an operand that is yet to be typed
        | "part" // of a clause or a hole, where an error with no place of its own is shown
        | "source" // tests that a source is a sequence
        | "keys" // tests that a join's keys can be equal
        | "written"; // tests the rows against the tag's type argument
      readonly span: Span;
    };

export interface CheckedOptions {
  readonly file: SourceFile;
  /** Copies ordinary code, such as a hole's, with the templates in it printed. */
  readonly copyCode: (span: Span) => Code<Purpose>;
  /** Comments to leave out, at offsets of the file. */
  readonly omitted: readonly Span[];
  /** Whether to give the query its own type even where one is written. */
  readonly inferred: boolean;
}

const FLAVOURS: Readonly<Record<TagKind, { readonly start: string; readonly rows: string; readonly end: string }>> = {
  sync: { start: "from", rows: "rows", end: "query" },
  async: { start: "fromAsync", rows: "asyncRows", end: "asyncQuery" },
  sql: { start: "from", rows: "sqlRows", end: "sqlQuery" },
  tree: { start: "from", rows: "treeRows", end: "tree" },
};

export function printChecked(template: Template, options: CheckedOptions): Code<Purpose> {
  return new CheckedPrinter(template, options).print();
}

export const holeName = (index: number): string => `${HELPER}_hole${index}`;
const echo = (code: Code<Purpose>): Code<Purpose> => labelled({ kind: "echo" }, code);
const record = (variables: readonly Identifier[]): string =>
  `{ ${[...new Set(variables.map(({ name }) => name))].join(", ")} }`;

interface Context {
  /** How sources are read. */
  readonly rows: string;
  /** What the queries around this one have shown. */
  readonly guards: readonly Guard[];
}

class CheckedPrinter {
  private readonly base: number;
  private readonly guards = new Map<Filter, Guard>();
  /** Holes that name the same variable or property share a constant, so that a test of one narrows the others. */
  private readonly constantOfHole: readonly number[];

  constructor(
    private readonly template: Template,
    private readonly options: CheckedOptions,
  ) {
    this.base = template.body.start;
    const texts = template.holes.map((hole) => options.file.slice(hole).trim());
    this.constantOfHole = texts.map((text, index) =>
      /^[\p{ID_Continue}$#.?]+$/u.test(text) ? texts.indexOf(text) : index,
    );
  }

  /** TypeScript follows control flow into a function that is called at once, so holes keep their narrowing. */
  print(): Code<Purpose> {
    const { tag, holes, query, kind } = this.template;
    const constants: Code<Purpose>[] = [];
    const suspending: [string, Code<Purpose>][] = [];
    holes.forEach((hole, index) => {
      const text = this.options.file.slice(hole);
      const code = ["(", this.options.copyCode(hole), text.includes("//") ? "\n)" : ")"];
      const value = labelled<Purpose>({ kind: "part", span: hole }, code);
      if (/\b(?:await|yield)\b/.test(text)) suspending.push([holeName(index), value]);
      else constants.push([echo(`const ${holeName(index)} = (void 0, `), value, echo("); ")]);
    });
    // Through a tuple, the type does not take the alias for its name.
    if (this.written) constants.push([`type ${WRITTEN} = [`, copy(this.written.start, this.written.end), "\n][0]; "]);
    const chain = this.chain(query.tree, { rows: FLAVOURS[kind].rows, guards: [] }, true);
    const parameters = echo(suspending.map(([name]) => name).join(", "));
    const values = joined(
      suspending.map(([, value]) => value),
      ", ",
    );
    const call = ["((", parameters, ") => { ", constants, "return ", chain, "; })(", values, ")"];
    return this.label("stand-in", shifted(this.template, -this.base), [
      `${HELPER}.tagged(`,
      copy(tag.start, tag.end),
      ", ",
      call,
      ")",
    ]);
  }

  private get written(): Span | undefined {
    const { inferred, file } = this.options;
    return !inferred && file.dialect.types ? this.template.tag.typeArgument : undefined;
  }

  private label(kind: Exclude<Purpose["kind"], "echo">, span: Span, code: Code<Purpose>): Code<Purpose> {
    return labelled({ kind, span: shifted(span, this.base) }, code);
  }

  private chain(query: Query, context: Context, isRoot: boolean): Code<Purpose> {
    const { kind } = this.template;
    const flavour = FLAVOURS[isRoot ? kind : "sync"];
    const { source, calls: all } = toMethodChain(query, this.template.query);
    const calls = all.slice(0, all.findLastIndex((call) => call.arguments.some(({ kind }) => kind === "lambda")) + 1);
    // A method after the last `select` would hide from it the type that is expected of the query.
    const counts = all.slice(calls.length).flatMap((call) => call.arguments.map((it) => this.argument(it, context)));
    const last = calls.at(-1);
    const written = isRoot ? this.written : undefined;
    // Where the last lambda can be held to the written type, its value gets a context, as a `return`'s does.
    const isHeld = written && kind !== "sql" && last !== undefined && last.method !== "groupBy";
    const code = [
      `${HELPER}.${flavour.end}(`,
      counts.length > 0 ? `${HELPER}.sliced(` : "",
      `${HELPER}.${flavour.start}(`,
      this.argument({ kind: "source", expression: source }, context),
      ")",
      calls.map((call) => this.call(call, context, isHeld && call === last ? written : undefined)),
      counts.length > 0 ? [", ", joined(counts, ", "), ")"] : "",
      isRoot && kind === "sql" ? ".fetched()" : "",
      written && !isHeld ? [`.where((${ROW}_) => { `, this.heldTo(written, `${ROW}_`), "})"] : "",
      written ? echo(`.as<${WRITTEN}>()`) : "",
      ")",
    ];
    return this.label(isRoot ? "part" : "stand-in", query, code);
  }

  private heldTo(type: Span, value: Code<Purpose>): Code<Purpose> {
    const name = labelled<Purpose>({ kind: "written", span: type }, ROW);
    return ["const ", name, `: ${WRITTEN} = `, value, "; "];
  }

  private call({ method, clauses, arguments: args }: ChainCall, context: Context, written?: Span): Code<Purpose> {
    const clause = clauses[0]!;
    const printed = args.map((argument) =>
      this.argument(argument, context, argument === args.at(-1) ? written : undefined),
    );
    if (clause.kind === "Join") {
      const keys = { start: clause.outerKey.start, end: clause.innerKey.end };
      printed.push(this.label("keys", keys, `(${ROW}0, ${ROW}1) => ${ROW}0 === ${ROW}1`));
    }
    return this.label("part", clause.keywords[0] ?? clause, [`.${method}(`, joined(printed, ", "), ")"]);
  }

  private argument(argument: Argument, context: Context, written?: Span): Code<Purpose> {
    if (argument.kind === "lambda") return this.lambda(argument, context, written);
    const { expression } = argument;
    const code = this.expression(expression, context);
    const awaits = this.template.query.scopes.awaiting.has(expression);
    const value = awaits ? [`${HELPER}.awaited(async () => (`, code, "))"] : code;
    return argument.kind === "source" ? this.rows(expression, value, context) : value;
  }

  private rows(source: Expression, code: Code<Purpose>, context: Context): Code<Purpose> {
    return ["[...", this.label("source", source, [`${HELPER}.${context.rows}(`, code, ")"]), "]"];
  }

  private lambda(lambda: Lambda, around: Context, written?: Span): Code<Purpose> {
    const { body, parameters } = lambda;
    const { awaiting } = this.template.query.scopes;
    const own = parameters.flatMap((it) => (it.kind === "record" ? it.variables : boundNames(it.binding)));
    own.push(...declaredIn(body));
    const declaredAfter = (offset: number): string[] =>
      own.filter(({ start }) => start >= offset).map(({ name }) => name);
    const guards = [
      ...unshadowed(around.guards, declaredAfter(0)),
      ...lambda.passed.flatMap((where) => unshadowed(this.guard(where), declaredAfter(where.end))),
    ];
    const context = { ...around, guards };
    const awaitsRow = written !== undefined && this.template.kind === "async";
    const isAsync = awaitsRow || partsOfLambda(lambda).some((part) => awaiting.has(part));

    let statements: Code<Purpose>;
    if (body.kind === "record") {
      const { let: declared, optional, variables } = body;
      const declaration = declared
        ? [
            "let ",
            this.binding(declared.binding, context),
            " = (void 0, ",
            this.expression(declared.value, context),
            ");",
          ]
        : optional && takeApart(optional, this.binding(optional, context), ROW);
      statements = ["{ ", declaration ?? "", echo(` return ${record([...variables, ...declaredIn(body)])};`), " }"];
    } else {
      const value = this.expression(body.expression, context);
      if (body.kind === "condition") statements = ["if (", value, ") return true; return false;"];
      else if (body.kind === "source") statements = ["return ", this.rows(body.expression, value, context), ";"];
      else if (!written) statements = ["return (", value, ");"];
      else statements = [this.heldTo(written, [awaitsRow ? "await (" : "(", value, ")"]), `return ${ROW};`];
    }
    const list = parameters.map((parameter) => this.parameter(parameter, around));
    if (body.kind === "record" && body.optional) list.push(ROW);
    const head = echo(guards.map((guard) => guard.statement).join(""));
    return [isAsync ? "async (" : "(", joined(list, ", "), ") => { ", head, statements, " }"];
  }

  private guard(where: Filter): Guard[] {
    const { query } = this.template;
    if (
      query.repairs.has(where.condition) ||
      query.brokenClauses.has(where) ||
      query.errors.some((it) => it.code === ErrorCode.Syntax && covers(where, it))
    )
      return [];
    if (!this.guards.has(where)) {
      const writing = {
        hole: (hole: Hole) => holeName(this.constantOfHole[hole.index]!),
        anything: `${HELPER}.anything`,
      };
      this.guards.set(where, guardOf(where.condition, query, this.options.file.dialect, writing));
    }
    return [this.guards.get(where)!];
  }

  private parameter(parameter: Parameter, context: Context): Code<Purpose> {
    if (parameter.kind === "record") return echo(record(parameter.variables));
    const code = this.binding(parameter.binding, context);
    return parameter.declares ? code : echo(render(code, this.options.file.text).text);
  }

  private binding(binding: Binding, context: Context): Code<Purpose> {
    return binding.kind === "Missing" ? echo(`${PLACEHOLDER}_`) : this.copyPart(binding, context);
  }

  private expression(expression: Expression, context: Context): Code<Purpose> {
    return expression.kind === "Missing"
      ? this.label("missing", expression, PLACEHOLDER)
      : this.copyPart(expression, context);
  }

  private copyPart(part: Node, context: Context): Code<Purpose> {
    const { query, kind } = this.template;
    const edits: Replacement<Purpose>[] = [
      ...(query.repairs.get(part) ?? []).map(({ text, ...span }) => ({
        ...span,
        code: text.includes(PLACEHOLDER) ? this.label("missing", span, text) : echo(text),
      })),
      ...this.options.omitted
        .map((comment) => ({ ...shifted(comment, -this.base), code: " " }))
        .filter((comment) => covers(part, comment)),
      ...dialectEdits(part, query, this.base, this.options.file.dialect, true),
    ];
    // A nested query is synchronous under any tag.
    const rows = kind === "async" ? FLAVOURS.sync.rows : context.rows;
    const rewriter = {
      // TypeScript's parser would lose its way after an assignment to what cannot be assigned.
      other: (node: Node) =>
        node.kind === "Assignment" && query.errors.some((error) => sameSpan(error, node))
          ? echo(`${HELPER}.anything`)
          : undefined,
      hole: (hole: Hole) => this.label("stand-in", hole, holeName(this.constantOfHole[hole.index]!)),
      query: (nested: Query) =>
        this.chain(nested, { rows, guards: unshadowed(context.guards, namesDeclaredAround(nested, part)) }, false),
    };
    return copyNode(part, query, this.base, rewriter, edits);
  }
}
