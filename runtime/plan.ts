import { Column } from "./column.js";
import { checkSource, isPlainArray, open } from "./reading.js";

/** Takes rows until `push` returns something falsy. */
export interface Sink<T> {
  push(row: T): unknown;
  /** Whether it runs none of the user's code, so that nothing can change between one row and the next. */
  readonly inert?: boolean;
}

/**
 * How a query gets its rows. `limit` promises that no more than so many will be read, which lets a sort keep only
 * those. A plan may give more.
 */
export interface Plan<T> {
  /** Pushes the rows, without the iterator protocol. Returns false if the sink stopped it. */
  each(sink: Sink<T>, limit: number): boolean;
  /** The same rows, for one reader that pulls them. */
  rows(limit: number): Iterable<T>;
}

/** Queries have their plan under this key. It is not shared: a query of another copy is an iterable like any other. */
export const PLAN = /* @__PURE__ */ Symbol("plan");

export class ArrayPlan<T> implements Plan<T> {
  declare protected held: readonly T[];
  /** Where it is known without the array, and cannot change. */
  declare readonly size?: number;

  constructor(array: readonly T[]) {
    this.held = array;
  }

  get array(): readonly T[] {
    return this.held;
  }

  each(sink: Sink<T>): boolean {
    const { array } = this;
    for (let index = 0; index < array.length; index++) if (!sink.push(array[index]!)) return false;
    return true;
  }

  rows(): Iterable<T> {
    return this.array;
  }
}

export function planOf<T>(source: Iterable<T>, clause: string): Plan<T> {
  if (isPlainArray(source)) return new ArrayPlan(source);
  const { [PLAN]: plan } = checkSource(source, clause) as { [PLAN]?: Plan<T> };
  return plan ?? pulled(() => open(source, clause));
}

/** The plan of an operator that is written once, as a generator. */
export function pulled<T>(rows: (limit: number) => Iterable<T>): Plan<T> {
  return {
    rows,
    each(sink, limit) {
      for (const row of rows(limit)) if (!sink.push(row)) return false;
      return true;
    },
  };
}

/** The plan of an operator that needs all its input before it gives a row. */
export function buffered<T>(compute: (limit: number) => readonly T[]): Plan<T> {
  return {
    each: (sink, limit) => new ArrayPlan(compute(limit)).each(sink),
    *rows(limit) {
      yield* compute(limit);
    },
  };
}

export function collect<T>(plan: Plan<T>): T[] {
  const rows = new Column<T>();
  plan.each(rows, Infinity);
  return rows.toArray();
}

export function forEach<T>(plan: Plan<T>, visit: (row: T) => void): void {
  plan.each({ push: (row) => (visit(row), true) }, Infinity);
}
