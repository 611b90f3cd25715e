import type { IsWanted } from "../dialects/catalog.js";
import { askerOf } from "../dialects/statements.js";
import { open } from "../drivers.js";
import type { Model } from "../model.js";
import { describePath, matches, type ScaffoldSettings } from "./settings.js";
import { toModel } from "./to-model.js";

export { HEADER, toDeclarations, toJavaScript, toTypeScript } from "./write-model.js";

export interface ScaffoldOptions {
  readonly settings?: ScaffoldSettings | undefined;
  /** The model that is being replaced. */
  readonly previous?: Model | undefined;
}

export interface Scaffolded {
  readonly model: Model;
  /** What was left out, and why. */
  readonly warnings: readonly string[];
  /** Where a new model would be better than the previous one, and the setting that would make it so. */
  readonly notes: readonly string[];
}

/** Reads a live database, and changes nothing in it. `schemas` take the place of those in the settings. */
export async function readModel(
  url: string,
  schemas: readonly string[] = [],
  { settings = {}, previous }: ScaffoldOptions = {},
): Promise<Scaffolded> {
  const { kysely, dialect, engine } = await open(url, { readOnly: true });
  try {
    const { include, exclude = [] } = settings;
    const unused = new Set(include);
    const isWanted: IsWanted = (table, schema) => {
      const matching = include?.filter((pattern) => matches(pattern, table, schema));
      for (const pattern of matching ?? []) unused.delete(pattern);
      return matching?.length !== 0 && !exclude.some((pattern) => matches(pattern, table, schema));
    };
    const chosen = schemas.length > 0 ? schemas : (settings.schemas ?? []);
    const catalog = await engine.readCatalog(askerOf(kysely), chosen, isWanted);
    const misses = [...unused].map((pattern) => `'${pattern}' in ${describePath(["include"])} matches no table.`);
    const kept = previous?.dialect === dialect ? previous : undefined;
    return { ...toModel(catalog, dialect, settings, kept), warnings: [...catalog.warnings, ...misses] };
  } finally {
    await kysely.destroy();
  }
}
