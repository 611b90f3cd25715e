// The operators that end a query, as sinks. Plain and asynchronous queries push into the same ones.
import { describe } from "../arguments.js";
import { compare, type Compare } from "../keys/order.js";
import type { Sink } from "../plan.js";

export interface Reducer<T, R> extends Sink<T> {
  result(): R;
}

export function noRows(operator: string): Error {
  return new Error(`'${operator}' found no element.`);
}

export class Count implements Reducer<unknown, number> {
  private count = 0;

  get inert(): boolean {
    return true;
  }

  push(): number {
    return ++this.count;
  }

  result(): number {
    return this.count;
  }
}

export class Sum implements Reducer<unknown, any> {
  private total = 0;
  private bigTotal: bigint | undefined;
  protected count = 0;
  protected nulls = 0;

  constructor(
    protected readonly operator: string,
    private readonly selector?: (row: any) => unknown,
  ) {}

  get inert(): boolean {
    return !this.selector;
  }

  push(row: unknown): boolean {
    const { selector } = this;
    const value = selector ? selector(row) : row;
    if (typeof value === "number") this.total += value;
    else this.pushOther(value);
    this.count++;
    return true;
  }

  private pushOther(value: unknown): void {
    if (value == null) this.nulls++;
    else if (typeof value === "bigint") this.bigTotal = (this.bigTotal ?? 0n) + value;
    else throw new TypeError(`'${this.operator}' needs numbers, but got ${describe(value)}.`);
  }

  result(): number | bigint | null {
    if (this.bigTotal !== undefined && this.total !== 0)
      throw new TypeError(`'${this.operator}' cannot mix numbers and bigints.`);
    return this.bigTotal ?? this.total;
  }
}

/** Arrays and groups are summed often, so they get a loop that keeps its total in a register. */
export function sumOfArray(
  array: readonly unknown[],
  selector?: (row: any) => unknown,
  predicate?: (row: any, index: number) => unknown,
): unknown {
  let total = 0;
  let others: Sum | undefined;
  for (let index = 0; index < array.length; index++) {
    const row = array[index];
    if (predicate && !predicate(row, index)) continue;
    const value = selector ? selector(row) : row;
    if (typeof value === "number") total += value;
    else if (value != null) (others ??= new Sum("sum")).push(value);
  }
  others?.push(total);
  return others ? others.result() : total;
}

export class Average extends Sum {
  override result(): number | null {
    if (this.count === 0) throw noRows(this.operator);
    return this.count > this.nulls ? Number(super.result()) / (this.count - this.nulls) : null;
  }
}

/** The first row whose key is the least (`sign` 1) or the greatest (-1). Null keys count only if all are null. */
export class Extreme<T> implements Reducer<T, any> {
  private empty = true;
  private key: unknown;
  private row: T | undefined;

  constructor(
    private readonly compare: Compare,
    private readonly sign: number,
    private readonly operator: string,
  ) {}

  get inert(): boolean {
    return this.compare === compare;
  }

  push(value: T): boolean {
    return this.offer(value ?? (null as T), value);
  }

  offer(row: T, key: unknown): boolean {
    if (this.empty || (key != null && (this.key == null || this.sign * this.compare(key, this.key) < 0))) {
      this.empty = false;
      this.key = key;
      this.row = row;
    }
    return true;
  }

  result(): T {
    if (this.empty) throw noRows(this.operator);
    return this.row as T;
  }
}

/** Keeps the last row that it is given, and stops at the `most`-th. */
export class Pick<T> implements Reducer<T, T> {
  count = 0;
  private row: T | undefined;

  constructor(
    readonly most: number,
    private readonly operator: string,
  ) {}

  get inert(): boolean {
    return true;
  }

  push(row: T): boolean {
    this.row = row;
    return ++this.count < this.most;
  }

  /** For `single`, which reads a second row only to refuse it. */
  only(): this {
    if (this.count > 1) throw new Error(`'${this.operator}' found more than one element.`);
    return this;
  }

  orElse<D>(fallback: D): T | D {
    return this.count > 0 ? (this.row as T) : fallback;
  }

  result(): T {
    if (this.count === 0) throw noRows(this.operator);
    return this.row as T;
  }
}

/** The arguments of an `…OrDefault` operator, which as in C# may be a default value alone. */
export function predicateAndDefault(first: unknown, second: unknown): [((row: any) => unknown) | undefined, unknown] {
  return typeof first === "function"
    ? [first as () => unknown, second]
    : [undefined, first === undefined ? second : first];
}

export function addEntry<Key, V>(map: Map<Key, V>, key: Key, value: V): void {
  if (map.has(key)) {
    const shown = typeof key === "object" ? describe(key) : `'${String(key)}'`;
    throw new Error(`'toMap' found a duplicate key, ${shown}. To keep several values for a key, use 'toLookup'.`);
  }
  map.set(key, value);
}

export function outOfRange(index: number): RangeError {
  return new RangeError(`'elementAt' found no element at index ${index}.`);
}
