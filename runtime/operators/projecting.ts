// The operators that most rows pass through, so each is written both to push and to be pulled.
import { ArrayPlan, planOf, type Plan, type Sink } from "../plan.js";
import { isPlainArray } from "../reading.js";

export type Indexed<T, R> = (row: T, index: number) => R;

/** A `where`, a `select`, or the one after the other. Over an array they are a single loop. */
export class Projection<T, R> implements Plan<R> {
  constructor(
    readonly source: Plan<T>,
    readonly predicate: Indexed<T, unknown> | undefined,
    readonly selector: Indexed<T, R> | undefined,
  ) {}

  each(sink: Sink<R>, limit: number): boolean {
    const { source, predicate, selector } = this;
    if (source instanceof ArrayPlan) return projectArray(source.array, predicate, selector, sink);
    let read = 0;
    let kept = 0;
    const push = (row: T): unknown =>
      (predicate && !predicate(row, read++)) || sink.push(selector ? selector(row, kept++) : (row as unknown as R));
    return source.each({ push }, predicate ? Infinity : limit);
  }

  *rows(limit: number): Iterable<R> {
    const { source, predicate, selector } = this;
    let read = 0;
    let kept = 0;
    for (const row of source.rows(predicate ? Infinity : limit))
      if (!predicate || predicate(row, read++)) yield selector ? selector(row, kept++) : (row as unknown as R);
  }
}

function projectArray<T>(
  array: readonly T[],
  predicate: Indexed<T, unknown> | undefined,
  selector: Indexed<T, unknown> | undefined,
  sink: Sink<unknown>,
): boolean {
  for (let read = 0, kept = 0; read < array.length; read++) {
    const row = array[read]!;
    if ((!predicate || predicate(row, read)) && !sink.push(selector ? selector(row, kept++) : row)) return false;
  }
  return true;
}

export function where<T>(source: Plan<T>, predicate: Indexed<T, unknown>): Plan<T> {
  return new Projection<T, T>(source, predicate, undefined);
}

export function select<T, R>(source: Plan<T>, selector: Indexed<T, R>): Plan<R> {
  const isFilter = source instanceof Projection && !source.selector;
  return isFilter
    ? new Projection(source.source, source.predicate, selector)
    : new Projection(source, undefined, selector);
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
      const push = (outer: T): boolean => {
        const inners = innerOf(outer, index++);
        if (!isPlainArray(inners)) return pushPairs(outer, inners, result, sink);
        for (let at = 0; at < inners.length; at++) if (!sink.push(result(outer, inners[at]!))) return false;
        return true;
      };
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

function pushPairs<T, U, R>(outer: T, inners: Iterable<U>, result: (outer: T, inner: U) => R, sink: Sink<R>): boolean {
  return planOf(inners, "selectMany").each({ push: (inner) => sink.push(result(outer, inner)) }, Infinity);
}

export function take<T>(source: Plan<T>, count: number): Plan<T> {
  return {
    each(sink, limit) {
      let left = count;
      let wanted: unknown = true;
      const push = (row: T): unknown => (wanted = sink.push(row)) && --left > 0;
      if (left > 0) source.each({ push, inert: sink.inert }, Math.min(count, limit));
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

export function skip<T>(source: Plan<T>, count: number): Plan<T> {
  return {
    each(sink, limit) {
      let left = count;
      return source.each({ push: (row) => left-- > 0 || sink.push(row), inert: sink.inert }, count + limit);
    },
    *rows(limit) {
      let left = count;
      for (const row of source.rows(count + limit)) if (left-- <= 0) yield row;
    },
  };
}
