import type { ColumnDefinition, ColumnType } from "../../model.js";
import { UNKNOWN_COLLATION, type ColumnForms, type ScalarType, type Storage } from "../dialect.js";
import { quoted } from "../names.js";

const TYPES: Readonly<Partial<Record<ScalarType, string>>> = {
  integer: "bigint",
  float: "float8",
  numeric: "numeric",
  bigint: "bigint",
  decimal: "numeric",
  string: "text",
  boolean: "boolean",
  date: "float8",
  bytes: "bytea",
  json: "text",
  unknown: "text",
};

const ITEM_TYPES: Readonly<Partial<Record<ColumnType, string>>> = {
  integer: "bigint",
  float: "float8",
  real: "float4",
  numeric: "numeric",
  bigint: "bigint",
  decimal: "numeric",
  boolean: "boolean",
  date: "date",
  timestamp: "timestamp",
  timestamptz: "timestamptz",
  bytes: "bytea",
};
/** JSON would round, pad or take apart these. */
const ITEMS_AS_TEXT: readonly ColumnType[] = ["bigint", "decimal", "char", "other"];

const AS_TEXT = "$0::text";
const TIMESTAMP: ColumnForms = {
  read: "round(date_part('epoch', date_trunc('milliseconds', $0)) * 1000)",
  key: "date_trunc('milliseconds', $0)",
  order: "$0",
  moment: "$0",
};

/** The cast of an `inet` adds a netmask that its output does not have. A model of format 1 does not say which is one. */
function otherText({ declared }: ColumnDefinition): string {
  if (declared !== undefined) return declared === "inet" ? "abbrev($0)" : AS_TEXT;
  // `coalesce` gives a domain's own base type.
  return "case when pg_typeof(coalesce($0, null)) = 'inet'::regtype then abbrev($0::text::inet) else $0::text end";
}

/** The driver would write a date in local time. */
const inUtc = (value: unknown): unknown => (value instanceof Date ? value.toISOString() : value);

export const storage: Storage = {
  columns: {
    // Widening a 4-byte float directly would turn 0.1 into 0.10000000149.
    real: { read: "$0::text::float8", key: "$0", order: "$0" },
    char: { read: AS_TEXT, key: "$0", order: "$0" },
    // A database's own collation always minds case.
    caseless: { read: '$0::text collate "default"', order: "$0" },
    uuid: { read: AS_TEXT, key: "$0", order: "$0" },
    enum: { read: AS_TEXT, key: "$0" },
    other: { read: otherText },
    date: { read: "date_part('epoch', $0) * 1000", key: "$0", order: "$0", moment: "$0::timestamp" },
    timestamp: TIMESTAMP,
    timestamptz: { ...TIMESTAMP, moment: "$0 at time zone 'UTC'" },
    unixSeconds: { read: "round($0 * 1000.0)", key: "$0", order: "$0" },
    json: { read: "nullif($0::text, 'null')" },
    array: { key: "$0" },
  },
  selectsStoredDates: false,

  assume: (column) => (column.type === "text" ? { ...column, type: "caseless", collation: UNKNOWN_COLLATION } : column),
  asKey({ collation, collationSchema, declared }, areStored) {
    if (collation === undefined) return declared === undefined && areStored ? undefined : `::${declared ?? "citext"}`;
    if (collation === UNKNOWN_COLLATION) return undefined;
    return ` collate ${collationSchema === undefined ? "" : `${quoted(collationSchema)}.`}${quoted(collation)}`;
  },
  arrayText: ({ items, declared }) =>
    ITEMS_AS_TEXT.includes(items!) && declared !== "inet[]" ? "to_json($0::text[])::text" : "to_json($0)::text",
  timeOrder: ({ scale = 6 }) => (scale > 3 ? "finer" : "exactly"),
  // With both ends given, the planner takes the range to be narrow.
  nearTime: (descending) =>
    descending
      ? "$0 >= coalesce(date_trunc('milliseconds', $1), '-infinity') and $0 <= 'infinity'"
      : "$0 <= coalesce($1 + interval '1 millisecond', 'infinity') and $0 >= '-infinity'",

  encoding(type, inJson) {
    // As text, since a driver's own setting may round these.
    if (type === "bigint" || type === "decimal" || type === "numeric") return { template: "cast($0 as text)" };
    return inJson && type === "bytes" ? { template: "encode($0, 'hex')", spelling: "hex" } : undefined;
  },

  dateBound({ type }, side) {
    if (type === "unixMilliseconds") return `$0 ${side} $2::bigint`;
    if (type === "unixSeconds") return `$0 ${side} $3::float8`;
    return type === "date" ? `$0 ${side} $5::date` : `$0 ${side} $4::${type}`;
  },

  anyDate: "true",
  checkedDate: "null",
  boolean: (value) => value,
  collection: (value) =>
    Array.isArray(value) || value instanceof Set ? Array.from(value, inUtc) : JSON.stringify(value),
  raw: inUtc,
  infinityInJson: (value) => `"${value}"`,
  parameter: (type) => `$0::${TYPES[type]}`,
  listField: (type, index) =>
    type === "bytes" ? `decode(($0 ->> ${index}), 'hex')` : `($0 ->> ${index})::${TYPES[type]}`,
  listItem: (type) => (type === "json" ? "$0" : `($0 #>> '{}')::${ITEM_TYPES[type] ?? "text"}`),
  inList: (type, isNative) => (isNative ? "$3 = any($2)" : `$0 = any($2::${TYPES[type]}[])`),
};
