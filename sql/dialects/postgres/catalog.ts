import type { ColumnDefinition, ColumnType } from "../../model.js";
import { EXACT_DIGITS, type Ask, type Catalog, type CatalogTable } from "../catalog.js";

const TABLES = `
  select c.oid::text as id, c.relname as name, n.nspname as schema
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relkind in ('r', 'p', 'v', 'm', 'f') and not c.relispartition
    and has_any_column_privilege(c.oid, 'select')
    and not exists (select from pg_depend d where d.classid = 'pg_class'::regclass and d.objid = c.oid and d.deptype = 'e')
    and case when cardinality($1::text[]) > 0 then n.nspname = any($1)
      else n.nspname = any(current_schemas(false)) and pg_table_is_visible(c.oid) end`;

/** A domain is followed down to the type that it is made of. */
const COLUMNS = `
  with recursive typed as (
    select a.attrelid, a.attnum, a.attname, a.attnotnull as required,
      a.atthasdef or a.attidentity <> '' as generated, a.atttypid as type, a.atttypmod as modifier
    from pg_attribute a
    where a.attrelid = any($1::oid[]) and a.attnum > 0 and not a.attisdropped
      and has_column_privilege(a.attrelid, a.attnum, 'select')
    union all
    select c.attrelid, c.attnum, c.attname, c.required, c.generated, t.typbasetype, t.typtypmod
    from typed c join pg_type t on t.oid = c.type and t.typtype = 'd')
  select c.attrelid::text as table, c.attname as name, c.required, c.generated, t.typname as type, c.modifier,
    case when t.typtype = 'e' then
      array(select enumlabel::text from pg_enum where enumtypid = t.oid order by enumsortorder) end as labels
  from typed c join pg_type t on t.oid = c.type and t.typtype <> 'd'
  order by c.attrelid, c.attnum`;

const namesIn = (table: string, numbers: string): string => `array(
  select a.attname::text from unnest(${numbers}) with ordinality as k(number, position)
  join pg_attribute a on a.attrelid = ${table} and a.attnum = k.number order by k.position)`;

const KEYS = `
  select conrelid::text as table, contype = 'p' as primary, confrelid::text as parent,
    ${namesIn("conrelid", "conkey")} as columns, ${namesIn("confrelid", "confkey")} as "parentColumns"
  from pg_constraint where contype in ('p', 'f') and conrelid = any($1::oid[])`;

const CASE_COLLATION = `
  select collname as name from pg_collation
  where collname in ('und-x-icu', 'pg_unicode_fast', 'pg_c_utf8', 'C.utf8') and current_setting('server_encoding') = 'UTF8'
  order by array_position(array['und-x-icu', 'pg_unicode_fast', 'pg_c_utf8', 'C.utf8'], collname::text)`;

interface ColumnInfo {
  table: string;
  name: string;
  required: boolean;
  generated: boolean;
  type: string;
  modifier: number;
  labels: string[] | null;
}

interface KeyInfo {
  table: string;
  primary: boolean;
  parent: string;
  columns: string[];
  parentColumns: string[];
}

const TYPES = new Map<string, ColumnType>([
  ["int2", "integer"],
  ["int4", "integer"],
  ["int8", "bigint"],
  ["float4", "real"],
  ["float8", "float"],
  ["bool", "boolean"],
  ["text", "text"],
  ["varchar", "text"],
  ["bpchar", "char"],
  ["citext", "caseless"],
  ["uuid", "uuid"],
  ["date", "date"],
  ["timestamp", "timestamp"],
  ["timestamptz", "timestamptz"],
  ["json", "json"],
  ["jsonb", "json"],
  ["bytea", "bytes"],
]);

/** The arrays whose items JSON holds exactly. Others are read as text. */
const ARRAYS = new Map<string, ColumnDefinition["items"]>([
  ["_text", "text"],
  ["_varchar", "text"],
  ["_uuid", "text"],
  ["_int2", "integer"],
  ["_int4", "integer"],
  ["_bool", "boolean"],
]);

function toColumn({ name, type, modifier, required, generated, labels }: ColumnInfo): ColumnDefinition {
  const items = ARRAYS.get(type);
  if (items) return { name, type: "array", items, nullable: !required, generated };
  const isShort = modifier >= 4 && (modifier - 4) >> 16 <= EXACT_DIGITS;
  const known = type === "numeric" ? (isShort ? "numeric" : "decimal") : TYPES.get(type);
  return {
    name,
    type: labels ? "enum" : (known ?? "other"),
    nullable: !required,
    generated,
    ...(labels && { values: labels }),
  };
}

/** With no `schemas`, the tables are those on the search path, and the model leaves their schema to it. */
export async function readCatalog(ask: Ask, schemas: readonly string[]): Promise<Catalog> {
  const listed = await ask<{ id: string; name: string; schema: string }>(TABLES, schemas);
  const ids = listed.map(({ id }) => id);
  const [columns, keys] = [await ask<ColumnInfo>(COLUMNS, ids), await ask<KeyInfo>(KEYS, ids)];
  const has = (table: string, names: readonly string[]): boolean =>
    names.every((name) => columns.some((column) => column.table === table && column.name === name));

  const tables = new Map<string, CatalogTable>();
  for (const { id, name, schema } of listed) {
    const key = keys.find((candidate) => candidate.table === id && candidate.primary && has(id, candidate.columns));
    const own = columns.filter(({ table }) => table === id).map(toColumn);
    tables.set(id, {
      name,
      ...(schemas.length > 0 && { schema }),
      key: key?.columns ?? [],
      columns: own,
      foreignKeys: [],
    });
  }
  for (const key of keys) {
    if (key.primary || !has(key.table, key.columns) || !has(key.parent, key.parentColumns)) continue;
    const { columns: own, parentColumns } = key;
    tables.get(key.table)!.foreignKeys.push({ columns: own, parent: tables.get(key.parent)!, parentColumns });
  }
  const empty = schemas.filter((schema) => !listed.some((table) => table.schema === schema));
  const [collation] = await ask<{ name: string }>(CASE_COLLATION);
  return {
    tables: [...tables.values()],
    warnings: empty.map((schema) => `The schema '${schema}' does not exist, or has no table that this user may read.`),
    ...(collation && { caseCollation: collation.name }),
  };
}
