// When two keys are the same: primitives as in a Map, dates by instant, plain objects and arrays by value.

export type Composite = Readonly<Record<string, unknown>>;

/** How an object compares. The tests hold for values from other realms too, such as a test runner's sandbox. */
export function kindOf(value: object): "array" | "record" | "date" | "identity" {
  if (Array.isArray(value)) return "array";
  const prototype: object | null = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return "record";
  if (value instanceof Date || Object.prototype.toString.call(value) === "[object Date]") return "date";
  return Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, "isPrototypeOf") ? "record" : "identity";
}

export function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** Small keys are compared without the cost of remembering what has been seen. */
const PAIRS_BEFORE_WATCHING_FOR_CYCLES = 32;

export function equal(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  if (!isObject(left) || !isObject(right)) return Object.is(left, right);
  // A list and not recursion, since keys may be of any depth.
  const pending = [left, right];
  let seen: Map<object, Set<object>> | undefined;
  for (let pairs = 0; pending.length > 0; pairs++) {
    const b = pending.pop() as Composite;
    const a = pending.pop() as Composite;
    if (pairs > PAIRS_BEFORE_WATCHING_FOR_CYCLES) {
      const partners = (seen ??= new Map()).get(a) ?? new Set();
      if (partners.has(b)) continue;
      seen.set(a, partners.add(b));
    }
    if (!mayBeEqual(a, b, pending)) return false;
  }
  return true;
}

/** Compares one level, and leaves the pairs of objects below it in `pending`. */
function mayBeEqual(a: Composite, b: Composite, pending: object[]): boolean {
  const kind = kindOf(a);
  if (kind === "identity" || kind !== kindOf(b)) return false;
  if (kind === "date") return Object.is(+a, +b);
  if (kind === "array") {
    for (let index = 0; index < (a.length as number); index++) if (!mayMatch(a[index], b[index], pending)) return false;
    return a.length === b.length;
  }
  const names = Object.keys(a);
  for (const name of names) if (!Object.hasOwn(b, name) || !mayMatch(a[name], b[name], pending)) return false;
  return names.length === Object.keys(b).length;
}

function mayMatch(a: unknown, b: unknown, pending: object[]): boolean {
  return a === b || (isObject(a) && isObject(b) ? pending.push(a, b) > 0 : Object.is(a, b));
}
