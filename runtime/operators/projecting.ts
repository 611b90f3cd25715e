// The operators that most rows pass through, so each is written both to push and to be pulled.
import { planOf, type Plan } from "../plan.js";

export type Indexed<T, R> = (row: T, index: number) => R;

export function where<T>(source: Plan<T>, predicate: Indexed<T, unknown>): Plan<T> {
  return {
    each(sink) {
      let index = 0;
      return source.each({ push: (row) => !predicate(row, index++) || sink.push(row) }, Infinity);
    },
    *rows() {
      let index = 0;
      for (const row of source.rows(Infinity)) if (predicate(row, index++)) yield row;
    },
  };
}

export function select<T, R>(source: Plan<T>, selector: Indexed<T, R>): Plan<R> {
  return {
    each(sink, limit) {
      let index = 0;
      return source.each({ push: (row) => sink.push(selector(row, index++)) }, limit);
    },
    *rows(limit) {
      let index = 0;
      for (const row of source.rows(limit)) yield selector(row, index++);
    },
  };
}

/** `start` is called once for each reading, and gives the function that finds a row's inner rows. */
export function flatten<T, U, R>(
  source: Plan<T>,
  start: () => Indexed<T, Iterable<U>>,
  result: (outer: T, inner: U) => R,
): Plan<R> {
  return {
    each(sink) {
      const innerOf = start();
      let index = 0;
      let outer: T;
      const pairs = { push: (inner: U) => sink.push(result(outer, inner)) };
      const push = (row: T): boolean => planOf(innerOf((outer = row), index++), "selectMany").each(pairs, Infinity);
      return source.each({ push }, Infinity);
    },
    *rows() {
      const innerOf = start();
      let index = 0;
      for (const outer of source.rows(Infinity))
        for (const inner of planOf(innerOf(outer, index++), "selectMany").rows(Infinity)) yield result(outer, inner);
    },
  };
}

export function take<T>(source: Plan<T>, count: number): Plan<T> {
  return {
    each(sink, limit) {
      let left = count;
      let wanted: unknown = true;
      if (left > 0) source.each({ push: (row) => (wanted = sink.push(row)) && --left > 0 }, Math.min(count, limit));
      return Boolean(wanted);
    },
    *rows(limit) {
      let left = count;
      if (left === 0) return;
      for (const row of source.rows(Math.min(count, limit))) {
        yield row;
        if (--left === 0) return;
      }
    },
  };
}
