// Arguments are checked when an operator is called, so that the stack points at the mistake and not at a later read.

export function describe(value: unknown): string {
  if (value == null || typeof value === "number") return String(value);
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

export function callback<F>(value: F, operator: string): F {
  if (typeof value !== "function") throw new TypeError(`'${operator}' needs a function, but got ${describe(value)}.`);
  return value;
}

export function optionalCallback<F>(value: F | undefined, operator: string): F | undefined {
  return value === undefined ? value : callback(value, operator);
}

/** A number of rows to take or skip. As in C#, a negative one counts as none. */
export function rowCount(value: number, operator: string): number {
  if (typeof value !== "number" || Number.isNaN(value))
    throw new TypeError(`'${operator}' needs a number, but got ${describe(value)}.`);
  return Math.max(0, Math.trunc(value));
}

export function wholeNumber(value: number, least: number, operator: string): number {
  if ((Number.isInteger(value) || value === Infinity) && value >= least) return value;
  throw new RangeError(`'${operator}' needs a whole number of at least ${least}, but got ${describe(value)}.`);
}

export function identity<T>(value: T): T {
  return value;
}

/** For the operators that have no index overload, so that a callback such as `parseInt` is not given one. */
export function unary<T, R>(f: (row: T) => R, operator: string): (row: T) => R {
  callback(f, operator);
  return (row) => f(row);
}

/** The arguments of `toMap`. */
export function entrySelectors(key: Selector | undefined, value: Selector | undefined): [Selector, Selector] {
  if (key === undefined) return [(pair) => pair[0], (pair) => pair[1]];
  return [callback(key, "toMap"), optionalCallback(value, "toMap") ?? identity];
}

type Selector = (row: any) => unknown;
