// Turns the calls of a chain into clauses: the inverse of chain/translate.ts.
import type { Node } from "@babel/types";
import type { Span } from "../../../grammar/index.js";
import type { ModuleHost } from "../../source/exports.js";
import type { SourceFile } from "../../source/source-file.js";
import { covers } from "../../source/spans.js";
import { spanOf } from "../../source/syntax-tree.js";
import type { OutsideValues } from "../outside-values.js";
import {
  FILTERS,
  methodOf,
  receiverOf,
  runEndingAt,
  SLICES,
  startOf,
  type Run,
  type Start,
  type Step,
} from "./chain.js";
import { Copier, type Place } from "./expressions.js";
import { ensure, isTruthTest, lambdaOf, NoQuery, readerOf, readersOf, type Lambda } from "./lambdas.js";
import { Rows, type Row } from "./rows.js";
import { giveNames, written, type Text, type Variable } from "./variables.js";

export type QueryKind = "sync" | "async" | "sql";

export interface WrittenQuery {
  /** What goes between the backticks, not yet laid out. */
  readonly text: string;
  /** The type that the last lambda was declared to return. */
  readonly rowType: string | undefined;
  /** The calls of `from` that are gone. */
  readonly starts: readonly Start[];
  /** How many clauses it should read as, those of nested queries included. */
  readonly clauseCount: number;
  readonly globals: ReadonlySet<string>;
}

/** Writes a query and those nested in it. */
export class Conversion {
  readonly copier: Copier;
  readonly variables: Variable[] = [];
  private starts: Start[] = [];
  private clauseCount = 0;

  constructor(
    readonly file: SourceFile,
    private readonly host: ModuleHost,
    readonly values: OutsideValues,
    private readonly root: Run,
    /** Whether a lambda may have an effect, so that each part of it must be evaluated at the same moment as before. */
    readonly acts: boolean,
    private readonly kind: QueryKind,
  ) {
    const nested = (node: Node, place: Place): Text | undefined => this.nested(node, place);
    this.copier = new Copier({ file, values, span: spanOf(root.node), nested, inDatabase: kind === "sql" });
  }

  /** Throws `NoQuery`. */
  write(runsAtOnce: boolean): WrittenQuery {
    const place: Place = { names: new Map(), inScope: [], self: "outer", runsAtOnce };
    const writer = new ClauseWriter(this, this.root, place, this.kind === "async", true);
    const text = this.query(writer, this.root);
    const { starts, clauseCount, copier } = this;
    giveNames(this.variables, copier.globals);
    const rowType = writer.rowType && this.file.slice(spanOf(writer.rowType));
    return { text: written(text), rowType, starts, clauseCount, globals: copier.globals };
  }

  /** A chain that cannot be a nested query is copied as the expression that it is. */
  private nested(node: Node, place: Place): Text | undefined {
    const run = runEndingAt(node);
    if (!run || (!this.tableOf(run) && startOf(run, this.file, this.host)?.isAsync !== false)) return undefined;
    const before = { placed: new Set(this.copier.placed), starts: [...this.starts], count: this.clauseCount };
    try {
      return this.query(new ClauseWriter(this, run, { ...place, runsAtOnce: false }, false, false), run);
    } catch (error) {
      if (!(error instanceof NoQuery)) throw error;
      [this.copier.placed, this.starts, this.clauseCount] = [before.placed, before.starts, before.count];
      return undefined;
    }
  }

  /** Inside a database's lambda, `db.orders.asQuery()` starts a chain as `from(db.orders)` would. */
  private tableOf({ receiver, onArray }: Run): Node | undefined {
    return this.kind === "sql" && !onArray && methodOf(receiver) === "asQuery" ? receiverOf(receiver) : undefined;
  }

  /** Each comment that no expression has taken along goes before the clause whose code followed it. */
  private query(writer: ClauseWriter, run: Run): Text {
    const { file, copier } = this;
    const start = startOf(run, file, this.host);
    if (start) this.starts.push(start);
    const clauses = writer.write(start?.source ?? this.tableOf(run) ?? run.receiver);
    this.clauseCount += clauses.length;
    const lineBreak = (offset: number): string => file.lines.lineEndAt(offset) + file.lines.indentationAt(offset);
    const comments = file.scanned.comments.filter((it) => covers(spanOf(run.node), it));
    const startsLine = ({ start: at }: Span): boolean =>
      /[\r\n][ \t]*$/.test(file.text.slice(Math.max(0, at - 200), at));
    const commentsBefore = (offset: number): Text[] =>
      comments
        .filter((it) => it.end <= offset && !copier.placed.has(it))
        .map((it, index) => [index > 0 || startsLine(it) ? lineBreak(it.start) : " ", copier.verbatim(it)]);

    const lines = clauses.map(({ text, at }, index): Text => {
      const above = commentsBefore(at);
      return [above, index > 0 || above.length > 0 ? lineBreak(Math.min(at, run.node.end!)) : "", text];
    });
    const last = commentsBefore(Infinity);
    return [lines, last, last.length > 0 ? lineBreak(run.node.end!) : ""];
  }
}

