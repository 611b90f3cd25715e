// Real databases for tests: SQLite always, and PostgreSQL where LINQUA_POSTGRES_URL names a server.
import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import pg from "pg";
import { afterAll, beforeAll } from "vitest";
import { connectModel } from "../../sql/index.js";
import { readModel } from "../../sql/scaffold/index.js";

export const server = process.env.LINQUA_POSTGRES_URL;
export const dialects = server ? ["sqlite", "postgres"] : ["sqlite"];

// Far from UTC, so that a date read in local time is a day out.
process.env.TZ = "America/Denver";

async function onServer(url, script) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(script).finally(() => client.end());
}

/** A new database in which `script` has run. */
export async function createDatabase(dialect, script) {
  if (dialect === "sqlite") {
    const folder = mkdtempSync(join(tmpdir(), "linqua-sql-"));
    new Sqlite(join(folder, "test.db")).exec(script).close();
    return { url: `sqlite:${join(folder, "test.db")}`, drop: async () => rmSync(folder, { recursive: true }) };
  }
  const name = `linqua_${randomUUID().replaceAll("-", "")}`;
  await onServer(server, `create database ${name} template template0 encoding 'UTF8' locale 'C'`);
  await onServer(server, `alter database ${name} set timezone to 'Asia/Tokyo'`);
  // Compiling a large statement takes far longer than running it on a few rows.
  await onServer(server, `alter database ${name} set jit to off`);
  const url = Object.assign(new URL(server), { pathname: name }).href;
  await onServer(url, script);
  return { url, drop: () => onServer(server, `drop database ${name} with (force)`) };
}

/** For the tests of a `describe`: the tables of a scaffolded database, with its `url` and `model`. */
export function useDatabase(dialect, script): any {
  const db: any = {};
  let drop;
  beforeAll(async () => {
    ({ url: db.url, drop } = await createDatabase(dialect, script));
    db.model = (await readModel(db.url)).model;
    Object.assign(db, await connectModel(db.model, db.url));
  });
  afterAll(async () => {
    await db.close?.();
    await drop?.();
  });
  return db;
}
