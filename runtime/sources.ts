import { callback, describe, wholeNumber } from "./arguments.js";
import { ArrayPlan, planOf, pulled, type Plan } from "./plan.js";
import { Query } from "./query.js";
import type { ElementOf } from "./types.js";

/**
 * Starts a query over any iterable. A string is its characters, and a `Map` its entries.
 * @example
 * from(new Set([1, 2, 3])).where((n) => n > 1) // [2, 3]
 */
export function from<T = any>(source: Iterable<T>): Query<T>;
export function from<S extends Iterable<unknown>>(source: S): Query<ElementOf<S>>;
export function from(source: Iterable<unknown>): Query<unknown> {
  return new Query(planOf(source, "from"));
}

// Tells a provider, which meets it in a tree under any name, what it is.
Object.defineProperty(from, Symbol.for("linqua.from"), { value: true });

/**
 * A query with no elements.
 * @example
 * empty<number>().count() // 0
 */
export function empty<T = never>(): Query<T> {
  return new Query(new ArrayPlan([]), "empty()");
}

/**
 * `count` numbers that go up by one from `start`. The count may be `Infinity`.
 * @example
 * range(5, 3) // [5, 6, 7]
 */
export function range(start: number, count: number): Query<number> {
  if (!Number.isFinite(start)) throw new TypeError(`'range' needs a number to start from, but got ${describe(start)}.`);
  return counted((index) => start + index, wholeNumber(count, 0, "range"), "range(…)");
}

/**
 * One element `count` times, or without end.
 * @example
 * repeat("a", 3) // ["a", "a", "a"]
 */
export function repeat<T>(element: T, count = Infinity): Query<T> {
  return counted(() => element, wholeNumber(count, 0, "repeat"), "repeat(…)");
}

/**
 * An endless sequence: a seed and what `next` makes of each element in turn, or a function's result for each index.
 * @example
 * generate(1, (n) => n * 2).take(4) // [1, 2, 4, 8]
 * @example
 * generate((index) => index * index, 4) // [0, 1, 4, 9]
 */
export function generate<T>(element: (index: number) => T, count?: number): Query<T>;
export function generate<T>(seed: T, next: (previous: T) => T): Query<T>;
export function generate(first: any, second: number | ((previous: unknown) => unknown) = Infinity): Query<unknown> {
  if (typeof second !== "function")
    return counted(callback(first, "generate"), wholeNumber(second, 0, "generate"), "generate(…)");
  return new Query(
    pulled(function* () {
      for (let element = first; ; element = second(element)) yield element;
    }),
    "generate(…)",
  );
}

function counted<T>(element: (index: number) => T, count: number, text: string): Query<T> {
  const plan: Plan<T> = {
    each(sink) {
      for (let index = 0; index < count; index++) if (!sink.push(element(index))) return false;
      return true;
    },
    *rows() {
      for (let index = 0; index < count; index++) yield element(index);
    },
  };
  return new Query(plan, text);
}
