// Turns a query's values into rows of text. Nested ones are read only when they are opened, as they may be endless.
import { inspect } from "node:util";
import type { Cell, Row } from "./messages.js";

/** Gives the next value. `wanted` is how many more will be asked for at once. */
export type Reader = (wanted: number) => IteratorResult<unknown> | Promise<IteratorResult<unknown>>;

interface DatabaseQuery {
  toSql(): { readonly sql: string; readonly parameters: readonly unknown[] };
  skip(count: number): DatabaseQuery;
  take(count: number): DatabaseQuery;
  toArray(): Promise<unknown[]>;
}

const LONGEST_SUMMARY = 80;

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;
const isSequence = (value: object): boolean => Symbol.iterator in value || Symbol.asyncIterator in value;
const isGroup = (value: object): value is { key: unknown } => isSequence(value) && Object.hasOwn(value, "key");

export function isDatabaseQuery(value: unknown): value is DatabaseQuery {
  return isObject(value) && "toSql" in value && Symbol.asyncIterator in value;
}

const hasOwnText = (value: object): boolean =>
  typeof value.toString === "function" &&
  value.toString !== Object.prototype.toString &&
  !Object.hasOwn(value, "toString") &&
  !ArrayBuffer.isView(value);

/** Dates, bytes, what has no properties to show, and what says in JSON that it is one value, as a decimal does. */
function isScalar(value: object): boolean {
  if (ArrayBuffer.isView(value) || value instanceof Error) return true;
  if (isSequence(value)) return false;
  const isOneValue =
    hasOwnText(value) && "toJSON" in value && typeof value.toJSON === "function" && !isObject(value.toJSON());
  return isOneValue || Object.keys(value).length === 0;
}

export class Tables {
  private readonly values: unknown[] = [];
  private readonly readers = new Map<number, Reader>();

  add(value: unknown): number {
    return this.values.push(value) - 1;
  }

  readerOf(table: number): Reader {
    if (!this.readers.has(table)) this.readers.set(table, readerOf(this.values[table] as object));
    return this.readers.get(table)!;
  }

  rowOf(value: unknown): Row {
    const cells = (entries: [string, unknown][]): Row => entries.map(([name, it]) => [name, this.cellOf(it)]);
    if (!isObject(value) || isScalar(value)) return cells([["value", value]]);
    if (isGroup(value))
      return cells([
        ["key", value.key],
        ["rows", value],
      ]);
    const isTuple = Array.isArray(value) && (value.length <= 4 || (value.length <= 20 && !value.some(isObject)));
    const entries = isTuple || !isSequence(value) ? Object.entries(value) : [];
    return cells(entries.length > 0 ? entries : [["value", value]]);
  }

  private cellOf(value: unknown): Cell {
    if (value === null || value === undefined) return { kind: "absent", text: String(value) };
    if (typeof value === "string") return { kind: "text", text: value };
    if (typeof value === "number" || typeof value === "bigint") {
      const order = Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, Number(value)));
      return { kind: "number", text: String(value), order: Number.isNaN(order) ? undefined : order };
    }
    if (value instanceof Date && !Number.isNaN(value.getTime()))
      return { kind: "other", text: value.toISOString(), order: value.getTime() };
    if (!isObject(value)) return { kind: "other", text: typeof value === "function" ? inspect(value) : String(value) };
    if (isScalar(value)) return { kind: "other", text: hasOwnText(value) ? String(value) : summaryOf(value) };
    return { kind: "nested", text: summaryOf(value), table: this.add(value) };
  }
}

function summaryOf(value: object): string {
  if (isSequence(value) && !ArrayBuffer.isView(value)) {
    const { length, size } = value as { length?: unknown; size?: unknown };
    const count = isGroup(value) ? (value as unknown as { count(): number }).count() : (length ?? size);
    const isShort = Array.isArray(value) && !value.some(isObject);
    if (!isShort) return typeof count !== "number" ? "rows" : count === 1 ? "1 row" : `${count} rows`;
  }
  const text = inspect(value, { depth: 0, breakLength: Infinity, compact: true, maxArrayLength: 10 });
  return text.length > LONGEST_SUMMARY ? `${text.slice(0, LONGEST_SUMMARY - 1)}…` : text;
}

function readerOf(value: object): Reader {
  if (isDatabaseQuery(value)) return databaseReader(value);
  const source = (isSequence(value) ? value : [value]) as Partial<Iterable<unknown> & AsyncIterable<unknown>>;
  const iterator = source[Symbol.iterator]?.() ?? source[Symbol.asyncIterator]!();
  return () => iterator.next();
}

/** A statement for each request, since a cursor would hold the database's lock for as long as the grid is open. */
function databaseReader(query: DatabaseQuery): Reader {
  let [fetched, skipped, isLast] = [[] as unknown[], 0, false];
  return async (wanted) => {
    if (fetched.length === 0 && !isLast) {
      fetched = (await (skipped > 0 ? query.skip(skipped) : query).take(wanted).toArray()).reverse();
      skipped += fetched.length;
      isLast = fetched.length < wanted;
    }
    return fetched.length > 0 ? { done: false, value: fetched.pop() } : { done: true, value: undefined };
  };
}
