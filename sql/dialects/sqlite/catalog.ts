import type { ColumnType } from "../../model.js";
import { EXACT_DIGITS, type Ask, type CatalogColumn, type CatalogTable } from "../catalog.js";
import type { DriverError, Engine } from "../engine.js";
import { quoted } from "../names.js";
import { formatOf, LEAST_MILLISECONDS, sampleOf } from "./dates.js";

interface TableInfo {
  name: string;
  type: string;
  triggers: number;
}

interface ColumnInfo {
  name: string;
  type: string;
  notnull: number;
  dflt_value: string | null;
  pk: number;
  hidden: number;
}

const TABLES = `
  select t.name, t.type,
    exists (select 1 from sqlite_schema s where s.type = 'trigger' and s.tbl_name = t.name collate nocase) as triggers
  from pragma_table_list t where t.schema = 'main' and t.type <> 'shadow' and t.name not glob 'sqlite_*'`;

/** Finds a table among those whose deletes cascade to it. */
const SELF_CASCADE = `
  with recursive above (name) as (
    select k."table" from pragma_foreign_key_list(?) k where k.on_delete = 'CASCADE'
    union select k."table" from above, pragma_foreign_key_list(above.name) k where k.on_delete = 'CASCADE')
  select 1 from above where name = ? collate nocase`;

export const readCatalog: Engine["readCatalog"] = async (ask, schemas, isWanted) => {
  if (schemas.length > 0) throw new Error("A SQLite database has no schemas to choose from.");
  const tables: CatalogTable[] = [];
  const warnings: string[] = [];
  for (const info of await ask<TableInfo>(TABLES)) {
    try {
      if (isWanted(info.name)) tables.push(await readTable(ask, info));
    } catch (error) {
      // A view may name a table that is gone, fail on a row, or need a function or a module of its own program.
      const { code = "", message } = error as DriverError;
      if (!/^SQLITE_(ERROR|MISMATCH|TOOBIG)/.test(code)) throw error;
      warnings.push(`'${info.name}' is left out, since SQLite cannot read it: ${message}.`);
    }
  }
  for (const table of tables) await readForeignKeys(ask, table, tables);
  return { tables, routines: [], warnings };
};

/** SQLite enforces no types, so a column can be read as any that it has a form for. */
const ALTERNATIVES: readonly ColumnType[] = [
  "integer",
  "float",
  "numeric",
  "bigint",
  "decimal",
  "boolean",
  "text",
  "caseless",
  "uuid",
  "date",
  "timestamp",
  "unixSeconds",
  "unixMilliseconds",
  "json",
  "bytes",
  "unknown",
];

async function readTable(ask: Ask, { name, type, triggers }: TableInfo): Promise<CatalogTable> {
  await ask(`select * from ${quoted(name)} limit 0`);
  const infos = await ask<ColumnInfo>("select * from pragma_table_xinfo(?) where hidden <> 1", name);
  const key = infos.filter(({ pk }) => pk > 0).sort((a, b) => a.pk - b.pk);
  const indexes = await readUniqueIndexes(ask, name);
  const hasKeyIndex = indexes.some(({ origin }) => origin === "pk");
  const columns: CatalogColumn[] = [];
  for (const info of infos) {
    const isRowId = info.pk > 0 && !hasKeyIndex;
    const fallback = /^null$/i.test(info.dflt_value ?? "null") ? undefined : info.dflt_value!;
    columns.push({
      name: info.name,
      ...(await typeOf(ask, quoted(name), quoted(info.name), info.type.toUpperCase(), fallback)),
      declared: info.type.toLowerCase(),
      nullable: !info.notnull && info.pk === 0,
      mayHoldNull: !info.notnull && info.pk > 0 && !isRowId,
      generated: isRowId || info.dflt_value !== null || info.hidden > 1,
      ...(fallback !== undefined && { default: fallback }),
      computed: info.hidden > 1,
      alternatives: ALTERNATIVES,
    });
  }
  return {
    name,
    view: type === "view",
    triggers: triggers > 0,
    cascadesToItself: (await ask(SELF_CASCADE, name, name)).length > 0,
    key: key.map((info) => info.name),
    unique: indexes.filter(({ origin }) => origin !== "pk").map((index) => index.columns),
    columns,
    foreignKeys: [],
  };
}

