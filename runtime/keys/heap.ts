/** A fixed number of slots, with the one that sorts last on top. */
export class Heap {
  constructor(
    readonly slots: number[],
    private readonly compare: (a: number, b: number) => number,
  ) {
    for (let at = (slots.length >> 1) - 1; at >= 0; at--) this.sink(at, slots[at]!);
  }

  get last(): number {
    return this.slots[0]!;
  }

  /** Takes the slot in if it sorts before the last one. Returns whichever of the two is left out. */
  offer(slot: number): number {
    const { last } = this;
    if (this.compare(slot, last) >= 0) return slot;
    this.sink(0, slot);
    return last;
  }

  private sink(at: number, slot: number): void {
    const { slots, compare } = this;
    for (let child = 2 * at + 1; child < slots.length; child = 2 * at + 1) {
      if (child + 1 < slots.length && compare(slots[child + 1]!, slots[child]!) > 0) child++;
      if (compare(slots[child]!, slot) < 0) break;
      slots[at] = slots[child]!;
      at = child;
    }
    slots[at] = slot;
  }
}
