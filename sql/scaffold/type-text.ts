// The TypeScript type of a column's values.
import type { ColumnDefinition, ColumnType } from "../model.js";

const TYPES: Readonly<Record<ColumnType, string>> = {
  integer: "number",
  float: "number",
  real: "number",
  numeric: "number",
  bigint: "bigint",
  decimal: "string",
  boolean: "boolean",
  text: "string",
  char: "string",
  caseless: "string",
  uuid: "string",
  enum: "string",
  other: "string",
  date: "Date",
  timestamp: "Date",
  timestamptz: "Date",
  unixSeconds: "Date",
  unixMilliseconds: "Date",
  json: "unknown",
  array: "unknown[]",
  bytes: "Uint8Array",
  unknown: "unknown",
};

export function typeText({ type, nullable, values, items, tsType }: ColumnDefinition): string {
  const labels = values?.map((value) => JSON.stringify(value)).join(" | ");
  const own = items ? `${labels ? `(${labels})` : TYPES[items]}[]` : labels || TYPES[type];
  const plain = tsType || own;
  return nullable && plain !== "unknown" ? `${plain} | null` : plain;
}