/** Without those that hold for some rows only, or for an expression. */
async function readUniqueIndexes(ask: Ask, table: string): Promise<{ origin: string; columns: string[] }[]> {
  const indexes = [];
  type Index = { name: string; origin: string };
  for (const { name, origin } of await ask<Index>(
    'select * from pragma_index_list(?) where "unique" and not partial',
    table,
  )) {
    const parts = await ask<{ name: string | null }>("select name from pragma_index_info(?) order by seqno", name);
    if (parts.every((part) => part.name !== null)) indexes.push({ origin, columns: parts.map((part) => part.name!) });
  }
  return indexes;
}

type Typing = Pick<CatalogColumn, "type" | "collation" | "format" | "isGuess">;

/** Where the declared type leaves the matter open, a stored value decides. */
async function typeOf(ask: Ask, table: string, column: string, declared: string, fallback?: string): Promise<Typing> {
  if (declared.startsWith("BOOL")) return { type: "boolean" };
  if (/^(DATE|TIMESTAMP)/.test(declared)) {
    const value = await sampleOf(ask, table, column, fallback);
    const [{ most }] = (await ask(
      typeof value === "number"
        ? `select max(abs(${column})) as most from ${table}`
        : `select (select 1 from ${table} where ${column} is not null) as most`,
    )) as [{ most: number | null }];
    const isGuess = most === null;
    // A column of this type turns digits into a number, and `strftime('%s')` gives digits.
    const number = typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value;
    if (typeof number !== "number") {
      const format = isGuess ? undefined : await sortableFormat(ask, table, column, value);
      return { type: declared === "DATE" ? "date" : "timestamp", isGuess, ...(format && { format }) };
    }
    if (!Number.isInteger(number) && (most ?? number) < 1e7) return { type: "float", isGuess }; // Julian days
    return { type: (most ?? number) >= LEAST_MILLISECONDS ? "unixMilliseconds" : "unixSeconds", isGuess };
  }
  if (/BIG ?INT|INT8|INT64|BIGSERIAL/.test(declared)) return { type: "bigint" };
  if (/INT(EGER|\d)?\b/.test(declared) && !/POINT/.test(declared)) return { type: "integer" };
  if (/REAL|FLOA|DOUB/.test(declared)) return { type: "float" };
  if (/^(NUM|DEC|MONEY)/.test(declared))
    return { type: Number(/\d+/.exec(declared)?.[0]) > EXACT_DIGITS ? "decimal" : "numeric" };
  if (declared === "JSON") return { type: "json" };
  if (/CHAR|CLOB|TEXT/.test(declared)) return textTypeOf(ask, table, column);
  const value = await sampleOf(ask, table, column);
  if (typeof value === "string") return textTypeOf(ask, table, column);
  if (value !== undefined) return { type: typeof value === "number" ? "numeric" : "bytes" };
  if (/^(UUID|STRING|TIME)/.test(declared)) return { ...(await textTypeOf(ask, table, column)), isGuess: true };
  return { type: declared === "BLOB" ? "bytes" : "unknown", isGuess: true };
}

/** No pragma tells a column's collation, but a union takes it from its first select. */
async function textTypeOf(ask: Ask, table: string, column: string): Promise<Typing> {
  const probe = `select case value when 'A' then 'nocase' when 'a ' then 'rtrim' end as name
    from (select ${column} as value from ${table} where false union all select 'a')`;
  const collation = (await ask<{ name: string | null }>(probe))[0]!.name;
  return collation ? { type: "caseless", collation } : { type: "text" };
}

/** The format of a column whose values all have it, and so sort as their text does, also when a write adds digits. */
async function sortableFormat(ask: Ask, table: string, column: string, sample: unknown): Promise<string | undefined> {
  const format = formatOf(sample);
  if (!format || !/^[^+Z]*$|\.\d{3,}Z$/.test(format)) return undefined;
  const others = await ask(`select 1 from ${table} where ${column} not glob ? limit 1`, format.replace(/\d/g, "[0-9]"));
  return others.length === 0 ? format : undefined;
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
