// Streaming operators as steps, which take a row at a time. Plain and asynchronous queries run the same steps.
import { KeyTable } from "../keys/key-table.js";
import { pulled, type Plan } from "../plan.js";

export const SKIP = /* @__PURE__ */ Symbol();
export const STOP = /* @__PURE__ */ Symbol();

/** The state of one reading. */
export interface Step<T, R = T> {
  /** What to give for a row. `key` is what the operator's callback returned for it, or else the row itself. */
  next(row: T, key: unknown): R | typeof SKIP | typeof STOP;
  /** Whether the callback is still to be called. */
  idle?: boolean;
  /** What to give after the last row. */
  end?(): Iterable<R>;
}

export function stepped<T, R>(
  source: Plan<T>,
  start: () => Step<T, R>,
  keyOf?: (row: T, index: number) => unknown,
): Plan<R> {
  return pulled(function* () {
    const step = start();
    let index = 0;
    for (const row of source.rows(Infinity)) {
      const output = step.next(row, keyOf && !step.idle ? keyOf(row, index++) : row);
      if (output === STOP) return;
      if (output !== SKIP) yield output as R;
    }
    if (step.end) yield* step.end();
  });
}

export function skipWhile<T>(): Step<T> {
  return {
    next(row, passes) {
      this.idle ||= !passes;
      return this.idle ? row : SKIP;
    },
  };
}

export function takeWhile<T>(): Step<T> {
  return { next: (row, passes) => (passes ? row : STOP) };
}

export function skipLast<T>(count: number): Step<T> {
  const ring: T[] = [];
  let seen = 0;
  return {
    next(row) {
      if (count === 0) return row;
      const at = seen++ % count;
      const oldest = seen > count ? ring[at]! : SKIP;
      ring[at] = row;
      return oldest;
    },
  };
}

export function takeLast<T>(count: number): Step<T> {
  const ring: T[] = [];
  let seen = 0;
  return {
    next: (row) => (count === 0 ? STOP : ((ring[seen++ % count] = row), SKIP)),
    end: () => [...ring.slice(seen % count), ...ring.slice(0, seen % count)],
  };
}

export function chunk<T>(size: number): Step<T, T[]> {
  const rows: T[] = [];
  return {
    next: (row) => (rows.push(row) < size ? SKIP : rows.splice(0)),
    end: () => (rows.length > 0 ? [rows] : []),
  };
}

export function defaultIfEmpty<T, D>(fallback: D): Step<T, T | D> {
  let empty = true;
  return { next: (row) => ((empty = false), row), end: () => (empty ? [fallback] : []) };
}

/** Gives the first row with each key that is not `excluded`. */
export function distinct<T>(excluded: readonly unknown[] = []): Step<T> {
  const seen = tableOf(excluded);
  return { next: (row, key) => (seen.add(key) ? row : SKIP) };
}

/** Gives the first row with each key that is `wanted`. */
export function intersect<T>(wanted: readonly unknown[]): Step<T> {
  const table = tableOf(wanted);
  const given = new Uint8Array(table.size);
  return {
    next(row, key) {
      const number = table.numberOf(key, false);
      if (number < 0 || given[number]) return SKIP;
      given[number] = 1;
      return row;
    },
  };
}

function tableOf(keys: readonly unknown[]): KeyTable {
  const table = new KeyTable();
  for (const key of keys) table.numberOf(key, true);
  return table;
}
