import type { Ask, CatalogColumn, CatalogTable } from "../catalog.js";
import type { Engine } from "../engine.js";
import { readRoutines } from "./routines.js";
import { readTypes, typingOf, type Types } from "./types.js";

/** The triggers of a partitioned table may be those of its partitions, which its keys do cover. */
const TABLES = `
  select c.oid::text as id, c.relname as name, n.nspname as schema, c.relkind in ('v', 'm') as view,
    has_any_column_privilege(c.oid, 'select') as "isReadable",
    c.relkind <> 'p' and exists (select from pg_inherits where inhparent = c.oid) as inherited,
    c.relkind not in ('v', 'm') and exists (select from pg_trigger t where not t.tgisinternal
      and (t.tgrelid = c.oid or c.relkind = 'p' and pg_partition_root(t.tgrelid) = c.oid)) as triggers
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relkind in ('r', 'p', 'v', 'm', 'f') and not c.relispartition and has_schema_privilege(n.oid, 'usage')
    and not exists (select from pg_depend d where d.classid = 'pg_class'::regclass and d.objid = c.oid and d.deptype = 'e')
    and case when cardinality($1::text[]) > 0 then n.nspname = any($1)
      else n.nspname = any(current_schemas(false)) and pg_table_is_visible(c.oid) end`;

/** PostgreSQL drops them from the search path without a word. */
const FORBIDDEN_SCHEMAS = `
  select nspname as name from pg_namespace
  where not has_schema_privilege(oid, 'usage') and case when cardinality($1::text[]) > 0 then nspname = any($1)
    else nspname in (select trim(both ' "' from unnest(string_to_array(current_setting('search_path'), ',')))) end`;

const COLUMNS = `
  select a.attrelid::text as table, a.attname as name, a.attnotnull as required,
    a.atthasdef or a.attidentity <> '' as generated, a.attidentity = 'a' or a.attgenerated <> '' as computed,
    pg_get_expr(d.adbin, d.adrelid) as default, a.atttypid::text as type, a.atttypmod as modifier,
    c.collname as collation,
    (select nspname from pg_namespace where oid = c.collnamespace and not pg_collation_is_visible(c.oid)) as "collationSchema"
  from pg_attribute a left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
    left join pg_collation c on c.oid = a.attcollation and not c.collisdeterministic
  where a.attrelid = any($1::oid[]) and a.attnum > 0 and not a.attisdropped
    and has_column_privilege(a.attrelid, a.attnum, 'select')
  order by a.attrelid, a.attnum`;

const namesIn = (table: string, numbers: string): string => `array(
  select a.attname::text from unnest(${numbers}) with ordinality as k(number, position)
  join pg_attribute a on a.attrelid = ${table} and a.attnum = k.number order by k.position)`;

const FOREIGN_KEYS = `
  select conrelid::text as table, confrelid::text as parent,
    ${namesIn("conrelid", "conkey")} as columns, ${namesIn("confrelid", "confkey")} as "parentColumns"
  from pg_constraint where contype = 'f' and conrelid = any($1::oid[])`;

/** Without those that hold for some rows only, or for an expression. Releases before 15 lack `indnullsnotdistinct`. */
const UNIQUE_KEYS = `
  select indrelid::text as table, indisprimary as primary, to_jsonb(i) ->> 'indnullsnotdistinct' = 'true' as "equalNulls",
    ${namesIn("indrelid", "(indkey::int2[])[0:indnkeyatts - 1]")} as columns
  from pg_index i where indisunique and indisvalid and indpred is null and indexprs is null and indrelid = any($1::oid[])`;

const CASE_COLLATION = `
  select collname as name from pg_collation
  where collname in ('und-x-icu', 'pg_unicode_fast', 'pg_c_utf8', 'C.utf8') and current_setting('server_encoding') = 'UTF8'
  order by array_position(array['und-x-icu', 'pg_unicode_fast', 'pg_c_utf8', 'C.utf8'], collname::text)`;

interface TableInfo {
  id: string;
  name: string;
  schema: string;
  view: boolean;
  isReadable: boolean;
  triggers: boolean;
  inherited: boolean;
}

