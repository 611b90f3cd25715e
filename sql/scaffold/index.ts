import type { Ask } from "../dialects/catalog.js";
import { loadKysely } from "../dialects/peers.js";
import { open } from "../drivers.js";
import type { Model } from "../model.js";
import { toModel } from "./to-model.js";

export { HEADER, toDeclarations, toJavaScript, toTypeScript } from "./write-model.js";

/** Reads a live database, and changes nothing in it. */
export async function readModel(
  url: string,
  schemas: readonly string[] = [],
): Promise<{ model: Model; warnings: readonly string[] }> {
  const { kysely, dialect, engine } = await open(url, { readonly: true });
  try {
    const { CompiledQuery } = await loadKysely();
    const ask: Ask = async (sql, ...parameters) =>
      (await kysely.executeQuery<any>(CompiledQuery.raw(sql, parameters))).rows;
    const catalog = await engine.readCatalog(ask, schemas);
    return { model: toModel(catalog, dialect), warnings: catalog.warnings };
  } finally {
    await kysely.destroy();
  }
}
