import { Column } from "../column.js";
import { BestRows } from "./best-rows.js";
import { compare } from "./order.js";
import { radixOrder } from "./radix.js";
import { SortKeys, type Direction } from "./sort-keys.js";

/** With fewer rows than this, comparing them is quicker than dealing them out. */
const MANY_ROWS = 512;

/**
 * A stable sort that sees only keys. It tells the caller in which slot to keep each row, and at the end gives the
 * slots in order. Once `limit` rows have come, it keeps only so many.
 */
export class Sorter {
  private readonly keys: SortKeys;
  private count = 0;
  private best: BestRows | undefined = undefined;
  private readonly sign: number;
  /** `best.lastKey` times `sign`, while that is a number in the default order. Most rows need only this one test. */
  private bound = NaN;

  constructor(
    directions: readonly Direction[],
    private readonly limit: number,
  ) {
    this.keys = new SortKeys(directions);
    this.sign = directions[0]!.sign;
  }

  /** False where the first key alone shows that the row is past the limit. */
  admits(firstKey: unknown): boolean {
    if (typeof firstKey === "number" && this.sign * firstKey > this.bound) return false;
    return !this.best || !(this.sign * this.keys.directions[0]!.compare(firstKey, this.best.lastKey) > 0);
  }

  /** Returns the slot for the row that has these keys. */
  add(keys: readonly unknown[]): number {
    if (this.count === this.limit) return this.addToBest(keys);
    this.keys.set(this.count, keys);
    return this.count++;
  }

  order(): ArrayLike<number> {
    const { keys, count, best } = this;
    if (best) return best.order();
    const mayDeal = count >= MANY_ROWS && keys.directions.every((direction) => direction.compare === compare);
    const dealt = mayDeal ? radixOrder(keys.columns, keys.directions, count) : undefined;
    return dealt ?? this.slots().sort((a, b) => keys.compare(a, b));
  }

  private addToBest(keys: readonly unknown[]): number {
    const best = (this.best ??= new BestRows(this.keys, this.slots()));
    const slot = best.add(keys);
    const { lastKey } = best;
    this.bound =
      typeof lastKey === "number" && this.keys.directions[0]!.compare === compare ? this.sign * lastKey : NaN;
    return slot;
  }

  private slots(): number[] {
    return [...Array(this.count).keys()];
  }
}

export function arrange<T>(rows: Column<T>, order: ArrayLike<number>): T[] {
  const arranged = new Column<T>();
  for (let index = 0; index < order.length; index++) arranged.push(rows.get(order[index]!));
  return arranged.toArray();
}
