import { describe } from "../arguments.js";
import type { Comparer } from "../types.js";
import { isObject } from "./equality.js";

export type Compare = (a: any, b: any) => number;

/** A date, or another object that stands for a number, as that number. */
export function sortValue(key: unknown): unknown {
  if (!isObject(key)) return key;
  const value: unknown = key.valueOf?.();
  return typeof value === "number" || typeof value === "bigint" ? value : key;
}

const NULL = 0;
const NOT_A_NUMBER = 1;
const ARRAY = 5;

/** Keys of different types are ordered by type, which keeps the order total. */
function rank(key: unknown): number {
  if (key == null) return NULL;
  if (Number.isNaN(key)) return NOT_A_NUMBER;
  if (typeof key === "boolean") return 2;
  if (typeof key === "number" || typeof key === "bigint") return 3;
  if (typeof key === "string") return 4;
  if (Array.isArray(key)) return ARRAY;
  throw new TypeError(`A key that is ${describe(key)} has no order. Order by its members, or give a comparer.`);
}

/** The default order. */
export function compare(a: any, b: any): number {
  if (typeof a === typeof b && (typeof a === "number" || typeof a === "string")) {
    if (a === b) return 0;
    if (a < b) return -1;
    if (a > b) return 1;
  }
  return compareUnlike(sortValue(a), sortValue(b));
}

function compareUnlike(a: any, b: any): number {
  const kind = rank(a);
  const byKind = kind - rank(b);
  if (byKind !== 0 || kind === NULL || kind === NOT_A_NUMBER) return byKind;
  if (kind !== ARRAY) return a < b ? -1 : a > b ? 1 : 0;
  for (let index = 0; index < a.length && index < b.length; index++) {
    const order = compare(a[index], b[index]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** A function is given every key. A collator would read `null` as a word, so nulls stay first. */
export function toCompare(comparer: Comparer<any> | undefined, clause: string): Compare {
  if (comparer === undefined) return compare;
  if (typeof comparer === "function") return comparer;
  if (typeof comparer?.compare === "function")
    return (a, b) => (a == null || b == null ? Number(b == null) - Number(a == null) : comparer.compare(a, b));
  throw new TypeError(`The comparer of '${clause}' is ${describe(comparer)}. Give a function or an Intl.Collator.`);
}
