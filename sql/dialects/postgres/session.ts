// What Linqua asks of a PostgreSQL connection, whoever opened it.
import { BATCH_ROWS, type Engine } from "../engine.js";
import { askerOf, compiled } from "../statements.js";

export const readOnlyTransaction = "set transaction read only";

export const setUp: Engine["setUp"] = async (ask, { readOnly, inTransaction }) => {
  const [{ digits }] = (await ask("select current_setting('extra_float_digits') as digits")) as [{ digits: string }];
  const losesDigits = Number(digits) < 1;
  if (losesDigits) await ask(`set ${inTransaction ? "local " : ""}extra_float_digits = 1`);
  if (readOnly && inTransaction) await ask(readOnlyTransaction);
  return !inTransaction || !(losesDigits || readOnly);
};

export const begin: Engine["begin"] = ({ isolationLevel, accessMode }) =>
  ["begin", isolationLevel && `isolation level ${isolationLevel}`, accessMode].filter(Boolean).join(" ");

/** A savepoint is refused both outside a transaction and in one that has failed. */
export const canCommit: Engine["canCommit"] = (ask) =>
  ask("savepoint linqua_probe")
    .then(() => ask("release linqua_probe"))
    .then(
      () => true,
      () => false,
    );

export const cursor: Engine["cursor"] = async function* (connection, sql, parameters, inTransaction) {
  const ask = askerOf(connection);
  let hasFailed = false;
  if (!inTransaction) await ask("begin");
  try {
    await connection.executeQuery(compiled(`declare linqua_rows no scroll cursor for ${sql}`, parameters));
    for (let isLast = false; !isLast;) {
      const rows = await ask(`fetch ${BATCH_ROWS} from linqua_rows`);
      isLast = rows.length < BATCH_ROWS;
      if (rows.length > 0) yield rows;
    }
  } catch (error) {
    hasFailed = true;
    if (!inTransaction) await ask("rollback").catch(() => {});
    throw error;
  } finally {
    if (!hasFailed) await ask(inTransaction ? "close linqua_rows" : "commit");
  }
};

export const canceller: NonNullable<Engine["canceller"]> = async (ask) => {
  const [{ id }] = (await ask("select pg_backend_pid() as id")) as [{ id: number }];
  return (other) => other("select pg_cancel_backend($1)", id);
};
