import { PROGRAM_FUNCTIONS } from "./program-functions.js";

/** A better-sqlite3 database. */
export interface SqliteFunctions {
  function(
    name: string,
    options: { deterministic: boolean; varargs?: boolean },
    body: (...values: any[]) => unknown,
  ): unknown;
}

/**
 * Gives a better-sqlite3 database the functions that queries need for `toLowerCase`, `toFixed` and the like, since
 * SQLite's own differ from JavaScript's. `connect(url)` does this by itself.
 *
 * @example
 * new Kysely({ dialect: new SqliteDialect({ database: addSqliteFunctions(new Database("app.db")) }) })
 */
export function addSqliteFunctions<Database extends SqliteFunctions>(database: Database): Database {
  for (const [name, body] of Object.entries(PROGRAM_FUNCTIONS))
    database.function(name, { deterministic: true, varargs: true }, body);
  return database;
}
