import { loadKysely, open } from "../drivers.js";
import type { Model } from "../model.js";
import type { Ask } from "./catalog.js";
import { readPostgres } from "./read-postgres.js";
import { readSqlite } from "./read-sqlite.js";
import { toModel } from "./to-model.js";

export { HEADER, toDeclarations, toJavaScript, toTypeScript } from "./write-model.js";

/** Reads a live database, and changes nothing in it. */
export async function readModel(
  url: string,
  schemas: readonly string[] = [],
): Promise<{ model: Model; warnings: readonly string[] }> {
  const { kysely, dialect } = await open(url, { readonly: true });
  try {
    if (dialect === "sqlite" && schemas.length > 0) throw new Error("A SQLite database has no schemas to choose from.");
    const { CompiledQuery } = await loadKysely();
    const ask: Ask = async (sql, ...parameters) =>
      (await kysely.executeQuery<any>(CompiledQuery.raw(sql, parameters))).rows;
    const catalog = await (dialect === "sqlite" ? readSqlite(ask) : readPostgres(ask, schemas));
    return { model: toModel(catalog, dialect), warnings: catalog.warnings };
  } finally {
    await kysely.destroy();
  }
}
