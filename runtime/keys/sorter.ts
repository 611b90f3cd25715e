import { Column } from "../column.js";
import { compare, sortValue, type Compare } from "./order.js";
import { radixOrder } from "./radix.js";

/** With fewer rows than this, comparing them is quicker than dealing them out. */
const MANY_ROWS = 512;

export interface Direction {
  readonly compare: Compare;
  /** 1 for ascending, -1 for descending. */
  readonly sign: number;
}

/**
 * A stable sort that sees only keys. It tells the caller in which slot to keep each row, and at the end gives the
 * slots in order. Once `limit` rows have come, it keeps the best of them in a heap and uses the other slots again.
 */
export class Sorter {
  private readonly columns: Column<unknown>[];
  private readonly firstSign: number;
  private count = 0;
  /** Slots, with the row that sorts last at the root. */
  private heap: number[] | undefined;
  /** When each slot's row came, once slots are no longer in that order. */
  private arrivals: number[] = [];
  private spare = 0;
  /** The root's first key times its sign, while that is a number in the default order. */
  private bound = NaN;

  constructor(
    private readonly directions: readonly Direction[],
    private readonly limit: number,
  ) {
    this.columns = directions.map(() => new Column());
    this.firstSign = directions[0]!.sign;
  }

  /** False where the first key alone shows that the row is past the limit. */
  admits(firstKey: unknown): boolean {
    if (typeof firstKey === "number" && this.firstSign * firstKey > this.bound) return false;
    return !this.heap || !(this.firstSign * this.directions[0]!.compare(firstKey, this.rootKey(this.heap)) > 0);
  }

  /** Returns the slot for the row that has these keys. */
  add(keys: readonly unknown[]): number {
    if (this.count === this.limit) this.startHeap();
    const { heap, columns, directions } = this;
    const slot = heap ? this.spare : this.count;
    for (let index = 0; index < keys.length; index++)
      columns[index]!.set(slot, directions[index]!.compare === compare ? sortValue(keys[index]) : keys[index]);
    if (heap) {
      this.arrivals[slot] = this.count;
      if (this.compareSlots(slot, heap[0]!) < 0) {
        this.spare = heap[0]!;
        this.sink(heap, 0, slot);
      }
      const key = this.rootKey(heap);
      this.bound = typeof key === "number" && directions[0]!.compare === compare ? this.firstSign * key : NaN;
    }
    this.count++;
    return slot;
  }

  order(): ArrayLike<number> {
    const { directions, heap } = this;
    if (!heap && this.count >= MANY_ROWS && directions.every((direction) => direction.compare === compare)) {
      const order = radixOrder(this.columns, directions, this.count);
      if (order) return order;
    }
    return (heap ?? this.slots()).sort((a, b) => this.compareSlots(a, b));
  }

  private rootKey(heap: readonly number[]): unknown {
    return this.columns[0]!.get(heap[0]!);
  }

  private slots(): number[] {
    return Array.from({ length: this.count }, (_, slot) => slot);
  }

  private compareSlots(a: number, b: number): number {
    const { columns, directions } = this;
    for (let index = 0; index < columns.length; index++) {
      const { compare, sign } = directions[index]!;
      const order = compare(columns[index]!.get(a), columns[index]!.get(b));
      if (order) return sign * order;
    }
    return this.heap ? this.arrivals[a]! - this.arrivals[b]! : a - b;
  }

  private startHeap(): void {
    const heap = (this.heap = this.slots());
    this.arrivals = this.slots();
    this.spare = heap.length;
    for (let at = (heap.length >> 1) - 1; at >= 0; at--) this.sink(heap, at, heap[at]!);
  }

  private sink(heap: number[], at: number, slot: number): void {
    for (let child = 2 * at + 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && this.compareSlots(heap[child + 1]!, heap[child]!) > 0) child++;
      if (this.compareSlots(heap[child]!, slot) < 0) break;
      heap[at] = heap[child]!;
      at = child;
    }
    heap[at] = slot;
  }
}

export function arrange<T>(rows: Column<T>, order: ArrayLike<number>): T[] {
  const arranged = new Column<T>();
  for (let index = 0; index < order.length; index++) arranged.push(rows.get(order[index]!));
  return arranged.toArray();
}
