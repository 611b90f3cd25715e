import { callback, describe, rowCount } from "../runtime/arguments.js";
import { fromAsync, type AsyncQuery } from "../runtime/async/query.js";
import { treeOf } from "../runtime/lambdas/index.js";
import { PROVIDER, type Provider } from "../runtime/providers/capture.js";
import type { SqlOptions, SqlStatement } from "../runtime/providers/index.js";
import { LAMBDA, nativeOf, PARTS, partsOf, type QueryParts, type Recipe, type Request } from "./recipe.js";
import { fetchRows, prepare, streamRows, type Runner } from "./runner.js";

/** A function as an argument of a method. Its tree is taken at once, so that a fault points at the call. */
export function toLambda(fn: unknown, method: string): unknown {
  return nativeOf(callback(fn, method)) ? fn : { [LAMBDA]: treeOf(fn as () => unknown) };
}

/** `SqlQuery` documents the methods. */
export class DatabaseQuery {
  readonly #runner: Runner;
  readonly #recipe: Recipe;

  constructor(runner: Runner, recipe: Recipe) {
    this.#runner = runner;
    this.#recipe = recipe;
  }

  protected get runner(): Runner {
    return this.#runner;
  }

  protected get recipe(): Recipe {
    return this.#recipe;
  }

  get [PROVIDER](): Provider {
    return this.#runner;
  }

