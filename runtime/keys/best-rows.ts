import { Heap } from "./heap.js";
import type { SortKeys } from "./sort-keys.js";

/** Keeps the rows that sort first, as many as it starts with, and uses the slots of the others again. */
export class BestRows {
  private readonly heap: Heap;
  /** When each slot's row came, which settles ties. */
  private readonly arrivals: number[];
  private arrived: number;
  /** The slot for the next row. */
  private spare: number;

  /** `slots` are 0, 1, 2, … */
  constructor(
    private readonly keys: SortKeys,
    slots: number[],
  ) {
    this.arrivals = [...slots];
    this.arrived = this.spare = slots.length;
    this.heap = new Heap(slots, (a, b) => this.compare(a, b));
  }

  /** The first key of the kept row that sorts last. */
  get lastKey(): unknown {
    return this.keys.columns[0]!.get(this.heap.last);
  }

  add(keys: readonly unknown[]): number {
    const slot = this.spare;
    this.keys.set(slot, keys);
    this.arrivals[slot] = this.arrived++;
    this.spare = this.heap.offer(slot);
    return slot;
  }

  order(): number[] {
    return this.heap.slots.sort((a, b) => this.compare(a, b));
  }

  private compare(a: number, b: number): number {
    return this.keys.compare(a, b) || this.arrivals[a]! - this.arrivals[b]!;
  }
}
