import { rowCount } from "../runtime/arguments.js";
import { PROVIDER, type Provider } from "../runtime/providers/capture.js";
import type { SqlQuery, SqlStatement } from "../runtime/providers/index.js";
import { PARTS, partsOf, type Goal, type QueryParts, type Recipe, type Request, type SetOperation } from "./recipe.js";

/** What a query needs of the database that it belongs to. */
export interface Runner extends Provider {
  readonly connection: unknown;
  statement(request: Request): SqlStatement;
  fetch(request: Request): Promise<any[]>;
}

export function createQuery<T>(runner: Runner, recipe: Recipe): SqlQuery<T> {
  return new DatabaseQuery(runner, recipe) as unknown as SqlQuery<T>;
}

type Methods = { [Name in keyof SqlQuery<unknown> & string]: unknown };

/** `SqlQuery` documents the methods. */
class DatabaseQuery implements Methods {
  readonly #runner: Runner;
  readonly #recipe: Recipe;

  constructor(runner: Runner, recipe: Recipe) {
    this.#runner = runner;
    this.#recipe = recipe;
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

  skip(count: number): DatabaseQuery {
    return new DatabaseQuery(this.#runner, { kind: "skip", source: this.#recipe, argument: rowCount(count, "skip") });
  }

  take(count: number): DatabaseQuery {
    return new DatabaseQuery(this.#runner, { kind: "take", source: this.#recipe, argument: rowCount(count, "take") });
  }

  distinct(): DatabaseQuery {
    return new DatabaseQuery(this.#runner, { kind: "distinct", source: this.#recipe });
  }

  concat(other: unknown): DatabaseQuery {
    return this.#combine("concat", other);
  }

  union(other: unknown): DatabaseQuery {
    return this.#combine("union", other);
  }

  intersect(other: unknown): DatabaseQuery {
    return this.#combine("intersect", other);
  }

  except(other: unknown): DatabaseQuery {
    return this.#combine("except", other);
  }

  toArray(): Promise<unknown[]> {
    return this.#runner.fetch(this.#request("rows"));
  }

  first(...unwanted: never[]): Promise<unknown> {
    return this.#one("first", "first", unwanted);
  }

  firstOrDefault(...unwanted: never[]): Promise<unknown> {
    return this.#one("first", "firstOrDefault", unwanted);
  }

  single(...unwanted: never[]): Promise<unknown> {
    return this.#one("single", "single", unwanted);
  }

  singleOrDefault(...unwanted: never[]): Promise<unknown> {
    return this.#one("single", "singleOrDefault", unwanted);
  }

  count(...unwanted: never[]): Promise<unknown> {
    return this.#one("count", "count", unwanted);
  }

  any(...unwanted: never[]): Promise<unknown> {
    return this.#one("any", "any", unwanted);
  }

  async contains(value: unknown): Promise<unknown> {
    return (await this.#runner.fetch(this.#request("contains", value)))[0];
  }

  sum(...unwanted: never[]): Promise<unknown> {
    return this.#one("sum", "sum", unwanted);
  }

  min(...unwanted: never[]): Promise<unknown> {
    return this.#one("min", "min", unwanted);
  }

  max(...unwanted: never[]): Promise<unknown> {
    return this.#one("max", "max", unwanted);
  }

  average(...unwanted: never[]): Promise<unknown> {
    return this.#one("average", "average", unwanted);
  }

  toSql(): SqlStatement {
    return this.#runner.statement(this.#request("rows"));
  }

  /** Fetches all the rows first. A cursor would hold SQLite's only connection, and a query in the loop would hang. */
  async *[Symbol.asyncIterator](): AsyncIterator<unknown> {
    yield* await this.toArray();
  }

  toJSON(): never {
    throw new TypeError("A SqlQuery has no rows until it is run. Write 'await query.toArray()'.");
  }

  #request(goal: Goal, argument?: unknown): Request {
    return { recipe: this.#recipe, connection: this.#runner.connection, goal, argument };
  }

  #combine(kind: SetOperation, other: any): DatabaseQuery {
    if (!partsOf(other) && typeof other?.[Symbol.iterator] !== "function") {
      throw new TypeError(`'${kind}' needs a query of the same database, or a collection.`);
    }
    return new DatabaseQuery(this.#runner, { kind, source: this.#recipe, argument: other });
  }

  async #one(goal: Goal, operator: string, unwanted: readonly unknown[]): Promise<unknown> {
    // In memory these take a function, and to ignore one would give a wrong answer.
    if (unwanted.length > 0) {
      throw new TypeError(`'${operator}' of a SqlQuery takes no argument. Write a 'where' or 'select' in the query.`);
    }
    const rows = await this.#runner.fetch(this.#request(goal));
    if (rows.length > 1) throw new Error(`'${operator}' found more than one element.`);
    if (rows.length === 0 && !operator.endsWith("OrDefault")) throw new Error(`'${operator}' found no element.`);
    return rows[0];
  }
}
