import { Heap } from "./heap.js";
import { compare } from "./order.js";
import type { SortKeys } from "./sort-keys.js";

/** Keeps the rows that sort first, as many as it starts with, and uses the slots of the others again. */
export class BestRows {
  private readonly heap: Heap;
  /** When each slot's row came, which settles ties. */
  private readonly arrivals: number[];
  private arrived: number;
  /** The slot for the next row. */
  private spare: number;
  private readonly sign: number;
  /** The last kept row's first key times `sign`, while that is a number in the default order. */
  private bound = NaN;

  /** `slots` are 0, 1, 2, … */
  constructor(
    private readonly keys: SortKeys,
    slots: number[],
  ) {
    this.arrivals = [...slots];
    this.arrived = this.spare = slots.length;
    this.sign = keys.directions[0]!.sign;
    this.heap = new Heap(slots, (a, b) => this.compare(a, b));
  }

  /** False where the first key alone shows that the row sorts after all that are kept. */
  admits(firstKey: unknown): boolean {
    if (typeof firstKey === "number" && this.sign * firstKey > this.bound) return false;
    return !(this.sign * this.keys.directions[0]!.compare(firstKey, this.lastKey()) > 0);
  }

  add(keys: readonly unknown[]): number {
    const slot = this.spare;
    this.keys.set(slot, keys);
    this.arrivals[slot] = this.arrived++;
    this.spare = this.heap.offer(slot);
    const last = this.lastKey();
    this.bound = typeof last === "number" && this.keys.directions[0]!.compare === compare ? this.sign * last : NaN;
    return slot;
  }

  order(): number[] {
    return this.heap.slots.sort((a, b) => this.compare(a, b));
  }

  private lastKey(): unknown {
    return this.keys.columns[0]!.get(this.heap.last);
  }

  private compare(a: number, b: number): number {
    return this.keys.compare(a, b) || this.arrivals[a]! - this.arrivals[b]!;
  }
}
