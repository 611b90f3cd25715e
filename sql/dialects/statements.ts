// Statements that are text already, in the form that Kysely's connections take.
import type { CompiledQuery, DatabaseConnection } from "kysely";
import type { Ask } from "./catalog.js";

export function compiled(sql: string, parameters: readonly unknown[] = []): CompiledQuery {
  const query = { kind: "RawNode", sqlFragments: [sql], parameters: [] } as const;
  return { sql, parameters, query, queryId: { queryId: "linqua" } };
}

export function askerOf(connection: Pick<DatabaseConnection, "executeQuery">): Ask {
  return async (sql, ...parameters) => (await connection.executeQuery<any>(compiled(sql, parameters))).rows;
}
