// Whether a column can hold a value, so that it reads back equal.
import { DAY, type Writing } from "../dialects/writing.js";
import type { ColumnDefinition, ColumnType } from "../model.js";
import { isPlain } from "./values.js";

type Check = (value: any, column: ColumnDefinition) => string | undefined;

export function kindOf(value: unknown): string {
  if (value == null || Number.isNaN(value) || value === Infinity || value === -Infinity) return String(value);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "an invalid date" : "a date";
  if (Array.isArray(value)) return "an array";
  if (typeof value !== "object") return `a ${typeof value}`;
  return isPlain(value) ? "an object" : `an instance of ${value.constructor?.name || "a class"}`;
}

const needs = (wanted: string, value: unknown): string => `needs ${wanted}, but got ${kindOf(value)}`;

const integer: Check = (value) => {
  if (Number.isSafeInteger(value)) return undefined;
  if (!Number.isFinite(value)) return needs("an integer", value);
  return `needs an integer, but got ${Number.isInteger(value) ? "a number too large to be exact" : "a fraction"}`;
};
const float: Check = (value) =>
  typeof value === "number" && !Number.isNaN(value) ? undefined : needs("a number", value);

const text: Check = (value) => {
  if (typeof value !== "string") return needs("a string", value);
  return /\p{Surrogate}/u.test(value) ? "cannot hold half of a surrogate pair" : undefined;
};

const date: Check = (value) =>
  value instanceof Date && !Number.isNaN(value.getTime()) ? undefined : needs("a Date", value);
const bytes: Check = (value) => (value instanceof Uint8Array ? undefined : needs("a Uint8Array", value));

/** The first part that JSON would drop or change. A property that is `undefined` counts as left out. */
function notJson(value: unknown, path: unknown[]): string | undefined {
  if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value))
    return undefined;
  if (typeof value !== "object" || !(Array.isArray(value) || isPlain(value))) return kindOf(value);
  if (path.includes(value)) return "itself";
  path.push(value);
  for (const inner of Array.isArray(value) ? value : Object.values(value).filter((it) => it !== undefined)) {
    const found = notJson(inner, path);
    if (found) return found;
  }
  return void path.pop();
}

const array: Check = (value, column) => {
  if (!Array.isArray(value)) return needs("an array", value);
  const isNested = column.items !== "json" && value.length > 0 && value.every(Array.isArray);
  for (const item of value) {
    const fault = item === null ? undefined : (isNested ? array : CHECKS[column.items ?? "json"])(item, column);
    if (fault) return isNested ? fault : `has an item that ${fault}`;
  }
  return undefined;
};

const CHECKS: Readonly<Record<ColumnType, Check>> = {
  integer,
  float,
  real: float,
  numeric: (value, column) =>
    Number.isFinite(value) && !Number.isInteger(value)
      ? undefined
      : Number.isInteger(value)
        ? integer(value, column)
        : needs("a number", value),
  // A key that has been through JSON is a number.
  bigint: (value) =>
    typeof value !== "bigint"
      ? Number.isSafeInteger(value)
        ? undefined
        : needs("a bigint", value)
      : BigInt.asIntN(64, value) === value
        ? undefined
        : "can hold only integers of 64 bits",
  decimal: (value) =>
    Number.isFinite(value) || (typeof value === "string" && /^[+-]?(\d+\.?\d*|\.\d+)$/.test(value))
      ? undefined
      : typeof value === "string"
        ? "needs the digits of a number"
        : needs("a string of digits", value),
  boolean: (value) => (typeof value === "boolean" ? undefined : needs("a boolean", value)),
  text,
  char: text,
  caseless: text,
  other: text,
  uuid: (value, column) =>
    text(value, column) ?? (/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value) ? undefined : "needs a UUID"),
  enum: (value, column) =>
    text(value, column) ??
    (column.values?.includes(value) === false
      ? `needs one of ${column.values.map((it) => `"${it}"`).join(", ")}`
      : undefined),
  date: (value, column) =>
    date(value, column) ??
    (value.getTime() % DAY === 0
      ? undefined
      : `holds a day, so it needs a Date at midnight UTC, as 'new Date("2025-03-04")' is`),
  timestamp: date,
  timestamptz: date,
  unixSeconds: date,
  unixMilliseconds: date,
  json: (value) => {
    const found = notJson(value, []);
    return found && `needs JSON, which cannot hold ${found}`;
  },
  array,
  bytes,
  unknown: (value, column) =>
    typeof value === "string"
      ? text(value, column)
      : typeof value === "bigint"
        ? integer(Number(value), column)
        : float(value, column) && bytes(value, column) && needs("a number, a string or a Uint8Array", value),
};

/** The message for a value that a column cannot hold. A JSON column that cannot be NULL holds `null` as JSON. */
export function refusalOf(value: unknown, column: ColumnDefinition, writing: Writing): string | undefined {
  const fault =
    value === null
      ? column.nullable || column.type === "json"
        ? undefined
        : "cannot be null"
      : (CHECKS[column.type](value, column) ?? writing.refusal(value, column));
  return fault && `It ${fault}.`;
}
