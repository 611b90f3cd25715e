// Comparing and copying the values of columns.

import type { ColumnDefinition } from "../model.js";

/** Some or all of a row's columns, by property. */
export type Values = Record<string, any>;

export const isObject = (value: unknown): value is Values =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Also true of one from another realm, as a test runner's sandbox makes them. */
export function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A row's own value, so that a column named `constructor` can be left out. */
export function valueIn(row: Values, name: string): any {
  const value = row[name];
  return typeof value === "function" && !Object.hasOwn(row, name) ? undefined : value;
}

/** A copy that later changes inside the value do not reach. */
export function copyOf<Value>(value: Value): Value {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Date) return new Date(value.getTime()) as Value;
  if (value instanceof Uint8Array) return Uint8Array.prototype.slice.call(value) as Value;
  if (Array.isArray(value)) return value.map(copyOf) as Value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, copyOf(inner)])) as Value;
}

/** A bigint that has been through JSON is a number. Any other value is given back itself. */
export function withBigInts(value: unknown, column: ColumnDefinition): unknown {
  if ((column.items ?? column.type) !== "bigint") return value;
  if (!Array.isArray(value)) return Number.isSafeInteger(value) ? BigInt(value as number) : value;
  const items = value.map((item) => withBigInts(item, column));
  return items.every((item, index) => item === value[index]) ? value : items;
}

/** `known` has no cycle, so this ends even if `other` has one. The order of an object's keys is no difference. */
export function isSame(known: any, other: any): boolean {
  if (known === other) return true;
  if (typeof known !== "object" || typeof other !== "object") return Object.is(known, other);
  if (known === null || other === null) return false;
  if (known instanceof Date) return other instanceof Date && known.getTime() === other.getTime();
  if (known instanceof Uint8Array) return other instanceof Uint8Array && Buffer.compare(known, other) === 0;
  if (Array.isArray(known))
    return Array.isArray(other) && known.length === other.length && known.every((it, at) => isSame(it, other[at]));
  if (Array.isArray(other) || !isPlain(other)) return false;
  const defined = (object: Values): string[] => Object.keys(object).filter((key) => object[key] !== undefined);
  const keys = defined(known);
  return (
    keys.length === defined(other).length &&
    keys.every((key) => Object.hasOwn(other, key) && isSame(known[key], other[key]))
  );
}

/** A value that the database has yet to generate. It equals only itself. */
export class Pending<Owner = unknown> {
  private static count = 0;
  readonly id = Pending.count++;

  constructor(
    readonly owner: Owner,
    readonly column: string,
  ) {}
}

function partOf(value: unknown): string | number {
  if (typeof value === "number") return value;
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : `n${value}`;
  if (typeof value !== "object") return `s${value}`;
  if (value instanceof Pending) return `p${value.id}`;
  if (value instanceof Date) return value.getTime();
  if (value instanceof Uint8Array) return `b${Buffer.from(value).toString("hex")}`;
  return `j${JSON.stringify(value, (_, inner) => (typeof inner === "bigint" ? String(inner) : inner))}`;
}

export type Key = string | number;

/** Equal for rows that are equal in `names`. There is none if one of those is null, as SQL has it. */
export function keyOf(row: Values, names: readonly string[]): Key | undefined {
  if (names.length === 1) return row[names[0]!] == null ? undefined : partOf(row[names[0]!]);
  if (names.length === 0 || names.some((name) => row[name] == null)) return undefined;
  return JSON.stringify(names.map((name) => partOf(row[name])));
}

/** As `keyOf`, but one null equals another. */
export const keyWithNulls = (row: Values, names: readonly string[]): Key =>
  JSON.stringify(names.map((name) => keyOf(row, [name])));

export function groupedBy<Item, By>(items: Iterable<Item>, by: (item: Item) => By): Map<By, Item[]> {
  const groups = new Map<By, Item[]>();
  for (const item of items) {
    const key = by(item);
    if (groups.has(key)) groups.get(key)!.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
