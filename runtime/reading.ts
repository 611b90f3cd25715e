// The rules for reading a source. `clause` names, in errors, the clause or operator that it belongs to.
import { describe } from "./arguments.js";

const arrayIterator = Array.prototype[Symbol.iterator];

/** Whether an indexed loop reads what the value's iterator would. */
export function isPlainArray<T>(source: Iterable<T>): source is T[] {
  return Array.isArray(source) && source[Symbol.iterator] === arrayIterator;
}

export function checkSource<S extends Iterable<unknown>>(source: S, clause: string): S {
  if (Array.isArray(source) || (typeof source?.[Symbol.iterator] === "function" && !isProvided(source))) return source;
  throw badSource(source, clause);
}

function isProvided(source: unknown): boolean {
  return Symbol.for("linqua.provider") in Object(source);
}

export function badSource(source: unknown, clause: string): TypeError {
  const fault = isProvided(source)
    ? "belongs to a database. Query it with 'linq.sql', or fetch its rows first"
    : Symbol.asyncIterator in Object(source) || "then" in Object(source)
      ? "is asynchronous. Use 'linq.async' or 'fromAsync'"
      : `is ${describe(source)}, which is not iterable`;
  return new TypeError(`The source of '${clause}' ${fault}.`);
}

/** Throws the second time that it is given the same iterator or stream. */
export function claim(oneShot: object, clause: string): void {
  // The ES module and CommonJS builds may both be loaded, and must agree on what has been read.
  const claimed = ((globalThis as Record<symbol, WeakSet<object>>)[Symbol.for("linqua.claimed")] ??= new WeakSet());
  if (claimed.has(oneShot)) {
    throw new TypeError(
      `The source of '${clause}' can be read only once, and it already has been. Pass a collection, such as an array.`,
    );
  }
  claimed.add(oneShot);
}

/** Starts one reading of a source. */
export function open<T>(source: Iterable<T>, clause: string): Iterable<T> {
  if (typeof source === "string" || source instanceof Set || source instanceof Map) return source;
  const iterator = source[Symbol.iterator]();
  claim(iterator, clause);
  return { [Symbol.iterator]: () => standIn(iterator) };
}

/** A query may hand its source's iterator on as its own, and whoever reads that must be able to claim it too. */
export function standIn<I extends Iterator<unknown> | AsyncIterator<unknown>>(iterator: I): I {
  return { next: iterator.next.bind(iterator), return: iterator.return?.bind(iterator) } as I;
}
