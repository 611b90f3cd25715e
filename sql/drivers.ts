// Opens a database by its URL. The drivers are optional peers, so each is loaded only when it is needed.
import type { Kysely } from "kysely";
import type { Dialect } from "./statement/sql.js";

function missing(name: string, purpose: string): (error: Error & { code?: string }) => never {
  return (error) => {
    const isAbsent = error.code?.endsWith("MODULE_NOT_FOUND") && error.message.includes(`'${name}'`);
    if (!isAbsent) throw error;
    throw new Error(`${purpose} needs the package '${name}', which is not installed. Run: npm install ${name}`);
  };
}

export function loadKysely(): Promise<typeof import("kysely")> {
  return import("kysely").catch(missing("kysely", "Querying a database"));
}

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

export interface Opened {
  readonly kysely: Kysely<any>;
  readonly dialect: Dialect;
}

export async function open(url: string, { readonly = false } = {}): Promise<Opened> {
  if (url.startsWith("sqlite:"))
    return { kysely: await openSqlite(url.slice("sqlite:".length), readonly), dialect: "sqlite" };
  if (/^postgres(ql)?:\/\//.test(url)) return { kysely: await openPostgres(url), dialect: "postgres" };
  // The URL is not repeated, since any part of it may be a password.
  throw new Error("A database URL must be 'sqlite:PATH' or 'postgres://USER:PASSWORD@HOST/DATABASE'.");
}

async function openSqlite(path: string, readonly: boolean): Promise<Kysely<any>> {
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

/** Kysely closes only a driver that it has used. */
async function started(kysely: Kysely<any>): Promise<Kysely<any>> {
  await kysely.connection().execute(async () => {});
  return kysely;
}

async function openPostgres(url: string): Promise<Kysely<any>> {
  const { Kysely, PostgresDialect } = await loadKysely();
  const { default: pg } = await import("pg").catch(missing("pg", "PostgreSQL"));
  const malformed = new Error(
    "The PostgreSQL URL is malformed. In its password, percent-encode characters such as / ? # and @.",
  );
  // After an unescaped / ? or #, the parts of a password would be taken for a host or a database, and be named in errors.
  if (/^[^/]*\/\/[^/?#]*:[^/?#@]*[/?#][^=]*@/.test(url)) throw malformed;

  const pool = new pg.Pool({ connectionString: url, allowExitOnIdle: true });
  // The pool drops an idle connection that fails. With no listener, it would end the process as well.
  pool.on("error", () => {});
  const kysely = new Kysely<any>({ dialect: new PostgresDialect({ pool }) });
  try {
    return await started(kysely);
  } catch (error) {
    await kysely.destroy().catch(() => {});
    const { code, message } = error as Error & { code?: string };
    if (code === "ERR_INVALID_URL" || error instanceof URIError) throw malformed;
    // It has no `cause`, since a driver's error may carry the URL.
    throw Object.assign(new Error(`Cannot connect to PostgreSQL: ${withoutPasswords(message || String(code), url)}`), {
      code,
    });
  }
}

function withoutPasswords(message: string, url: string): string {
  const written = [/^[^/]*\/\/[^:/]*:(.+)@/.exec(url)?.[1], /[?&]password=([^&]+)/.exec(url)?.[1]];
  const forms = written.flatMap((password) =>
    password ? [password, new URLSearchParams(`p=${password}`).get("p")!] : [],
  );
  return forms.reduce((text, password) => (password ? text.replaceAll(password, "***") : text), message);
}