interface ColumnInfo {
  table: string;
  name: string;
  required: boolean;
  generated: boolean;
  computed: boolean;
  default: string | null;
  type: string;
  modifier: number;
  collation: string | null;
  collationSchema: string | null;
}

interface UniqueInfo {
  table: string;
  primary: boolean;
  equalNulls: boolean | null;
  columns: string[];
}

interface ForeignKeyInfo {
  table: string;
  parent: string;
  columns: string[];
  parentColumns: string[];
}

function toColumn({ name, type, modifier, collation, computed, ...info }: ColumnInfo, types: Types): CatalogColumn {
  return {
    name,
    ...typingOf(types, type, modifier, collation),
    ...(info.collationSchema !== null && { collationSchema: info.collationSchema }),
    nullable: !info.required,
    generated: info.generated || types.get(type)!.hasDefault,
    // A sequence's name says nothing that `generated` does not.
    ...(info.default !== null && !computed && !info.default.startsWith("nextval(") && { default: info.default }),
    computed,
  };
}

function byTable<Info extends { table: string }>(infos: readonly Info[]): (table: string) => readonly Info[] {
  const groups = new Map<string, Info[]>();
  for (const info of infos) groups.set(info.table, [...(groups.get(info.table) ?? []), info]);
  return (table) => groups.get(table) ?? [];
}

/** With no `schemas`, the tables are those on the search path, and the model leaves their schema to it. */
export const readCatalog: Engine["readCatalog"] = async (ask, schemas, isWanted) => {
  const found = await ask<TableInfo>(TABLES, schemas);
  const wanted = found.filter(({ name, schema }) => isWanted(name, schema));
  const readable = wanted.filter(({ isReadable }) => isReadable);
  const tables = await readTables(ask, readable, schemas.length > 0);

  const forbidden = (await ask<{ name: string }>(FORBIDDEN_SCHEMAS, schemas)).map(({ name }) => name);
  const warnings = [
    ...forbidden.map((schema) => `The schema '${schema}' is left out, since this user may not use it.`),
    ...wanted.flatMap((it) => (it.isReadable ? [] : `'${it.name}' is left out, since this user may not read it.`)),
  ];
  const routines = await readRoutines(ask, schemas, tables, warnings);
  const known = new Set([...forbidden, ...[...found, ...routines].map(({ schema }) => schema)]);
  for (const schema of schemas)
    if (!known.has(schema)) warnings.push(`The schema '${schema}' does not exist, or is empty.`);
  const [collation] = await ask<{ name: string }>(CASE_COLLATION);
  return { tables: [...tables.values()], routines, warnings, ...(collation && { caseCollation: collation.name }) };
};

/** By their oids. */
async function readTables(
  ask: Ask,
  listed: readonly TableInfo[],
  qualify: boolean,
): Promise<Map<string, CatalogTable>> {
  const ids = listed.map(({ id }) => id);
  const columns = await ask<ColumnInfo>(COLUMNS, ids);
  const types = await readTypes(
    ask,
    columns.map(({ type }) => type),
    !qualify,
  );
  const [columnsOf, keysOf] = [byTable(columns), byTable(await ask<UniqueInfo>(UNIQUE_KEYS, ids))];
  const has = (table: string, names: readonly string[]): boolean =>
    names.every((name) => columnsOf(table).some((column) => column.name === name));

  const tables = new Map<string, CatalogTable>();
  for (const { id, name, schema, view, triggers, inherited } of listed) {
    const keys = keysOf(id).filter((key) => has(id, key.columns));
    tables.set(id, {
      name,
      ...(qualify && { schema }),
      home: schema,
      view,
      triggers,
      inherited,
      equalNulls: keys.filter(({ equalNulls }) => equalNulls).map((key) => key.columns),
      key: keys.find(({ primary }) => primary)?.columns ?? [],
      unique: keys.filter(({ primary }) => !primary).map((key) => key.columns),
      columns: columnsOf(id).map((info) => toColumn(info, types)),
      foreignKeys: [],
    });
  }
  for (const { table, parent, columns: own, parentColumns } of await ask<ForeignKeyInfo>(FOREIGN_KEYS, ids)) {
    if (has(table, own) && has(parent, parentColumns))
      tables.get(table)!.foreignKeys.push({ columns: own, parent: tables.get(parent)!, parentColumns });
  }
  return tables;
}
