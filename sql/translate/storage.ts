// How each type of column is read, and how it is compared without losing the use of an index.
import type { ColumnDefinition, ColumnType } from "../model.js";
import { allOf, either, parameter, sql, type Sql, type Template } from "../statement/sql.js";
import type { Outside } from "./outside.js";
import { scalar, type Scalar, type ScalarType } from "./values.js";

interface Storage {
  readonly type: ScalarType;
  /** From the column to the SQL form of `type`. */
  readonly read?: Template;
  /** The column in its own type, but equal exactly where the values that are read from it are. */
  readonly key?: Template;
  /** What sorts as the values do. */
  readonly order?: Template;
  /** A date in the form that the database's calendar functions take, in UTC. */
  readonly moment?: Template;
}

const AS_TEXT = { sqlite: "cast($0 as text)", postgres: "$0::text" };
const SQLITE_TIMESTAMP = "strftime('%Y-%m-%d %H:%M:%f', $0)";
const TIMESTAMP: Storage = {
  type: "date",
  read: {
    sqlite: "round(unixepoch($0, 'subsec') * 1000)",
    postgres: "round(date_part('epoch', date_trunc('milliseconds', $0)) * 1000)",
  },
  key: { sqlite: SQLITE_TIMESTAMP, postgres: "date_trunc('milliseconds', $0)" },
  order: { sqlite: SQLITE_TIMESTAMP, postgres: "$0" },
  moment: "$0",
};
const CASE_SENSITIVE = { sqlite: "$0 collate binary", postgres: "$0::text" };

const STORAGE: Readonly<Record<ColumnType, Storage>> = {
  integer: { type: "integer" },
  float: { type: "float" },
  // Widening a 4-byte float directly would turn 0.1 into 0.10000000149.
  real: { type: "float", read: { sqlite: "$0", postgres: "$0::text::float8" }, key: "$0", order: "$0" },
  numeric: { type: "numeric" },
  bigint: { type: "bigint" },
  decimal: { type: "decimal" },
  boolean: { type: "boolean" },
  text: { type: "string" },
  char: { type: "string", read: AS_TEXT, key: "$0", order: "$0" },
  caseless: { type: "string", read: CASE_SENSITIVE, order: "$0" },
  uuid: { type: "string", read: AS_TEXT, key: "$0", order: "$0" },
  enum: { type: "string", read: AS_TEXT, key: "$0" },
  other: { type: "string", read: AS_TEXT },
  date: {
    type: "date",
    read: { sqlite: "unixepoch(substr($0, 1, 10)) * 1000", postgres: "date_part('epoch', $0) * 1000" },
    key: { sqlite: "substr($0, 1, 10)", postgres: "$0" },
    order: "$0",
    moment: { sqlite: "substr($0, 1, 10)", postgres: "$0::timestamp" },
  },
  timestamp: TIMESTAMP,
  timestamptz: { ...TIMESTAMP, moment: { sqlite: "$0", postgres: "$0 at time zone 'UTC'" } },
  unixSeconds: { type: "date", read: "round($0 * 1000.0)", key: "$0", order: "$0" },
  unixMilliseconds: { type: "date" },
  json: { type: "json", read: AS_TEXT },
  array: { type: "json", read: { sqlite: "$0", postgres: "to_json($0)::text" }, key: "$0" },
  bytes: { type: "bytes" },
  unknown: { type: "unknown" },
};

/** The value of a column whose SQL, as the database holds it, is `raw`. */
export function fromStored(raw: Sql, column: ColumnDefinition): Scalar {
  const { type, read } = STORAGE[column.type];
  const value = scalar(type, sql(read ?? "$0", raw), column.nullable ? ["null"] : []);
  return read ? { ...value, stored: { sql: raw, column } } : value;
}

/** One of the other forms of `value`, if it is a column that has it. */
export function storedForm(value: Scalar, form: "key" | "order" | "moment"): Sql | undefined {
  const template = value.stored && STORAGE[value.stored.column.type][form];
  return template ? sql(template, value.stored!.sql) : undefined;
}

export function momentOf(date: Scalar): Sql {
  const fromMilliseconds = {
    sqlite: "strftime('%Y-%m-%d %H:%M:%f', $0 / 1000.0, 'unixepoch')",
    postgres: "timestamp 'epoch' + $0 * interval '1 millisecond'",
  };
  return storedForm(date, "moment") ?? sql(fromMilliseconds, date.sql);
}

/** Whether PostgreSQL can read `text` as a value of the column's own type, which reads back the same. */
export function fitsColumn(text: string, { type, values }: ColumnDefinition): boolean {
  if (type === "uuid") return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(text);
  if (type === "enum") return values?.includes(text) ?? false;
  return type === "char" && !text.endsWith(" ");
}

const DAY = 86_400_000;
const isoText = (time: number): string => new Date(time).toISOString();
const dayText = (time: number): string => isoText(time).slice(0, 10);
const hasFourDigitYear = (date: Date): boolean => date.getUTCFullYear() > 1 && date.getUTCFullYear() < 9999;

/**
 * Compares a date column with an outside date, as a range of the column itself. That uses an index, and is right
 * whatever the column holds beyond what is read: a time after a day, or microseconds.
 */
export function compareStoredDate(value: Scalar, operator: string, date: Outside): Sql | undefined {
  if (!value.stored || !date.ask(hasFourDigitYear)) return undefined;
  const { sql: raw, column } = value.stored;
  const bound = (side: ">=" | "<", later: number): Sql => {
    const given = (form: (time: number) => unknown): Sql => parameter((run) => form(date.read(run).getTime() + later));
    if (column.type === "unixSeconds")
      return sql(
        `$0 ${side} $1`,
        raw,
        sql(
          AS_FLOAT,
          given((time) => time / 1000),
        ),
      );
    if (column.type === "date") {
      const day = given((time) => dayText(Math.ceil(time / DAY) * DAY));
      return sql({ sqlite: `$0 ${side} $1`, postgres: `$0 ${side} $1::date` }, raw, day);
    }
    // SQLite's text may have any format and offset, so it only narrows the search down to days.
    const nearDay = given((time) => dayText(time + (side === "<" ? 2 * DAY : -DAY)));
    return either(
      sql(`$0 ${side} $1 and $2 ${side} $3`, raw, nearDay, value.sql, given(Number)),
      sql(`$0 ${side} $1::${column.type}`, raw, given(isoText)),
    );
  };
  if (operator === "=") return allOf([bound(">=", 0), bound("<", 1)]);
  return bound(operator.startsWith(">") ? ">=" : "<", operator === ">" || operator === "<=" ? 1 : 0);
}

const AS_FLOAT = { sqlite: "$0", postgres: "$0::float8" };
