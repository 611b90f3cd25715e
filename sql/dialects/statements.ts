// Statements that are text already, in the form that Kysely's connections take.
import type { CompiledQuery } from "kysely";
import type { Ask } from "./catalog.js";

export function compiled(sql: string, parameters: readonly unknown[] = []): CompiledQuery {
  const query = { kind: "RawNode", sqlFragments: [sql], parameters: [] } as const;
  return { sql, parameters, query, queryId: { queryId: "linqua" } };
}

export function askerOf(connection: { executeQuery(query: CompiledQuery): Promise<{ rows: any[] }> }): Ask {
  return async (sql, ...parameters) => (await connection.executeQuery(compiled(sql, parameters))).rows;
}