  get [PARTS](): QueryParts {
    return { recipe: this.#recipe, connection: this.#runner.connection };
  }

  get [Symbol.toStringTag](): string {
    return "SqlQuery";
  }

  where(...given: unknown[]): DatabaseQuery {
    return this.#then("where", lambdas("where", given, 1));
  }

  select(...given: unknown[]): DatabaseQuery {
    return this.#then("select", lambdas("select", given, 1));
  }

  selectMany(...given: unknown[]): DatabaseQuery {
    return this.#then("selectMany", lambdas("selectMany", given, 1, 2));
  }

  groupBy(...given: unknown[]): DatabaseQuery {
    return this.#then("groupBy", lambdas("groupBy", given, 1, 3));
  }

  countBy(...given: unknown[]): DatabaseQuery {
    return this.#then("countBy", lambdas("countBy", given, 1));
  }

  orderBy(...given: unknown[]): DatabaseQuery {
    return this.#then("orderBy", lambdas("orderBy", given, 1));
  }

  orderByDescending(...given: unknown[]): DatabaseQuery {
    return this.#then("orderByDescending", lambdas("orderByDescending", given, 1));
  }

  thenBy(...given: unknown[]): DatabaseQuery {
    return this.#then("thenBy", lambdas("thenBy", given, 1));
  }

  thenByDescending(...given: unknown[]): DatabaseQuery {
    return this.#then("thenByDescending", lambdas("thenByDescending", given, 1));
  }

  distinctBy(...given: unknown[]): DatabaseQuery {
    return this.#then("distinctBy", lambdas("distinctBy", given, 1));
  }

  join(inner: unknown, ...given: unknown[]): DatabaseQuery {
    return this.#then("join", [source("join", inner), ...lambdas("join", given, 3)]);
  }

  leftJoin(inner: unknown, ...given: unknown[]): DatabaseQuery {
    return this.#then("leftJoin", [source("leftJoin", inner), ...lambdas("leftJoin", given, 3)]);
  }

  groupJoin(inner: unknown, ...given: unknown[]): DatabaseQuery {
    return this.#then("groupJoin", [source("groupJoin", inner), ...lambdas("groupJoin", given, 3)]);
  }

  skip(count: number): DatabaseQuery {
    return this.#then("skip", [rowCount(count, "skip")]);
  }

  take(count: number): DatabaseQuery {
    return this.#then("take", [rowCount(count, "take")]);
  }

  distinct(): DatabaseQuery {
    return this.#then("distinct", []);
  }

  index(): DatabaseQuery {
    return this.#then("index", []);
  }

  reverse(): DatabaseQuery {
    return this.#then("reverse", []);
  }

  concat(other: unknown): DatabaseQuery {
    return this.#then("concat", [source("concat", other)]);
  }

  union(other: unknown): DatabaseQuery {
    return this.#then("union", [source("union", other)]);
  }

  intersect(other: unknown): DatabaseQuery {
    return this.#then("intersect", [source("intersect", other)]);
  }

  except(other: unknown): DatabaseQuery {
    return this.#then("except", [source("except", other)]);
  }

  over(other: unknown): DatabaseQuery {
    return this.#then("over", [source("over", other)]);
  }

  include(associations: unknown): DatabaseQuery {
    return this.#then("include", [associations]);
  }

  fromSql(statement: any): DatabaseQuery {
    const recipe = this.#recipe;
    if (recipe.kind !== "table") throw new TypeError("'fromSql' is a method of a table, and not of a query.");
    if (typeof statement?.compile !== "function") {
      throw new TypeError(`'fromSql' needs Kysely's 'sql' tag or a query builder, but got ${describe(statement)}.`);
    }
    return this.#runner.query({
      kind: "sql",
      table: recipe.table,
      statement: this.#runner.compile(statement),
    }) as DatabaseQuery;
  }

  /** Only translated, where it stands in a query. */
  asQuery(): DatabaseQuery {
    return this;
  }

  /** For `toPage`. */
  [Symbol.for("linqua.sql.totalOrder")](): DatabaseQuery {
    return this.#then("totalOrder", []);
  }

  async toArray(options?: SqlOptions): Promise<unknown[]> {
    return fetchRows(this.#runner, this.#request("toArray", []), signalOf(options, "toArray"));
  }

  stream(options?: SqlOptions): AsyncQuery<unknown> {
    const signal = signalOf(options, "stream");
    return fromAsync({ [Symbol.asyncIterator]: () => streamRows(this.#runner, this.#request("toArray", []), signal) });
  }

  first(...given: unknown[]): Promise<unknown> {
    return this.#one("first", given, 0);
  }

  single(...given: unknown[]): Promise<unknown> {
    return this.#one("single", given, 0);
  }

  last(...given: unknown[]): Promise<unknown> {
    return this.#one("last", given, 0);
  }

  count(...given: unknown[]): Promise<unknown> {
    return this.#one("count", given, 0);
  }

  any(...given: unknown[]): Promise<unknown> {
    return this.#one("any", given, 0);
  }

  all(...given: unknown[]): Promise<unknown> {
    return this.#one("all", given, 1);
  }

  sum(...given: unknown[]): Promise<unknown> {
    return this.#one("sum", given, 0);
  }

  min(...given: unknown[]): Promise<unknown> {
    return this.#one("min", given, 0);
  }

  max(...given: unknown[]): Promise<unknown> {
    return this.#one("max", given, 0);
  }

  average(...given: unknown[]): Promise<unknown> {
    return this.#one("average", given, 0);
  }

  minBy(...given: unknown[]): Promise<unknown> {
    return this.#one("minBy", given, 1);
  }

  maxBy(...given: unknown[]): Promise<unknown> {
    return this.#one("maxBy", given, 1);
  }

  firstOrDefault(...given: unknown[]): Promise<unknown> {
    return this.#oneOrDefault("first", given);
  }

  singleOrDefault(...given: unknown[]): Promise<unknown> {
    return this.#oneOrDefault("single", given);
  }

  lastOrDefault(...given: unknown[]): Promise<unknown> {
    return this.#oneOrDefault("last", given);
  }

  async contains(value: unknown): Promise<unknown> {
    return (await fetchRows(this.#runner, this.#request("contains", [value])))[0];
  }

  toSql(): SqlStatement {
    return prepare(this.#runner, this.#request("toArray", [])).statement;
  }

  /** Fetches all the rows first, so that the loop is free to use the connection. */
  async *[Symbol.asyncIterator](): AsyncIterator<unknown> {
    yield* await this.toArray();
  }

  toJSON(): never {
    throw new TypeError("A SqlQuery has no rows until it is run. Write 'await query.toArray()'.");
  }

  /** Translating would evaluate the query's outside expressions, which printing it must not. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `SqlQuery { ${outline(this.#recipe)} } (lazy: read its rows with await .toArray() or for await…of)`;
  }

  #then(name: string, given: readonly unknown[]): DatabaseQuery {
    return this.#runner.query({ kind: "method", name, source: this.#recipe, arguments: given }) as DatabaseQuery;
  }

  #request(goal: string, given: readonly unknown[]): Request {
    const { connection, tracker } = this.#runner;
    return { recipe: this.#recipe, connection, goal, arguments: given, tracker };
  }

  async #one(method: string, given: readonly unknown[], fewest: number): Promise<unknown> {
    const rows = await fetchRows(this.#runner, this.#request(method, lambdas(method, given, fewest, 1)));
    if (rows.length === 0) throw new Error(`'${method}' found no element.`);
    return onlyRow(rows, method);
  }

  async #oneOrDefault(goal: string, given: readonly unknown[]): Promise<unknown> {
    const method = `${goal}OrDefault`;
    const hasPredicate = typeof given[0] === "function" || given.length > 1;
    const rows = await fetchRows(
      this.#runner,
      this.#request(goal, lambdas(method, hasPredicate ? [given[0]] : [], 0, 1)),
    );
    return rows.length === 0 ? given[Number(hasPredicate)] : onlyRow(rows, method);
  }
}

function onlyRow(rows: readonly unknown[], method: string): unknown {
  if (rows.length > 1) throw new Error(`'${method}' found more than one element.`);
  return rows[0];
}

/** In memory some of these take a comparer as well, and to ignore one would give a wrong answer. */
function lambdas(method: string, given: readonly unknown[], fewest: number, most = fewest): unknown[] {
  const count = Math.max(fewest, given.findLastIndex((argument) => argument !== undefined) + 1);
  if (count > most) {
    throw new TypeError(
      `'${method}' of a SqlQuery takes no more than ${most === 1 ? "one function" : `${most} functions`}. A database cannot use a comparer.`,
    );
  }
  const found: unknown[] = [];
  for (let index = 0; index < count; index++) found.push(toLambda(given[index], method));
  return found;
}

function source(method: string, other: any): unknown {
  if (partsOf(other) || typeof other?.[Symbol.iterator] === "function") return other;
  throw new TypeError(`'${method}' needs a query of the same database, or a collection.`);
}

function signalOf(options: SqlOptions | undefined, method: string): AbortSignal | undefined {
  const signal = options?.signal;
  const isBare = options !== undefined && (typeof options !== "object" || options instanceof AbortSignal);
  if (!isBare && (signal === undefined || typeof signal?.throwIfAborted === "function")) return signal;
  throw new TypeError(`'${method}' takes nothing but '{ signal }', with an AbortSignal.`);
}

const MOST_SHOWN = 200;

function outline(recipe: Recipe): string {
  let methods = "";
  let origin = recipe;
  for (; origin.kind === "method"; origin = origin.source)
    methods = `.${origin.name}(${origin.arguments.length > 0 ? "…" : ""})${methods}`;
  const start =
    origin.kind === "tree"
      ? `linq.sql\`${origin.tree.text.trim().replace(/\s+/g, " ")}\``
      : origin.kind === "routine"
        ? `${origin.routine.definition.name}(…)`
        : origin.kind === "standIn"
          ? origin.label
          : `${origin.table.definition.name}${origin.kind === "sql" ? ".fromSql(…)" : ""}`;
  const text = start + methods;
  return text.length > MOST_SHOWN ? `${text.slice(0, MOST_SHOWN)}…` : text;
}
