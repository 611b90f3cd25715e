import type { Kysely } from "kysely";
import { loadKysely, missing, started } from "../peers.js";

/** A better-sqlite3 database. */
export interface SqliteFunctions {
  function(name: string, options: { deterministic: boolean }, body: (value: any) => unknown): unknown;
}

/**
 * Gives a better-sqlite3 database the functions that `toLowerCase`, `toUpperCase` and a fraction's text need, since
 * SQLite's own differ from JavaScript's. `connect(url)` does this by itself.
 *
 * @example
 * new Kysely({ dialect: new SqliteDialect({ database: addSqliteFunctions(new Database("app.db")) }) })
 */
export function addSqliteFunctions<Database extends SqliteFunctions>(database: Database): Database {
  const add = (name: string, convert: (text: string) => string): unknown =>
    database.function(name, { deterministic: true }, (value) => (value === null ? null : convert(String(value))));
  add("linqua_lower", (text) => text.toLowerCase());
  add("linqua_upper", (text) => text.toUpperCase());
  add("linqua_text", (text) => text);
  return database;
}

export async function open(url: string, readonly: boolean): Promise<Kysely<any>> {
  const path = url.slice("sqlite:".length);
  const { Kysely, SqliteDialect } = await loadKysely();
  const { default: Database } = await import("better-sqlite3").catch(missing("better-sqlite3", "SQLite"));
  if (path === "") throw new Error("The URL 'sqlite:' names no file. Write 'sqlite:PATH' or 'sqlite::memory:'.");
  let database: InstanceType<typeof Database> | undefined;
  try {
    database = new Database(path, { fileMustExist: true, readonly: readonly && path !== ":memory:" });
    database.pragma("schema_version");
  } catch (error) {
    database?.close();
    const { code, message } = error as Error & { code?: string };
    const reason = code === "SQLITE_CANTOPEN" ? "there is no such file, or it cannot be read" : message;
    throw new Error(`Cannot open the SQLite database '${path}': ${reason}.`, { cause: error });
  }
  const kysely = new Kysely<any>({ dialect: new SqliteDialect({ database: addSqliteFunctions(database) }) });
  return started(kysely);
}
