import type { AsyncQuery, OrderedAsyncQuery } from "../async/query.js";
import type { Query } from "../query.js";
import type { Filter, Operator, PageRequest } from "./request.js";
import { READERS, type Value } from "./values.js";

/** Unlike `===`, this makes dates equal, and a bigint or a decimal's text equal to a number. */
function isEqual(cell: any, value: any): boolean {
  return cell >= value && !(cell > value);
}

const TESTS: Readonly<Record<Operator, (cell: any, value: any) => boolean>> = {
  eq: isEqual,
  ne: (cell, value) => !isEqual(cell, value),
  gt: (cell, value) => cell > value,
  gte: (cell, value) => cell >= value,
  lt: (cell, value) => cell < value,
  lte: (cell, value) => cell <= value,
  contains: (cell, value) => String(cell).includes(value),
  startsWith: (cell, value) => String(cell).startsWith(value),
};

function passes(row: any, { column, operator, value }: Filter): boolean {
  const cell = comparable(row[column], value);
  return cell == null ? operator === "ne" : TESTS[operator](cell, value);
}

/** Rows from JSON or CSV hold dates and numbers as text. To JavaScript such a date is NaN, and an empty cell is 0. */
function comparable(cell: unknown, value: Value): unknown {
  if (typeof cell !== "string" || typeof value === "string") return cell;
  if (value instanceof Date) return READERS.date.read(cell);
  if (typeof value === "boolean") return READERS.boolean.read(cell);
  return cell.trim() === "" ? undefined : cell;
}

/** Reads the source once, since it may be a stream, and holds no row past the end of the page. */
export async function pageInMemory<T>(
  source: Query<T> | AsyncQuery<T>,
  { page, size, sorts, filters }: PageRequest,
): Promise<{ rows: T[]; total: number }> {
  const start = (page - 1) * size;
  let total = 0;
  // The two kinds of query have the same operators.
  const counted = (source as AsyncQuery<any>).where((row) => filters.every((it) => passes(row, it)) && ++total);
  let sorted: OrderedAsyncQuery<T> | undefined;
  for (const { column, descending } of sorts) {
    const key = (row: any): unknown => row[column];
    if (sorted) sorted = descending ? sorted.thenByDescending(key) : sorted.thenBy(key);
    else sorted = descending ? counted.orderByDescending(key) : counted.orderBy(key);
  }
  // With no sort to read them all, `take` would stop the count at the end of the page.
  const shown = sorted?.skip(start).take(size) ?? counted.where((_, index) => index >= start && index < start + size);
  return { rows: await shown.toArray(), total };
}
