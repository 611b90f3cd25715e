import type { ColumnDefinition, ColumnType } from "../../model.js";
import { EXACT_DIGITS, type Ask, type Catalog, type CatalogTable } from "../catalog.js";
import { quoted } from "../engine.js";

interface ColumnInfo {
  name: string;
  type: string;
  notnull: number;
  dflt_value: unknown;
  pk: number;
  hidden: number;
}

export async function readCatalog(ask: Ask, schemas: readonly string[]): Promise<Catalog> {
  if (schemas.length > 0) throw new Error("A SQLite database has no schemas to choose from.");
  const listed = await ask<{ name: string }>(
    "select name from pragma_table_list where schema = 'main' and type <> 'shadow' and name not glob 'sqlite_*'",
  );
  const tables: CatalogTable[] = [];
  const warnings: string[] = [];
  for (const { name } of listed) {
    try {
      tables.push(await readTable(ask, name));
    } catch (error) {
      // A view may name a table that is gone, or need a function or a module of its own program.
      if (!/no such|unknown/.test((error as Error).message)) throw error;
      warnings.push(`'${name}' is left out, since SQLite cannot read it: ${(error as Error).message}.`);
    }
  }
  for (const table of tables) await readForeignKeys(ask, table, tables);
  return { tables, warnings };
}

async function readTable(ask: Ask, name: string): Promise<CatalogTable> {
  const infos = await ask<ColumnInfo>("select * from pragma_table_xinfo(?) where hidden <> 1", name);
  const key = infos.filter(({ pk }) => pk > 0).sort((a, b) => a.pk - b.pk);
  const columns: ColumnDefinition[] = [];
  for (const info of infos) {
    const isRowId = key.length === 1 && info.pk > 0 && info.type.toUpperCase() === "INTEGER";
    columns.push({
      name: info.name,
      type: await typeOf(ask, quoted(name), quoted(info.name), info.type.toUpperCase()),
      nullable: !info.notnull && info.pk === 0,
      generated: isRowId || info.dflt_value !== null || info.hidden > 1,
    });
  }
  return { name, key: key.map((info) => info.name), columns, foreignKeys: [] };
}

/** Seconds reach this in the year 5138, and milliseconds did in 1973. */
const LEAST_MILLISECONDS = 1e11;

/** SQLite enforces no types. Where the declared one leaves the matter open, a stored value decides. */
async function typeOf(ask: Ask, table: string, column: string, declared: string): Promise<ColumnType> {
  const sample = async (): Promise<unknown> =>
    (await ask<{ value: unknown }>(`select ${column} as value from ${table} where ${column} is not null limit 1`))[0]
      ?.value;
  if (declared.startsWith("BOOL")) return "boolean";
  if (/^(DATE|TIMESTAMP)/.test(declared)) {
    const value = await sample();
    if (typeof value !== "number") return declared === "DATE" ? "date" : "timestamp";
    const [{ most }] = (await ask(`select max(abs(${column})) as most from ${table}`)) as [{ most: number }];
    if (!Number.isInteger(value) && most < 1e7) return "float"; // Julian days
    return most >= LEAST_MILLISECONDS ? "unixMilliseconds" : "unixSeconds";
  }
  if (/BIG ?INT|INT8|INT64|BIGSERIAL/.test(declared)) return "bigint";
  if (/INT(EGER|\d)?\b/.test(declared) && !/POINT/.test(declared)) return "integer";
  if (/REAL|FLOA|DOUB/.test(declared)) return "float";
  if (/^(NUM|DEC|MONEY)/.test(declared))
    return Number(/\d+/.exec(declared)?.[0]) > EXACT_DIGITS ? "decimal" : "numeric";
  if (declared === "JSON") return "json";
  if (/CHAR|CLOB|TEXT/.test(declared)) {
    // No pragma tells a column's collation, but a union takes it from its first select.
    const probe = `select value in ('A', 'a ') as loose from (select ${column} as value from ${table} where false union all select 'a')`;
    return (await ask<{ loose: number }>(probe))[0]!.loose ? "caseless" : "text";
  }
  const value = await sample();
  if (value === undefined)
    return declared === "BLOB" ? "bytes" : /^(UUID|STRING|TIME)/.test(declared) ? "text" : "unknown";
  return typeof value === "number" ? "numeric" : typeof value === "string" ? "text" : "bytes";
}

async function readForeignKeys(ask: Ask, table: CatalogTable, tables: readonly CatalogTable[]): Promise<void> {
  type Link = { id: number; table: string; from: string; to: string | null };
  const links = await ask<Link>("select * from pragma_foreign_key_list(?) order by id, seq", table.name);
  // A key may spell its names in any case, and may name what does not exist.
  const find = <Named extends { name: string }>(among: readonly Named[], name: string | undefined): Named | undefined =>
    among.find((candidate) => candidate.name.toLowerCase() === name?.toLowerCase());
  for (const id of new Set(links.map((link) => link.id))) {
    const own = links.filter((link) => link.id === id);
    const parent = find(tables, own[0]!.table);
    const columns = own.map((link) => find(table.columns, link.from)!.name);
    const parentColumns = own.flatMap(
      (link, index) => (parent && find(parent.columns, link.to ?? parent.key[index])?.name) ?? [],
    );
    if (parent && parentColumns.length === columns.length) table.foreignKeys.push({ columns, parent, parentColumns });
  }
}
