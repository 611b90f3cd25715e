// From PostgreSQL's types to a model's.
import type { ColumnType } from "../../model.js";
import { EXACT_DIGITS, type Ask, type CatalogColumn } from "../catalog.js";

const TYPES = `
  with recursive needed (id) as (
    select unnest($1::oid[])
    union
    select case t.typtype when 'd' then t.typbasetype else t.typelem end from needed join pg_type t on t.oid = id)
  select t.oid::text as id, t.typname as name, t.typtype as kind, t.typrelid::text as relation,
    case when n.nspname = 'pg_catalog' or ($2 and pg_type_is_visible(t.oid)) then '' else quote_ident(n.nspname) || '.' end
      || case when t.typname in ('numeric', 'varchar', 'timestamp', 'time', 'interval', 'json') then t.typname::text
         else quote_ident(t.typname) end as declared,
    t.typbasetype::text as base, t.typtypmod as modifier, t.typdefault is not null as "hasDefault",
    case when t.typcategory = 'A' and t.typname like '\\_%' then t.typelem::text end as item,
    array(select enumlabel::text from pg_enum where enumtypid = t.oid order by enumsortorder) as labels
  from needed join pg_type t on t.oid = needed.id join pg_namespace n on n.oid = t.typnamespace`;

export interface TypeInfo {
  id: string;
  name: string;
  /** `d` for a domain, `e` for an enum, `c` for a row and `p` for a pseudo-type. */
  kind: string;
  relation: string;
  declared: string;
  base: string;
  modifier: number;
  hasDefault: boolean;
  item: string | null;
  labels: string[];
}

export type Types = ReadonlyMap<string, TypeInfo>;

/** With `onSearchPath`, a type that is on it is named without its schema, as the tables are. */
export async function readTypes(ask: Ask, ids: readonly string[], onSearchPath: boolean): Promise<Types> {
  return new Map((await ask<TypeInfo>(TYPES, [...new Set(ids)], onSearchPath)).map((type) => [type.id, type]));
}

const KNOWN = new Map<string, readonly [ColumnType, ...alternatives: ColumnType[]]>([
  ["int2", ["integer", "bigint"]],
  ["int4", ["integer", "bigint"]],
  ["int8", ["bigint", "integer"]],
  ["numeric", ["decimal", "numeric"]],
  ["float4", ["real"]],
  ["float8", ["float"]],
  ["bool", ["boolean"]],
  ["text", ["text", "json"]],
  ["varchar", ["text", "json"]],
  ["bpchar", ["char"]],
  ["citext", ["caseless"]],
  ["uuid", ["uuid"]],
  ["date", ["date"]],
  ["timestamp", ["timestamp"]],
  ["timestamptz", ["timestamptz"]],
  ["json", ["json"]],
  ["jsonb", ["json"]],
  ["bytea", ["bytes"]],
]);

export type Typing = Omit<CatalogColumn, "name">;

/** `modifier` holds a length or a precision, and `collation` is given if it is not deterministic. */
export function typingOf(types: Types, id: string, modifier = -1, collation?: string | null): Typing {
  const { name, kind, declared, base, item, labels, ...domain } = types.get(id)!;
  if (kind === "d") return typingOf(types, base, domain.modifier, collation);
  if (item) {
    const { type, declared: inner, ...details } = typingOf(types, item, modifier, collation);
    const typing = { declared: `${inner}[]`, alternatives: ["other"] } as const;
    return type === "array" ? { ...typing, type: "other" } : { ...details, ...typing, type: "array", items: type };
  }
  if (kind === "e") return { type: "enum", declared, values: labels, alternatives: ["other"] };
  const limits = modifier < 0 ? {} : limitsOf(name, modifier);
  const [usual, ...others] = KNOWN.get(name) ?? ["other"];
  const alternatives: ColumnType[] = [usual, ...others, "other"];
  if (collation && (usual === "text" || usual === "char"))
    return { type: "caseless", declared, collation, ...limits, alternatives: [] };
  const isShort = usual === "decimal" && (limits.length ?? Infinity) <= EXACT_DIGITS;
  return { type: isShort ? "numeric" : usual, declared, ...limits, alternatives };
}

function limitsOf(type: string, modifier: number): { length?: number; scale?: number } {
  if (type === "varchar" || type === "bpchar") return { length: modifier - 4 };
  if (type === "timestamp" || type === "timestamptz") return modifier < 3 ? { scale: modifier } : {};
  if (type !== "numeric") return {};
  // The scale is 11 bits with a sign. A model has no negative numbers, and the database checks such a column itself.
  const scale = (modifier - 4) & 0x7ff;
  return { length: (modifier - 4) >> 16, ...(scale < 0x400 && { scale }) };
}
