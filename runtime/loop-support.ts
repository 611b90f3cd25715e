// What fused loops call. See compiler/loops.
import { asyncPlanOf, expectLater, type AsyncPlan } from "./async/plan.js";
import { AsyncQuery } from "./async/query.js";
import { toCompare } from "./keys/order.js";
import type { Direction } from "./keys/sort-keys.js";
import { ArrayPlan, planOf, type Plan } from "./plan.js";
import { Query } from "./query.js";
import { isPlainArray } from "./reading.js";
import type { Awaitable, Comparer } from "./types.js";

export function withHoles<Q>(make: (...holes: any[]) => Q, ...holes: unknown[]): Q {
  return make(...holes);
}

/** A plan that 0.1.0 compiled has no text. */
type Written<P> = (...parts: any[]) => P & { readonly text?: string };

export function query(write: Written<Plan<unknown>>, ...parts: unknown[]): Query<any> {
  const plan = write(...parts);
  return new Query(plan, plan.text ?? "linq`…`");
}

export function asyncQuery(write: Written<AsyncPlan<unknown>>, ...parts: unknown[]): AsyncQuery<any> {
  const plan = write(...parts);
  return new AsyncQuery(plan, plan.text ?? "linq.async`…`");
}

/** The source as an array where it is one, or is a group. */
export function source<T>(value: Iterable<T>, clause: string): readonly T[] | Plan<T> {
  if (isPlainArray(value)) return value;
  const plan = planOf(value, clause);
  return plan instanceof ArrayPlan ? plan.array : plan;
}

export const asyncSource = asyncPlanOf;

export { asyncRowCount } from "./async/plan.js";

export const isArray = Array.isArray;

export const least = Math.min;

/** Each row as an array of one. The array is used again, and no generator stands between the loop and the source. */
export function singly<T>(plan: Plan<T>, limit = Infinity): IterableIterator<T[]> {
  const iterator = plan.rows(limit)[Symbol.iterator]();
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
      return { done: true } as IteratorReturnResult<undefined>;
    },
  };
}

export function direction(sign: number, comparer?: Comparer<any>): Direction {
  return { compare: toCompare(comparer, "orderby"), sign };
}

export function asyncDirection(sign: number, comparer?: Awaitable<Comparer<any>>): Promise<Direction> {
  return expectLater(Promise.resolve(comparer).then((awaited) => direction(sign, awaited)));
}
