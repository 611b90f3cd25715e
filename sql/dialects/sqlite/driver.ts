import { setTimeout as sleep } from "node:timers/promises";
import type Sqlite from "better-sqlite3";
import type { CompiledQuery, DatabaseConnection, QueryResult } from "kysely";
import type { DriverError, Pool } from "../engine.js";
import { missing } from "../peers.js";
import { addSqliteFunctions } from "./add-functions.js";

export async function open(url: string, readOnly: boolean): Promise<Pool> {
  const path = url.slice("sqlite:".length);
  const { default: Database } = await import("better-sqlite3").catch(missing("better-sqlite3", "SQLite"));
  if (path === "") throw new Error("The URL 'sqlite:' names no file. Write 'sqlite:PATH' or 'sqlite::memory:'.");
  let opened: Sqlite.Database | undefined;
  try {
    const options = { fileMustExist: true, readonly: readOnly && path !== ":memory:", timeout: BLOCKING_WAIT };
    const database = addSqliteFunctions((opened = new Database(path, options)));
    await whenUnlocked(() => {
      database.pragma("schema_version");
      database.pragma("foreign_keys = on");
      if (readOnly) database.pragma("query_only = on");
    });
    const connection = new Connection(database);
    return { acquire: async () => connection, release: () => {}, close: async () => void database.close() };
  } catch (error) {
    opened?.close();
    const { code, message } = error as DriverError;
    const reason = code === "SQLITE_CANTOPEN" ? "there is no such file, or it cannot be read" : message;
    throw new Error(`Cannot open the SQLite database '${path}': ${reason}.`, { cause: error });
  }
}

/** SQLite's own waiting stops the whole process, and the lock may be held by another connection of this one. */
const BLOCKING_WAIT = 5;
const LOCK_WAIT = 30_000;

/** A statement that finds the file locked has done nothing, so it can be tried again. */
async function whenUnlocked<Result>(attempt: () => Result): Promise<Result> {
  for (let deadline: number | undefined; ;) {
    try {
      return attempt();
    } catch (error) {
      const isLocked = /^SQLITE_BUSY(?!_SNAPSHOT)/.test((error as DriverError).code ?? "");
      if (!isLocked || performance.now() > (deadline ??= performance.now() + LOCK_WAIT)) throw error;
    }
    await sleep(5 + Math.random() * 20);
  }
}

const MOST_STATEMENTS = 100;

const isForeign = (value: unknown): boolean => typeof value === "boolean" || value instanceof Date;
const toNative = (value: unknown): unknown =>
  value instanceof Date ? value.toISOString() : typeof value === "boolean" ? BigInt(value) : value;
const bindable = (values: readonly unknown[]): readonly unknown[] =>
  values.some(isForeign) ? values.map(toNative) : values;

class Connection implements DatabaseConnection {
  private readonly statements = new Map<string, Sqlite.Statement>();

  constructor(private readonly database: Sqlite.Database) {}

  executeQuery<Row>({ sql, parameters }: CompiledQuery): Promise<QueryResult<Row>> {
    return whenUnlocked(() => {
      const statement = this.prepared(sql);
      if (statement.reader) return { rows: statement.all(bindable(parameters)) as Row[] };
      const { changes, lastInsertRowid } = statement.run(bindable(parameters));
      return { rows: [], numAffectedRows: BigInt(changes), insertId: BigInt(lastInsertRowid) };
    });
  }

  async *streamQuery<Row>({ sql, parameters }: CompiledQuery, size = 100): AsyncIterableIterator<QueryResult<Row>> {
    // The file is locked by the first step.
    const { iterator, first } = await whenUnlocked(() => {
      const started = this.database.prepare(sql).iterate(bindable(parameters)) as IterableIterator<Row>;
      return { iterator: started, first: started.next() };
    });
    let rows = first.done ? [] : [first.value];
    for (const row of iterator) {
      if (rows.push(row) < size) continue;
      yield { rows };
      rows = [];
    }
    if (rows.length > 0) yield { rows };
  }

  private prepared(sql: string): Sqlite.Statement {
    let statement = this.statements.get(sql);
    if (statement) return statement;
    statement = this.database.prepare(sql);
    // A pragma may do its work when it is prepared.
    if (/^(select|insert|update|delete)\b/.test(sql)) {
      if (this.statements.size >= MOST_STATEMENTS) this.statements.delete(this.statements.keys().next().value!);
      this.statements.set(sql, statement);
    }
    return statement;
  }
}
