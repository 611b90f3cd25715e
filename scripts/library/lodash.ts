// Stands for "lodash-es" in the tag's bundle: what Chevrotain calls, for the arrays and plain objects that it passes.
// Chevrotain 12 does without lodash itself, but needs Node 22.
type List = any[];
type Collection = List | Record<string, any> | undefined;
type Visit = (value: any, key: any) => any;

export const { assign } = Object;
export const { isArray } = Array;
export const keys = (object: object | undefined): string[] => Object.keys(object ?? {});
export const values = (collection: Collection): List =>
  isArray(collection) ? collection : Object.values(collection ?? {});
export const has = (object: object | undefined, key: string): boolean => object != null && Object.hasOwn(object, key);
export const clone = (collection: Collection): Collection =>
  isArray(collection) ? [...collection] : { ...collection };
export const defaults = (object: object, fallbacks: object): object => {
  for (const [key, value] of Object.entries(fallbacks)) (object as Record<string, unknown>)[key] ??= value;
  return object;
};

export const isEmpty = (collection: Collection): boolean =>
  (isArray(collection) ? collection : keys(collection)).length === 0;
export const isFunction = (value: unknown): boolean => typeof value === "function";
export const isObject = (value: unknown): boolean => Object(value) === value;
export const isRegExp = (value: unknown): boolean => value instanceof RegExp;
export const isString = (value: unknown): boolean => typeof value === "string";
export const isUndefined = (value: unknown): boolean => value === undefined;
export const identity = (value: unknown): unknown => value;
export const noop = (): void => {};

export function map(collection: Collection, visit: Visit): List {
  return isArray(collection) ? collection.map(visit) : keys(collection).map((key) => visit(collection![key], key));
}

export function reduce(collection: Collection, fold: (total: any, value: any, key: any) => any, total: unknown): any {
  map(collection, (value, key) => (total = fold(total, value, key)));
  return total;
}

export const forEach = map;
export const every = (collection: Collection, test: Visit): boolean => values(collection).every(test);
export const some = (collection: Collection, test: Visit): boolean => values(collection).some(test);
export const find = (collection: Collection, test: Visit): unknown => values(collection).find(test);
export const filter = (collection: Collection, test: Visit): List => values(collection).filter(test);
export const reject = (collection: Collection, test: Visit): List =>
  filter(collection, (value, key) => !test(value, key));
export const pickBy = (object: object, test: Visit): object =>
  Object.fromEntries(Object.entries(object).filter(([key, value]) => test(value, key)));

export const compact = (list: List): List => list.filter(Boolean);
export const difference = (list: List, others: List): List => list.filter((value) => !others.includes(value));
export const dropRight = (list: List): List => list.slice(0, -1);
export const first = (list: List): unknown => list[0];
export const flatten = (list: List): List => list.flat();
export const includes = (list: List, value: unknown): boolean => list.includes(value);
export const indexOf = (list: List, value: unknown): number => list.indexOf(value);
export const last = (list: List): unknown => list.at(-1);
export const uniq = (list: List): List => [...new Set(list)];
