// What Linqua asks of a SQLite connection, whoever opened it.
import { BATCH_ROWS, type Engine } from "../engine.js";
import { compiled } from "../statements.js";

export const setUp: Engine["setUp"] = async (ask, { readOnly }) => {
  if (readOnly) await ask("pragma query_only = on");
  return true;
};

/** A transaction that took the lock only at its first write could not wait for it, having read already. */
export const begin: Engine["begin"] = ({ accessMode }) => (accessMode === "read only" ? "begin" : "begin immediate");

/** Some errors end the transaction, after which each statement would commit by itself. Only then can one begin. */
export const canCommit: Engine["canCommit"] = (ask) =>
  ask("begin").then(
    () => ask("rollback").then(() => false),
    (error: Error) => error.message.includes("within a transaction"),
  );

export const cursor: Engine["cursor"] = async function* (connection, sql, parameters) {
  // Kysely's own driver streams only what it knows to be a select, and a row at a time.
  const select = { ...compiled(sql, parameters), query: { kind: "SelectQueryNode" } } as const;
  let batch: unknown[] = [];
  for await (const { rows } of connection.streamQuery(select, BATCH_ROWS)) {
    if (batch.push(...rows) < BATCH_ROWS) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
};
