// How each type of column is read, and how it is compared without losing the use of an index.
import { UNKNOWN_COLLATION, type ColumnForms, type ScalarType, type SqlDialect } from "../dialects/dialect.js";
import { DIALECTS } from "../dialects/index.js";
import type { ColumnDefinition, ColumnType } from "../model.js";
import { Select } from "../statement/select.js";
import { allOf, native, NULL, ONE, parameter, sql, subquery, type Sql } from "../statement/sql.js";
import type { Outside } from "./outside.js";
import { scalar, type Scalar } from "./values.js";

const SCALAR_TYPES: Readonly<Record<ColumnType, ScalarType>> = {
  integer: "integer",
  float: "float",
  real: "float",
  numeric: "numeric",
  bigint: "bigint",
  decimal: "decimal",
  boolean: "boolean",
  text: "string",
  char: "string",
  caseless: "string",
  uuid: "string",
  enum: "string",
  other: "string",
  date: "date",
  timestamp: "date",
  timestamptz: "date",
  unixSeconds: "date",
  unixMilliseconds: "date",
  json: "json",
  array: "json",
  bytes: "bytes",
  unknown: "unknown",
};

function formOf(raw: Sql, column: ColumnDefinition, form: keyof ColumnForms): Sql | undefined {
  const templateIn = ({ storage }: SqlDialect): string | undefined => {
    const template = storage.columns[column.type]?.[form];
    return typeof template === "function" ? template(column) : template;
  };
  return Object.values(DIALECTS).some(templateIn) ? sql((dialect) => templateIn(dialect) ?? "$0", raw) : undefined;
}

/** The value of a column whose SQL, as the database holds it, is `raw`. */
export function fromStored(raw: Sql, column: ColumnDefinition): Scalar {
  const read = column.items ? sql(({ storage }) => storage.arrayText(column), raw) : formOf(raw, column, "read");
  const value = scalar(
    SCALAR_TYPES[column.type],
    read ?? raw,
    column.nullable || column.mayHoldNull || column.type === "json" ? ["null"] : [],
  );
  return read ? { ...value, stored: { sql: raw, column } } : value;
}

/** One of the other forms of `value`, if it is a column that has it. */
export function storedForm(value: Scalar, form: "key" | "order" | "moment"): Sql | undefined {
  return value.stored && formOf(value.stored.sql, value.stored.column, form);
}

/** The column, where `value` is text whose collation the model does not know. That decides its order, but not its equality. */
export function collated({ stored }: Scalar): Sql | undefined {
  return stored?.column.collation === UNKNOWN_COLLATION ? stored.sql : undefined;
}

/** What the items of an array column are, each as a column. */
export function itemColumn({ name, items }: ColumnDefinition): ColumnDefinition {
  return { name, type: SCALAR_TYPES[items!] === "string" ? "text" : items!, nullable: true };
}

export const scalarTypeOf = ({ type }: ColumnDefinition): ScalarType => SCALAR_TYPES[type];

export function momentOf(date: Scalar): Sql {
  return storedForm(date, "moment") ?? native("moment", date.sql);
}

/** Whether the database can read `text` as a value of the column's own type, which reads back the same. */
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
    return sql(
      ({ storage }) => storage.dateBound(column, side),
      raw,
      value.sql,
      given(Number),
      given((time) => time / 1000),
      given(isoText),
      given((time) => dayText(Math.ceil(time / DAY) * DAY)),
      given((time) => dayText(time + (side === "<" ? 2 * DAY : -DAY))),
      firstDateChecked(raw),
    );
  };
  if (operator === "=") return allOf([bound(">=", 0), bound("<", 1)]);
  return bound(operator.startsWith(">") ? ">=" : "<", operator === ">" || operator === "<=" ? 1 : 0);
}

/** One value is enough to show what a column holds, and to look at them all would make every query read the table. */
function firstDateChecked({ pieces: [piece] }: Sql): Sql {
  if (typeof piece !== "object" || piece.kind !== "column" || piece.source.body.kind !== "table") return NULL;
  const select = new Select();
  const column = select.from(piece.source.body).column(piece.name);
  select.where.push(sql(({ storage }) => storage.anyDate, column));
  select.limit = ONE;
  return subquery(
    select,
    sql(({ storage }) => storage.checkedDate, column),
  );
}
