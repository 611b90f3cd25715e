// Finds the database that a URL or a Kysely instance is for.
import type { Kysely, TableNode } from "kysely";
import type { Engine } from "./dialects/engine.js";
import { ENGINES } from "./dialects/engines.js";

export interface Opened {
  readonly kysely: Kysely<any>;
  readonly dialect: Engine["dialect"];
  readonly engine: Engine;
}

export async function open(url: string, { readonly = false } = {}): Promise<Opened> {
  const engine = ENGINES.find(({ urls }) => urls.test(url));
  // The URL is not repeated, since any part of it may be a password.
  if (!engine) throw new Error("A database URL must be 'sqlite:PATH' or 'postgres://USER:PASSWORD@HOST/DATABASE'.");
  return { kysely: await engine.open(url, readonly), dialect: engine.dialect, engine };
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
