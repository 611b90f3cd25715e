// The operators that put rows in a hash table or a sort.
import { callback, identity } from "../arguments.js";
import { Column } from "../column.js";
import { Buckets } from "../keys/buckets.js";
import { toCompare } from "../keys/order.js";
import type { Direction } from "../keys/sort-keys.js";
import { arrange, Sorter } from "../keys/sorter.js";
import { ArrayPlan, buffered, forEach, type Plan } from "../plan.js";
import type { Comparer } from "../types.js";

export function bucketsOf<T, Key, E>(source: Plan<T>, key: (row: T) => Key, element: (row: T) => E): Buckets<Key, E> {
  const buckets = new Buckets<Key, E>();
  forEach(source, (row) => buckets.add(key(row), element(row)));
  return buckets;
}

/**
 * Finds the inner rows for each outer row of one reading. The inner source is read when the first is asked for. Most
 * rows have one partner, and for those the same array is used again.
 */
export function matcher<T, U>(
  inner: Plan<U>,
  outerKey: (row: T) => unknown,
  innerKey: (row: U) => unknown,
): (outer: T) => readonly U[] {
  let buckets: Buckets<unknown, U> | undefined;
  const only: U[] = [];
  return (outer) => {
    buckets ??= bucketsOf(inner, innerKey, identity);
    const bucket = buckets.match(outerKey(outer));
    if (buckets.size(bucket) !== 1) return buckets.rows(bucket);
    only[0] = buckets.row(bucket, 0)!;
    return only;
  };
}

const UNMATCHED = [undefined] as const;

/** The inner rows of a left join. */
export function orUnmatched<U>(matches: readonly U[]): readonly (U | undefined)[] {
  return matches.length > 0 ? matches : UNMATCHED;
}

export interface Ordering<T> extends Direction {
  key(row: T): unknown;
  readonly operator: string;
}

export function ordering<T>(
  key: (row: T) => unknown,
  comparer: Comparer<any> | undefined,
  sign: number,
  operator: string,
): Ordering<T> {
  return { key: callback(key, operator), compare: toCompare(comparer, operator), sign, operator };
}

export function sorted<T>(source: Plan<T>, orderings: readonly Ordering<T>[]): Plan<T> {
  return buffered((limit) => {
    const sorter = new Sorter(orderings, limit);
    const rows = new Column<T>();
    const keys: unknown[] = orderings.map(() => undefined);
    const [first, ...others] = orderings;
    const offer = (row: T): boolean => {
      const firstKey = first!.key(row);
      for (let index = 0; index < others.length; index++) keys[index + 1] = others[index]!.key(row);
      if (!sorter.admits(firstKey)) return true;
      keys[0] = firstKey;
      rows.set(sorter.add(keys), row);
      return true;
    };
    // A loop of its own lets the engine inline `offer`, which the one that all sinks share cannot.
    if (source instanceof ArrayPlan) for (let at = 0; at < source.array.length; at++) offer(source.array[at]!);
    else source.each({ push: offer }, Infinity);
    return arrange(rows, sorter.order());
  });
}

export function shuffle<T>(rows: T[]): T[] {
  for (let index = rows.length - 1; index > 0; index--) {
    const other = Math.floor(Math.random() * (index + 1));
    [rows[index], rows[other]] = [rows[other]!, rows[index]!];
  }
  return rows;
}
