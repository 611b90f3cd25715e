// The objects that a program holds: a database, a transaction, and a unit of work.
import type { Kysely } from "kysely";
import type { QueryTree, SqlStatement } from "../runtime/providers/index.js";
import { routineCalls } from "./call.js";
import { tableOf } from "./model.js";
import type { Recipe } from "./recipe.js";
import { routineFunctions } from "./routines.js";
import type { Target } from "./statement/print.js";
import { insert } from "./writes/insert.js";
import type { Store } from "./writes/store.js";
import type { TableWriter } from "./writes/table-writer.js";
import { UnitOfWork } from "./writes/tracking/unit-of-work.js";
import { upsert } from "./writes/upsert.js";
import { WritableQuery, type StoreRunner } from "./writes/writable-query.js";

class SessionRunner implements StoreRunner {
  readonly target: Target;

  constructor(
    readonly store: Store,
    /** Queries with the same one can be combined. */
    readonly connection: Kysely<any>,
    readonly tracker?: UnitOfWork,
  ) {
    this.target = store.target;
  }

  createQuery(tree: QueryTree): unknown {
    return this.query({ kind: "tree", tree });
  }

  query(recipe: Recipe): unknown {
    return new WritableQuery(this, recipe);
  }

  compile(statement: { compile(executor: any): SqlStatement }): SqlStatement {
    return statement.compile(this.connection);
  }

  async execute({ sql, parameters }: SqlStatement, signal?: AbortSignal): Promise<any[]> {
    const { rows } = await this.store.session.run(sql, parameters, signal);
    if (this.tracker?.committing) await this.tracker.committing;
    return rows;
  }

  async *batches({ sql, parameters }: SqlStatement, signal?: AbortSignal): AsyncIterable<any[]> {
    for await (const rows of this.store.session.batches(sql, parameters, signal)) {
      await this.tracker?.committing;
      yield rows;
    }
  }
}

class TableQuery extends WritableQuery {
  readonly #property: string;

  constructor(runner: SessionRunner, property: string) {
    super(runner, { kind: "table", table: tableOf(runner.store.model, property) });
    this.#property = property;
  }

  protected get owner(): SessionRunner {
    return this.runner as SessionRunner;
  }

  protected get writer(): TableWriter {
    return this.owner.store.writer(this.#property);
  }
}

class Table extends TableQuery {
  insert(rows: unknown): Promise<unknown> {
    return insert(this.owner.store, this.writer, rows);
  }

  upsert(rows: unknown, options?: unknown): Promise<unknown> {
    return upsert(this.owner.store, this.writer, rows, options);
  }
}

class TrackedTable extends TableQuery {
  add(row: unknown): unknown {
    return this.owner.tracker!.add(this.writer, row);
  }

  remove(row: unknown): void {
    this.owner.tracker!.remove(this.writer, row);
  }

  attach(edited: unknown, original: unknown): unknown {
    return this.owner.tracker!.attach(this.writer, edited, original);
  }
}

function sourcesOf(runner: SessionRunner, Kind: typeof TableQuery): object {
  const { model } = runner.store;
  const tables = Object.keys(model.tables).map((name) => [name, new Kind(runner, name)]);
  return { ...Object.fromEntries(tables), $functions: routineFunctions((recipe) => runner.query(recipe), model) };
}

export function createDatabase(store: Store, close: () => Promise<void>): object {
  const { kysely } = store.session;
  return Object.freeze({
    ...sourcesOf(new SessionRunner(store, kysely), Table),
    kysely,
    close,
    $call: routineCalls(store),

    async $transaction(callback: (tx: object) => unknown): Promise<unknown> {
      if (typeof callback !== "function")
        throw new TypeError("'$transaction' needs a function, which it gives the transaction.");
      return store.session.transaction((session) => callback(createDatabase({ ...store, session }, async () => {})));
    },

    $track(): object {
      const work = new UnitOfWork(store);
      return Object.freeze({
        ...sourcesOf(new SessionRunner(store, kysely, work), TrackedTable),
        $changes: () => work.changes(),
        $submit: () => work.submit(),
        $refresh: (row: unknown, mode: unknown) => work.refresh(row, mode),
      });
    },
  });
}
