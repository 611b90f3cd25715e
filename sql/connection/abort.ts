import type { DatabaseConnection } from "kysely";
import type { Ask } from "../dialects/catalog.js";
import type { Engine } from "../dialects/engine.js";
import { askerOf } from "../dialects/statements.js";
import { around } from "./wrappers.js";

/** Rejects as soon as the signal aborts, whatever becomes of the work. */
export function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    else signal.addEventListener("abort", abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/** Lends a second connection. */
export type Borrow = (use: (other: Ask) => Promise<unknown>) => Promise<unknown>;

/** A connection whose running statement the database is told to stop when the signal aborts. */
export async function cancellable(
  connection: DatabaseConnection,
  engine: Engine,
  signal: AbortSignal,
  borrow: Borrow | undefined,
): Promise<DatabaseConnection> {
  signal.throwIfAborted();
  if (!engine.canceller || !borrow) return connection;
  const cancel = await engine.canceller(askerOf(connection));
  signal.throwIfAborted();
  return around(connection, async (_, send) => {
    let isRunning = true;
    let cancelling: Promise<unknown> | undefined;
    const abort = (): void => void borrow(async (other) => isRunning && (cancelling = cancel(other))).catch(() => {});
    signal.addEventListener("abort", abort, { once: true });
    try {
      return await send();
    } finally {
      isRunning = false;
      signal.removeEventListener("abort", abort);
      // A late cancel would hit the connection's next statement.
      await cancelling?.catch(() => {});
    }
  });
}
