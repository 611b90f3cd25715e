// Finds the database that a URL or a Kysely instance is for.
import type { Kysely, TableNode } from "kysely";
import { openKysely, type OpenOptions } from "./connection/own-kysely.js";
import type { Engine } from "./dialects/engine.js";
import { ENGINES } from "./dialects/engines.js";

/** With this variable set, every connection of the process and of its children refuses to write. */
export const READ_ONLY_VARIABLE = "LINQUA_READ_ONLY";

export const isForcedReadOnly = (): boolean => !["", "0", undefined].includes(process.env[READ_ONLY_VARIABLE]);

export interface Opened {
  readonly kysely: Kysely<any>;
  readonly dialect: Engine["dialect"];
  readonly engine: Engine;
}

export function engineOf(url: string): Engine {
  const engine = ENGINES.find(({ urls }) => urls.test(url));
  // The URL is not repeated, since any part of it may be a password.
  if (!engine) throw new Error("A database URL must be 'sqlite:PATH' or 'postgres://USER:PASSWORD@HOST/DATABASE'.");
  return engine;
}

export async function open(url: string, options: OpenOptions = {}): Promise<Opened> {
  const engine = engineOf(url);
  const kysely = await openKysely(engine, url, { ...options, readOnly: options.readOnly || isForcedReadOnly() });
  return { kysely, dialect: engine.dialect, engine };
}

/** Kysely tells neither its dialect nor the schema of `withSchema`, but what it compiles shows both. */
export function recognize(kysely: Kysely<any>): { engine: Engine; schema: string | undefined } {
  const { sql, query } = kysely.selectFrom("t").selectAll().where("c", "=", 0).compile();
  const engine = ENGINES.find(({ firstParameter }) => sql.includes(`"c" = ${firstParameter}`));
  if (!engine)
    throw new Error("Linqua translates queries for SQLite and PostgreSQL, and this Kysely instance is for neither.");
  const table = query.kind === "SelectQueryNode" ? (query.from?.froms[0] as Partial<TableNode>) : undefined;
  return { engine, schema: table?.table?.schema?.name };
}
