// The loops of asynchronous queries. What they do with each row is shared with plain queries.
import { callback } from "../arguments.js";
import { Column } from "../column.js";
import { Buckets } from "../keys/buckets.js";
import { toCompare } from "../keys/order.js";
import { arrange, Sorter } from "../keys/sorter.js";
import { Chain } from "../operators/combining.js";
import { Partners } from "../operators/full-join.js";
import type { Indexed } from "../operators/projecting.js";
import { SKIP, STOP, type Step } from "../operators/steps.js";
import type { AsyncSource, Awaitable, Comparer } from "../types.js";
import { asyncPlanOf, buffered, expectLater, type AsyncPlan } from "./plan.js";

export function where<T>(source: AsyncPlan<T>, predicate: Indexed<T, unknown>): AsyncPlan<T> {
  return stepped(source, () => ({ next: (row, passes) => (passes ? row : SKIP) }), predicate);
}

export function select<T, R>(source: AsyncPlan<T>, selector: Indexed<T, R>): AsyncPlan<Awaited<R>> {
  return stepped(source, () => ({ next: (_row, result) => result as Awaited<R> }), selector, 0);
}

export function stepped<T, R>(
  source: AsyncPlan<T>,
  start: () => Awaitable<Step<T, R>>,
  keyOf?: Indexed<T, unknown>,
  skipped = Infinity,
): AsyncPlan<R> {
  return {
    async *rows(limit) {
      const step = await start();
      let index = 0;
      for await (const row of source.rows(limit + skipped)) {
        const output = step.next(row, keyOf && !step.idle ? await keyOf(row, index++) : row);
        if (output === STOP) return;
        if (output !== SKIP) yield output as R;
      }
      if (step.end) yield* step.end();
    },
  };
}

export function flatten<T, R>(
  source: AsyncPlan<T>,
  start: () => Indexed<T, AsyncSource>,
  result: (outer: T, inner: any) => R,
): AsyncPlan<Awaited<R>> {
  return {
    async *rows() {
      const innerOf = start();
      let index = 0;
      for await (const outer of source.rows(Infinity)) {
        const inners = asyncPlanOf(innerOf(outer, index++), "selectMany");
        for await (const inner of inners.rows(Infinity)) yield result(outer, inner);
      }
    },
  };
}

export function take<T>(source: AsyncPlan<T>, count: Awaitable<number>): AsyncPlan<T> {
  return {
    async *rows(limit, inert) {
      let left = await count;
      if (left === 0) return;
      for await (const row of source.rows(Math.min(left, limit), inert)) {
        yield row;
        if (--left === 0) return;
      }
    },
  };
}

export function skip<T>(source: AsyncPlan<T>, count: Awaitable<number>): AsyncPlan<T> {
  return {
    async *rows(limit, inert) {
      let left = await count;
      for await (const row of source.rows(left + limit, inert)) if (left-- <= 0) yield row;
    },
  };
}

export function fullJoin<T, U, R>(
  outer: AsyncPlan<T>,
  inner: AsyncPlan<U>,
  outerKey: (row: T) => unknown,
  innerKey: (row: U) => unknown,
  result: (outer: T | undefined, inner: U | undefined) => R,
): AsyncPlan<Awaited<R>> {
  const read = async (): Promise<Partners<U>> => {
    const partners = new Partners<U>();
    for await (const row of inner.rows(Infinity)) partners.add(await innerKey(row), row);
    return partners;
  };
  return {
    async *rows() {
      let partners: Partners<U> | undefined;
      for await (const row of outer.rows(Infinity))
        for (const partner of (partners ??= await read()).of(await outerKey(row))) yield result(row, partner);
      for (const partner of (partners ?? (await read())).unpaired()) yield result(undefined, partner);
    },
  };
}

export class Concatenation<T> extends Chain<AsyncPlan<T>> implements AsyncPlan<T> {
  async *rows(limit: number): AsyncIterable<T> {
    for (const part of this.leaves()) for await (const row of part.rows(limit)) yield row;
  }
}

export function zip<A, B, R>(
  first: AsyncPlan<A>,
  second: AsyncPlan<B>,
  result: (a: A, b: B) => R,
): AsyncPlan<Awaited<R>> {
  return {
    async *rows(limit) {
      const others = (async function* () {
        for await (const row of second.rows(limit)) yield row;
      })();
      try {
        for await (const row of first.rows(limit)) {
          const other = await others.next();
          if (other.done) return;
          yield result(row, other.value);
        }
      } finally {
        await others.return();
      }
    },
  };
}

export async function bucketsOf<T>(
  source: AsyncPlan<T>,
  key: (row: T) => unknown,
  element: (row: T) => unknown,
): Promise<Buckets<any, any>> {
  const buckets = new Buckets();
  for await (const row of source.rows(Infinity)) buckets.add(await key(row), await element(row));
  return buckets;
}

export interface Ordering<T> {
  key(row: T): unknown;
  readonly comparer: Awaitable<Comparer<any>> | undefined;
  readonly sign: number;
  readonly operator: string;
}

export function ordering<T>(
  key: (row: T) => unknown,
  comparer: Ordering<T>["comparer"],
  sign: number,
  operator: string,
): Ordering<T> {
  return { key: callback(key, operator), comparer: expectLater(comparer), sign, operator };
}

export function sorted<T>(source: AsyncPlan<T>, orderings: readonly Ordering<T>[]): AsyncPlan<T> {
  return buffered(async (limit) => {
    const directions = [];
    for (const { comparer, sign, operator } of orderings)
      directions.push({ compare: toCompare(await comparer, operator), sign });
    const sorter = new Sorter(directions, limit);
    const rows = new Column<T>();
    for await (const row of source.rows(Infinity)) {
      const keys = [];
      for (const { key } of orderings) keys.push(await key(row));
      if (sorter.admits(keys[0])) rows.set(sorter.add(keys), row);
    }
    return arrange(rows, sorter.order());
  });
}
