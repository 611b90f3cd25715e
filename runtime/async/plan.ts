import { rowCount } from "../arguments.js";
import { planOf, type Sink } from "../plan.js";
import { badSource, claim, standIn } from "../reading.js";
import type { AsyncSource, Awaitable } from "../types.js";

/** How an asynchronous query gets its rows. `limit` is as for a `Plan`, and `inert` as for a `Sink`. */
export interface AsyncPlan<T> {
  rows(limit: number, inert?: boolean): AsyncIterable<T>;
}

export const ASYNC_PLAN = /* @__PURE__ */ Symbol("async plan");

export function asyncPlanOf<T = any>(source: AsyncSource, clause: string): AsyncPlan<T> {
  const value = Object(source);
  if (value[ASYNC_PLAN]) return value[ASYNC_PLAN];
  if (typeof value[Symbol.asyncIterator] === "function") return { rows: () => openAsync(value, clause) };
  if (typeof value.then === "function" && !(Symbol.for("linqua.provider") in value)) {
    expectLater(value);
    return {
      async *rows(limit) {
        yield* asyncPlanOf<T>(await source, clause).rows(limit);
      },
    };
  }
  if (typeof value[Symbol.iterator] !== "function") throw badSource(source, clause);
  const plan = planOf(source as Iterable<T>, clause);
  return {
    async *rows(limit) {
      for (const row of plan.rows(limit)) yield row;
    },
  };
}

/** A promise that fails before the query is read fails that reading, and not the process as an unhandled one. */
export function expectLater<T>(value: T): T {
  if (value instanceof Promise) value.catch(() => {});
  return value;
}

/** A count that is a promise is checked when it arrives. */
export function asyncRowCount(count: Awaitable<number>, operator: string): Awaitable<number> {
  if (typeof (count as PromiseLike<number>)?.then !== "function") return rowCount(count as number, operator);
  return expectLater(Promise.resolve(count).then((awaited) => rowCount(awaited, operator)));
}

function openAsync<T>(source: AsyncIterable<T>, clause: string): AsyncIterable<T> {
  // A stream gives a new iterator each time, but its data only once.
  const isStream = "getReader" in source || ("pipe" in source && "read" in source);
  if (isStream) claim(source, clause);
  const iterator = source[Symbol.asyncIterator]();
  if (!isStream) claim(iterator, clause);
  return { [Symbol.asyncIterator]: () => standIn(iterator) };
}

export async function drain<T, S extends Sink<T>>(plan: AsyncPlan<T>, sink: S, limit = Infinity): Promise<S> {
  for await (const row of plan.rows(limit, sink.inert)) if (!sink.push(row)) break;
  return sink;
}

/** The plan of an operator that needs all its input before it gives a row. */
export function buffered<T>(compute: (limit: number) => Promise<Iterable<T>>): AsyncPlan<T> {
  return {
    async *rows(limit) {
      for (const row of await compute(limit)) yield row;
    },
  };
}
