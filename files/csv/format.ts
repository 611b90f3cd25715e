import { types } from "node:util";
import { defused } from "./formula.js";

/** Other delimiters are quoted too, for readers that guess the delimiter, and so are spaces that a reader would trim. */
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$/;

/** One row, with its line end. */
export function csvLine(values: readonly unknown[]): string {
  // An empty line would be no row at all.
  return `${values.map(csvCell).join(",") || '""'}\n`;
}

function csvCell(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (typeof value === "number" || typeof value === "bigint" || typeof value === "boolean") return String(value);
  const text = defused(textOf(value));
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function textOf(value: NonNullable<unknown>): string {
  if (typeof value === "string") return value;
  if (typeof value !== "object") throw new TypeError(`A ${typeof value} cannot be written to a cell.`);
  if (types.isDate(value)) {
    if (Number.isNaN(value.getTime())) throw new TypeError("An invalid Date cannot be written to a cell.");
    return value.toISOString();
  }
  if (types.isUint8Array(value)) return Buffer.from(value).toString("base64");
  // A class that says how it is written, such as a URL, a decimal or an XML element.
  const text = !(Symbol.iterator in value) && typeof value.toString === "function" ? String(value) : undefined;
  return text === undefined || text === Object.prototype.toString.call(value) ? JSON.stringify(value, inJson) : text;
}

function inJson(_: string, value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "object" || value === null) return value;
  if (Symbol.iterator in value) return Array.isArray(value) ? value : [...(value as Iterable<unknown>)];
  if (Symbol.asyncIterator in value || value instanceof Promise)
    throw new TypeError("A promise or an asynchronous query cannot be written to a cell. Await its value first.");
  return value;
}
