// From what a driver or the database's JSON gives to the declared type. Nothing is rounded in silence.
import type { Dialect, ScalarType } from "../dialects/dialect.js";
import { DIALECTS } from "../dialects/index.js";
import { significantDigits } from "../dialects/writing.js";
import type { ColumnDefinition } from "../model.js";
import { sql, type Sql } from "../statement/sql.js";
import { itemColumn, scalarTypeOf } from "./storage.js";
import type { Scalar } from "./values.js";

export interface Transfer {
  /** What to select. It is NULL where the scalar is. */
  readonly sql: Sql;
  /** Never given null. */
  decode(value: any): unknown;
}

export class ValueError extends Error {}

const show = (value: unknown): string =>
  typeof value === "string" ? JSON.stringify(value.slice(0, 60)) : String(value);

function misfit(value: unknown, type: string): never {
  throw new ValueError(`holds ${show(value)}, which is not ${type}.`);
}

function imprecise(value: unknown, type: "bigint" | "decimal"): never {
  const digits = typeof value === "number" ? `about ${value}` : value;
  throw new ValueError(
    `holds ${digits}, which has more digits than a number can. Give the column the type "${type}" in the model` +
      (type === "bigint" ? ", or calculate with 'BigInt(…)'." : "."),
  );
}

function toInteger(value: unknown): number {
  const number = typeof value === "number" ? value : toFloat(value);
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : imprecise(value, "bigint");
}

function toFloat(value: unknown): number {
  if (typeof value === "number") return value;
  const number = value === "" || typeof value === "object" ? NaN : Number(value);
  return Number.isNaN(number) && value !== "NaN" ? misfit(value, "a number") : number;
}

function toNumeric(value: unknown): number {
  const number = toFloat(value);
  // A whole number in this range is held as an integer, which the driver has rounded.
  if (typeof value === "number") return Math.abs(value) > 2 ** 63 ? value : toInteger(value);
  const text = String(value);
  return text.length <= 15 || significantDigits(text) === significantDigits(String(number))
    ? number
    : imprecise(value, "decimal");
}

function toBigInt(value: string): bigint {
  return /^-?\d+$/.test(value) ? BigInt(value) : misfit(value, "an integer of 64 bits");
}

function toBoolean(value: unknown): boolean {
  if (typeof value === "boolean") return value;
  return typeof value !== "string" && (Number(value) === 0 || Number(value) === 1)
    ? Number(value) === 1
    : misfit(value, "0 or 1");
}

function fromMilliseconds(value: unknown): Date {
  const date = new Date(Number(value));
  return Number.isNaN(date.getTime()) ? misfit(value, "a time that a Date can hold") : date;
}

const TIMESTAMP = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)(\.\d+)?\s*(Z|[+-]\d\d:\d\d)?)?$/;

/** Reads text as the database's date functions do, so that a row compares as it arrives. */
function fromText(value: unknown, { type }: ColumnDefinition): Date {
  let time = NaN;
  if (typeof value === "string" && type === "date")
    time = value[4] === "-" && value.length >= 10 ? Date.parse(value.slice(0, 10)) : NaN;
  else if (typeof value === "string") {
    const [, day, clock = "00:00", fraction = "0", zone = "Z"] = TIMESTAMP.exec(value) ?? [];
    if (day) time = Date.parse(`${day}T${clock}${zone}`) + Math.min(999, Math.round(Number(fraction) * 1000));
  }
  if (Number.isNaN(time)) {
    misfit(
      value,
      `a date in ISO 8601 text. For Unix times, give the column the type "unixSeconds" or "unixMilliseconds"`,
    );
  }
  return new Date(time);
}

function parseJson(value: string): unknown {
  try {
    return JSON.parse(value);
  } catch {
    return misfit(value, "JSON");
  }
}

/** Any number with fewer digits survives. This is far quicker than the search that tells numbers from strings. */
const MANY_DIGITS = /\d{16}/;
const LONG_NUMBER = /(?:^|[:,[\s])-?\d{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.]*)([eE][+-]?\d+)?/g;

