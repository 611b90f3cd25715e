// What fused loops call. See compiler/loops.
import { asyncPlanOf, expectLater, type AsyncPlan } from "./async/plan.js";
import { AsyncQuery } from "./async/query.js";
import { toCompare } from "./keys/order.js";
import type { Direction } from "./keys/sorter.js";
import { ArrayPlan, planOf, type Plan } from "./plan.js";
import { Query } from "./query.js";
import { isPlainArray } from "./reading.js";
import type { Awaitable, Comparer } from "./types.js";

export function withHoles<Q>(make: (...holes: any[]) => Q, ...holes: unknown[]): Q {
  return make(...holes);
}

export function query(plan: (...parts: any[]) => Plan<unknown>, ...parts: unknown[]): Query<any> {
  return new Query(plan(...parts));
}

export function asyncQuery(plan: (...parts: any[]) => AsyncPlan<unknown>, ...parts: unknown[]): AsyncQuery<any> {
  return new AsyncQuery(plan(...parts));
}

/** The source as an array where it is one, or is a group. */
export function source<T>(value: Iterable<T>, clause: string): readonly T[] | Plan<T> {
  if (isPlainArray(value)) return value;
  const plan = planOf(value, clause);
  return plan instanceof ArrayPlan ? plan.array : plan;
}

export const asyncSource = asyncPlanOf;

export const isArray = Array.isArray;

/** Each row as an array of one. The array is used again, and no generator stands between the loop and the source. */
export function singly<T>(plan: Plan<T>): IterableIterator<T[]> {
  const iterator = plan.rows(Infinity)[Symbol.iterator]();
  const result = { done: false as const, value: [] as T[] };
  return {
    [Symbol.iterator]() {
      return this;
    },
    next() {
      const step = iterator.next();
      if (step.done) return step;
      result.value[0] = step.value;
      return result;
    },
    return() {
      iterator.return?.();
      return { done: true, value: undefined };
    },
  };
}

export function direction(sign: number, comparer?: Comparer<any>): Direction {
  return { compare: toCompare(comparer, "orderby"), sign };
}

export function asyncDirection(sign: number, comparer?: Awaitable<Comparer<any>>): Promise<Direction> {
  return expectLater(Promise.resolve(comparer).then((awaited) => direction(sign, awaited)));
}
