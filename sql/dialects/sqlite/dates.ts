// SQLite has no type for dates, so a column's values say how it keeps them.
import type { Ask } from "../catalog.js";

/** Seconds reach this in the year 5138, and milliseconds did in 1973. */
export const LEAST_MILLISECONDS = 1e11;

/** A stored value, or else what its default would store. */
export async function sampleOf(ask: Ask, table: string, column: string, fallback?: string): Promise<unknown> {
  const first = async (sql: string): Promise<unknown> => (await ask<{ value: unknown }>(sql))[0]?.value ?? undefined;
  const stored = await first(`select ${column} as value from ${table} where ${column} is not null limit 1`);
  const isOfNow = fallback !== undefined && /^(current_|(date|datetime|strftime|unixepoch|cast)\s*\()/i.test(fallback);
  return stored ?? (isOfNow ? first(`select ${fallback} as value`).catch(() => undefined) : undefined);
}

const DATE_TEXT = /^\d{4}-\d\d-\d\d(?:([T ])\d\d:\d\d(:\d\d)?(\.\d+)?(\s*(?:Z|[+-]\d\d:\d\d))?)?$/;

/** How the start of 2000 would be spelt by whoever spelt `sample`. */
export function formatOf(sample: unknown): string | undefined {
  const match = typeof sample === "string" ? DATE_TEXT.exec(sample) : null;
  if (!match) return undefined;
  const [, separator, seconds = "", fraction = "", zone = ""] = match;
  const clock = `${separator}00:00${seconds}${fraction}${zone.replace("-", "+")}`.replace(/\d/g, "0");
  return `2000-01-01${separator ? clock : ""}`;
}

/** Spells dates in a format, with more digits than it has only where the date needs them. */
export function spellerOf(format: string): (date: Date) => string {
  const [, separator, seconds, fraction = "", zone = ""] = DATE_TEXT.exec(format) ?? [];
  return (date) => {
    const iso = date.toISOString();
    const digits = iso.slice(19, 23).replace(/\.?0+$/, "");
    const exact = fraction ? (digits || ".").padEnd(fraction.length, "0") : digits && digits.padEnd(4, "0");
    const rest = seconds || exact || iso.slice(17, 19) !== "00" ? iso.slice(16, 19) + exact : "";
    const clock = iso.slice(11, 16) + rest;
    return !separator && clock === "00:00" ? iso.slice(0, 10) : iso.slice(0, 10) + (separator ?? " ") + clock + zone;
  };
}
