// `Number` and `Date` accept far more than a filter should: blanks, hexadecimal, the 30th of February, local times.
import type { FilterType } from "./types.js";

export type Value = string | number | bigint | boolean | Date;

interface Reader {
  /** What an error says that the text must be. */
  readonly wanted: string;
  read(text: string): Value | undefined;
}

const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const INSTANT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[-+ ]\d\d:\d\d)?)?$/;

export const READERS: Readonly<Record<FilterType, Reader>> = {
  // PostgreSQL refuses this one character in text.
  string: { wanted: "text without a null character", read: (text) => (text.includes("\0") ? undefined : text) },
  number: { wanted: "a number", read: (text) => (DECIMAL.test(text) && Number.isFinite(+text) ? +text : undefined) },
  bigint: { wanted: "a whole number that fits 64 bits", read: readBigInt },
  boolean: { wanted: "true or false", read: (text) => (/^(true|false)$/.test(text) ? text === "true" : undefined) },
  date: { wanted: "a date such as 2025-03-01 or 2025-03-01T12:00:00Z", read: readDate },
};

function readBigInt(text: string): bigint | undefined {
  const value = /^-?\d{1,19}$/.test(text) ? BigInt(text) : undefined;
  return value !== undefined && BigInt.asIntN(64, value) === value ? value : undefined;
}

function readDate(text: string): Date | undefined {
  const [, day, time = "00:00", zone = "Z"] = INSTANT.exec(text) ?? [];
  if (!day || day.startsWith("0000") || new Date(day).toJSON()?.slice(0, day.length) !== day) return undefined;
  // In an address, a plus stands for a space.
  const date = new Date(`${day}T${time}${zone.replace(" ", "+")}`);
  return Number.isNaN(date.getTime()) ? undefined : date;
}
