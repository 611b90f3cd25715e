// Connections that do something more around each statement.
import type { CompiledQuery, DatabaseConnection, QueryResult } from "kysely";
import type { Engine } from "../dialects/engine.js";
import { askerOf } from "../dialects/statements.js";
import type { Log, LogEntry } from "./log-entry.js";

/** The arguments that Kysely 0.29 adds for aborting. In 0.28 there are none. */
export type AbortOptions =
  Parameters<DatabaseConnection["executeQuery"]> extends [unknown, ...infer Rest] ? Rest : never;

type Step = <Result>(query: CompiledQuery, send: () => Promise<Result>) => Promise<Result>;

/** For a stream, `step` goes around the fetching of its first rows. */
export function around(connection: DatabaseConnection, step: Step): DatabaseConnection {
  return {
    executeQuery: (query, ...options) => step(query, () => connection.executeQuery(query, ...options)),
    async *streamQuery<Row>(
      query: CompiledQuery,
      size: number,
      ...options: AbortOptions
    ): AsyncIterableIterator<QueryResult<Row>> {
      const results = connection.streamQuery<Row>(query, size, ...options);
      try {
        const first = await step(query, () => results.next());
        if (first.done) return;
        yield first.value;
        yield* results;
      } finally {
        await results.return?.();
      }
    },
  };
}

export function logging(connection: DatabaseConnection, log: Log | undefined): DatabaseConnection {
  if (!log) return connection;
  // A log that fails must not make a committed write look failed.
  const tell = (entry: LogEntry): void =>
    void (async () => log(entry))().catch((error) => process.emitWarning(`Linqua's 'log' failed: ${error}`));
  return around(connection, async ({ sql, parameters }, send) => {
    const start = performance.now();
    try {
      const result = await send();
      tell({ sql, parameters, milliseconds: performance.now() - start });
      return result;
    } catch (error) {
      tell({ sql, parameters, milliseconds: performance.now() - start, error });
      throw error;
    }
  });
}

/** Makes each transaction read-only, and puts any other statement in one. The connection must be in none at first. */
export function readingOnly(connection: DatabaseConnection, { readOnlyTransaction }: Engine): DatabaseConnection {
  if (readOnlyTransaction === undefined) return connection;
  const ask = askerOf(connection);
  let isInside = false;
  return around(connection, async ({ sql }, send) => {
    if (isInside) {
      isInside = !/^\s*(commit|end|abort|rollback(?!\s+(\w+\s+)?to\b))/i.test(sql);
      return send();
    }
    if (/^\s*(begin|start)\b/i.test(sql)) {
      const result = await send();
      isInside = true;
      await ask(readOnlyTransaction);
      return result;
    }
    await ask("begin");
    return ask(readOnlyTransaction)
      .then(send)
      .finally(() => ask("rollback").catch(() => {}));
  });
}

/** Refuses the statements of a transaction that the database has given up, its `commit` above all. */
export class TransactionGuard {
  /** Set by whatever may have ended the transaction, until the database says that it did not. */
  private doubt: { cause: unknown } | undefined;
  private isSpoilt = false;

  constructor(private readonly engine: Engine) {}

  guarding(connection: DatabaseConnection): DatabaseConnection {
    return around(connection, async ({ sql }, send) => {
      if (this.doubt && !/^\s*rollback\b/i.test(sql)) await this.resolve(connection);
      try {
        const result = await send();
        if (/^\s*(rollback|commit|end|abort)\b/i.test(sql)) this.doubt ??= { cause: undefined };
        return result;
      } catch (cause) {
        this.doubt ??= { cause };
        throw cause;
      }
    });
  }

  /** For when a part that should have been undone could not be. */
  spoil(cause: unknown): void {
    this.doubt ??= { cause };
    this.isSpoilt = true;
  }

  private async resolve(connection: DatabaseConnection): Promise<void> {
    const { cause } = this.doubt!;
    if (!this.isSpoilt && (await this.engine.canCommit(askerOf(connection)))) return void (this.doubt = undefined);
    if (!(cause instanceof Error)) throw new Error("The transaction has been ended by one of its own statements.");
    const remedy = "To go on after a statement that may fail, run it in a nested '$transaction'.";
    throw new Error(`The transaction was rolled back, after this error: ${cause.message}. ${remedy}`, { cause });
  }
}
