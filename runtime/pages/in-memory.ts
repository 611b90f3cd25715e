import type { AsyncQuery, OrderedAsyncQuery } from "../async/query.js";
import type { Query } from "../query.js";
import type { Filter, Operator, PageRequest } from "./request.js";
import type { PageOptions } from "./types.js";
import { READERS } from "./values.js";

type Types = NonNullable<PageOptions["filter"]>;

/** Unlike `===`, this makes dates equal, and a bigint equal to a number. */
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

function passes(cell: unknown, { operator, value }: Filter): boolean {
  return cell == null ? operator === "ne" : TESTS[operator](cell, value);
}

/** Rows from JSON or CSV hold dates and numbers as text, which would sort as text, or match nothing. */
function cellOf(row: any, column: string, types: Types): unknown {
  const [cell, type] = [row[column], Object.hasOwn(types, column) ? types[column] : undefined];
  if (typeof cell !== "string" || !type || type === "string") return cell;
  const text = cell.trim();
  if (text === "") return undefined;
  const value = READERS[type].read(type === "boolean" ? text.toLowerCase() : text);
  if (value !== undefined) return value;
  throw new TypeError(
    `'toPage' needs the column '${column}' to hold ${READERS[type].wanted}, but got ${JSON.stringify(cell.slice(0, 60))}.`,
  );
}

/** Reads the source once, since it may be a stream, and holds no row past the end of the page. */
export async function pageInMemory<T>(
  source: Query<T> | AsyncQuery<T>,
  { page, size, sorts, filters }: PageRequest,
  types: Types = {},
): Promise<{ rows: T[]; total: number }> {
  const start = (page - 1) * size;
  let total = 0;
  // The two kinds of query have the same operators.
  const counted = (source as AsyncQuery<any>).where(
    (row) => filters.every((it) => passes(cellOf(row, it.column, types), it)) && ++total,
  );
  let sorted: OrderedAsyncQuery<T> | undefined;
  for (const { column, descending } of sorts) {
    const key = (row: any): unknown => cellOf(row, column, types);
    if (sorted) sorted = descending ? sorted.thenByDescending(key) : sorted.thenBy(key);
    else sorted = descending ? counted.orderByDescending(key) : counted.orderBy(key);
  }
  // With no sort to read them all, `take` would stop the count at the end of the page.
  const shown = sorted?.skip(start).take(size) ?? counted.where((_, index) => index >= start && index < start + size);
  return { rows: await shown.toArray(), total };
}