class ClauseWriter {
  rowType: Node | undefined;
  private readonly rows: Rows;
  private readonly copier: Copier;
  private steps: readonly Step[];
  /** Undefined after a `select` or a `group`. */
  private row: Row | undefined;

  constructor(
    private readonly conversion: Conversion,
    private readonly run: Run,
    place: Place,
    private readonly isAsync: boolean,
    private readonly isRoot: boolean,
  ) {
    this.copier = conversion.copier;
    this.rows = new Rows(conversion.file, this.copier, place, conversion.variables, {
      acts: conversion.acts,
      hasSlices: run.steps.some(({ method }) => /^(?:skip|take|distinct)/.test(method)),
    });
    this.steps = run.steps;
  }

  write(source: Node): Rows["clauses"] {
    const { rows } = this;
    const value = this.once(source);
    const first = rows.open(readersOf(this.steps), "item");
    rows.add(source, "from ", first.text, " in ", value);
    this.row = first.row;
    for (let step = this.steps[0]; step; step = this.steps[0]) {
      if (SLICES.includes(step.method)) {
        this.slice(this.take());
        continue;
      }
      if (!this.row) {
        rows.forget();
        const next = rows.open(readersOf(this.steps), "item");
        rows.add(source, "into ", next.text);
        this.row = next.row;
      }
      this.translate(this.take(), this.row);
    }
    if (this.row) rows.add(undefined, "select ", rows.whole(this.row));
    return rows.clauses;
  }

  private take(): Step {
    const [step, ...rest] = this.steps;
    this.steps = rest;
    const { typeParameters, arguments: args } = step!.call;
    const { method } = step!;
    const takesOne = this.run.onArray || [...FILTERS, "select", "skip", "take"].includes(method);
    const most = /join/i.test(method) ? 4 : method === "distinct" ? 0 : takesOne ? 1 : 2;
    ensure(!typeParameters && args.length <= most && args.every(({ type }) => type !== "SpreadElement"));
    return step!;
  }

  private translate(step: Step, row: Row): void {
    const { rows } = this;
    const args = step.call.arguments;
    switch (step.method) {
      case "where":
        return this.filter("where ", step, row);
      case "skipWhile":
      case "takeWhile":
        return this.filter(step.method.replace("While", " while "), step, row);
      case "distinctBy":
        return rows.add(args[0], "distinct by ", this.value(this.lambda(args[0]), row));
      case "select":
        return this.result(args[0], row);
      case "selectMany":
        return this.selectMany(args, row);
      case "orderBy":
      case "orderByDescending":
        return this.orderBy(step, row);
      case "groupBy": {
        const key = this.key(this.lambda(args[0]), row);
        const element = args[1] ? this.key(this.lambda(args[1]), row) : rows.whole(row);
        rows.add(args[0], "group ", element, " by ", key);
        this.row = undefined;
        return;
      }
      default:
        ensure(/join/i.test(step.method));
        return this.join(step, row);
    }
  }

  private slice({ method, call }: Step): void {
    const { rows, row } = this;
    const [count] = call.arguments;
    const name = call.callee.type === "MemberExpression" ? call.callee.property : undefined;
    if (method !== "distinct") {
      ensure(count);
      const isPlain = count.type === "NumericLiteral";
      return rows.add(name, `${method} `, isPlain ? this.copier.verbatim(spanOf(count)) : this.once(count));
    }
    if (row) rows.add(name, "select ", rows.whole(row));
    rows.add(name, "distinct");
    this.row = undefined;
  }

  private filter(words: string, step: Step, row: Row): void {
    const [test] = step.call.arguments;
    if (isTruthTest(step)) {
      ensure(this.conversion.values.isGlobal("Boolean", spanOf(test!)));
      return this.rows.add(test, "where ", this.rows.whole(row));
    }
    // A comparison narrows by itself, so it can do without its `x is T`.
    const lambda = this.lambda(test, 1, ({ value }) => /^(?:Binary|Logical)Expression$/.test(value.type));
    this.rows.add(
      lambda.value,
      words,
      step.method === "skipWhile" ? this.inPlace(lambda, row) : this.value(lambda, row),
    );
  }