/** A fraction is the nearest float, as it is in any JSON. So is a huge float that was printed with 17 digits. */
function survives(text: string): boolean {
  const [size, digits] = [Math.abs(Number(text)), significantDigits(text)];
  if (size <= Number.MAX_SAFE_INTEGER || digits === significantDigits(String(size))) return true;
  return size >= 1e21 && size < Infinity && digits.length <= 17;
}

function toJson(text: string, column?: ColumnDefinition): unknown {
  const value = parseJson(text);
  if (!MANY_DIGITS.test(text) || !LONG_NUMBER.test(text)) return value;
  for (const [, number, exponent] of text.matchAll(STRING_OR_NUMBER)) {
    // What has an exponent was written as a float.
    if (number === undefined || number.length < 16 || exponent || survives(number)) continue;
    throw new ValueError(
      `holds ${number.slice(0, 60)} in ${column ? `the JSON of the column '${column.name}'` : "JSON"}, which has more digits than a number can. ` +
        `Store it as a string, or give the column the type "text" or "other" in the model, to read its text.`,
    );
  }
  return value;
}

const DECODERS: Readonly<Record<ScalarType, Transfer["decode"]>> = {
  integer: toInteger,
  float: toFloat,
  numeric: toNumeric,
  bigint: toBigInt,
  decimal: String,
  string: (value) => (typeof value === "string" ? value : misfit(value, "text")),
  boolean: toBoolean,
  date: fromMilliseconds,
  json: toJson,
  bytes: (value) => (value instanceof Uint8Array ? value : misfit(value, "binary data")),
  unknown: (value) => value,
  none: (value) => value,
  any: (value) => value,
};

const fromHex = (value: string): Uint8Array => Buffer.from(value, "hex");

const ITEM_TIME = /^(\d{4}-\d\d-\d\d)(?:T([\d:]{8})(?:\.(\d+))?(?:([+-])(\d\d):(\d\d)(?::(\d\d))?)?)?$/;

/** Digits beyond milliseconds are cut off, as a column's are. */
function fromItemTime(text: string): Date {
  const [, day, clock = "00:00:00", fraction = "", sign, ...offset] =
    ITEM_TIME.exec(text) ?? misfit(text, "a time that a Date can hold");
  const seconds = offset.reduce((total, part = "0") => total * 60 + Number(part), 0);
  return new Date(
    Date.parse(`${day}T${clock}.${fraction.padEnd(3, "0").slice(0, 3)}Z`) - (sign === "-" ? -seconds : seconds) * 1000,
  );
}

function arrayDecoder(column: ColumnDefinition): Transfer["decode"] {
  const type = scalarTypeOf(itemColumn(column));
  if (type === "json") return (text) => toJson(text, column);
  const decode =
    type === "date" ? fromItemTime : type === "bytes" ? (text: string) => fromHex(text.slice(2)) : DECODERS[type];
  const decodeItem = (item: any): unknown =>
    item === null ? null : Array.isArray(item) ? item.map(decodeItem) : decode(item);
  return (text) => decodeItem(parseJson(text));
}

function isColumn({ pieces: [piece, ...others] }: Sql): boolean {
  if (typeof piece !== "object" || others.length > 0) return false;
  return piece.kind === "column" || (piece.kind === "output" && isColumn(piece.sql));
}

export function transferOf(value: Scalar, dialect: Dialect, inJson: boolean): Transfer {
  const { type, stored } = value;
  // A calculation is rounded once, here. A column with more digits than a number is not what its model says.
  const decode = stored?.column.items
    ? arrayDecoder(stored.column)
    : type === "numeric" && !isColumn(value.sql)
      ? toFloat
      : type === "json" && stored && isColumn(stored.sql)
        ? (text: string) => toJson(text, stored.column)
        : DECODERS[type];
  const { storage } = DIALECTS[dialect];
  if (storage.selectsStoredDates && stored && type === "date" && !stored.column.type.startsWith("unix")) {
    return { sql: stored.sql, decode: (text) => fromText(text, stored.column) };
  }
  const { template = "$0", spelling } = storage.encoding(type, inJson) ?? {};
  const selected = sql(template, value.sql);
  if (spelling === "quoted") return { sql: selected, decode: (text) => decode(toFloat(text)) };
  return { sql: selected, decode: spelling === "hex" ? fromHex : decode };
}