  private selectMany([selector, result]: readonly Node[], row: Row): void {
    const lambda = this.lambda(selector);
    const source = this.value(lambda, row);
    const readers = result ? { readers: [readerOf(lambdaOf(result, 2), 1)], passedOn: false } : readersOf(this.steps);
    const inner = this.rows.open(readers, "item");
    this.rows.add(lambda.value, "from ", inner.text, " in ", source);
    if (result) this.result(result, row, inner.row);
    else this.row = inner.row;
  }

  private orderBy(first: Step, row: Row): void {
    const steps = [first];
    while (this.steps[0]?.method.startsWith("then")) steps.push(this.take());
    const orderings = steps.map(
      (
        {
          method,
          call: {
            arguments: [key, comparer],
          },
        },
        index,
      ): Text => [
        index > 0 ? ", " : "",
        this.key(this.lambda(key), row),
        method.endsWith("Descending") ? " descending" : "",
        comparer ? [" using ", this.once(comparer)] : "",
      ],
    );
    this.rows.add(first.call.arguments[0], "orderby ", orderings);
  }

  private join({ method, call }: Step, row: Row): void {
    const { rows } = this;
    const [source, outerKey, innerKey, result] = call.arguments;
    const [key, member] = [readerOf(this.lambda(innerKey), 0), readerOf(lambdaOf(result, 2), 1)];
    const left = this.key(this.lambda(outerKey), row);
    const value = this.once(source!);
    const readers =
      method === "groupJoin" ? [key] : [member, key].toSorted((a, b) => Number(!a.pattern) - Number(!b.pattern));
    // Where nothing matches, a left join has no row to take apart.
    const inner = rows.open(
      { readers, passedOn: false },
      "other",
      method !== "leftJoin" || member.pattern !== undefined,
    );
    const right = this.inPlace(key.lambda, inner.row);
    const group = method === "groupJoin" ? rows.open({ readers: [member], passedOn: true }, "matches") : undefined;
    const head = [method === "leftJoin" ? "left join " : "join ", inner.text, " in ", value];
    rows.add(source, head, " on ", left, " equals ", right, group ? [" into ", group.text] : "");
    this.result(result, row, (group ?? inner).row);
  }

  /** The lambda that makes the next rows: a `select`, or `let` clauses if it only hands values on. */
  private result(node: Node | undefined, ...given: Row[]): void {
    const isLast = this.steps.every(({ method }) => SLICES.includes(method));
    const lambda = this.lambda(node, given.length, () => isLast && this.isRoot && !this.isAsync);
    const { value, returnType } = lambda;
    const place = this.rows.enter(lambda, ...given);
    const carries = !isLast && value.type === "ObjectExpression";
    this.row = carries ? this.rows.spread(value, place, readersOf(this.steps)) : undefined;
    if (this.row) return;
    this.rows.add(value, "select ", this.copier.expression(value, place, this.steps.length === 0));
    this.rowType = returnType;
  }

  private lambda(node: Node | undefined, parameters = 1, mayHaveType?: (lambda: Lambda) => boolean): Lambda {
    const lambda = lambdaOf(node, parameters);
    const { isAsync, returnType } = lambda;
    ensure(
      (this.isAsync || !isAsync) && (!returnType || returnType.type === "TSBooleanKeyword" || mayHaveType?.(lambda)),
    );
    return lambda;
  }

  private value(lambda: Lambda, row: Row): Text {
    return this.copier.expression(lambda.value, this.rows.enter(lambda, row));
  }

  /** The value of a lambda that is not called for each row as it passes, so that no `let` can do a part of its work. */
  private inPlace(lambda: Lambda, row: Row): Text {
    const { length } = this.rows.clauses;
    const value = this.value(lambda, row);
    ensure(this.rows.clauses.length === length);
    return value;
  }

  private key(lambda: Lambda, row: Row): Text {
    return this.conversion.acts ? this.inPlace(lambda, row) : this.value(lambda, row);
  }

  /** A source, a count or a comparer. A function stays in the query, where its parameters get their types. */
  private once(node: Node): Text {
    if (this.isRoot && node.type !== "ArrowFunctionExpression") return this.copier.hole(node);
    return this.copier.expression(node, this.rows.outside);
  }
}
