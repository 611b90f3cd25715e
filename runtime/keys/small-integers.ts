/** Below this many keys a Map is quick enough, and a small query should not pay for an array. */
const FEW_KEYS = 16;
/** The array may have so many slots, and so many more for each key. */
const FREE_SLOTS = 4096;
const SLOTS_PER_KEY = 32;
const NO_SLOTS = /* @__PURE__ */ new Int32Array(0);

/** Numbers for keys such as ids and years, in an array with the key as its index. */
export class SmallIntegers {
  /** One more than each key's number, so that 0 is none. */
  private slots = NO_SLOTS;

  /** -1 for a key that is not here. */
  get(key: number): number {
    return key >>> 0 === key && key < this.slots.length ? this.slots[key]! - 1 : -1;
  }

  /** Returns false, having done nothing, for a key that is no index, or too large for a table of so many keys. */
  set(key: number, number: number, keyCount: number): boolean {
    if (key >>> 0 !== key || keyCount < FEW_KEYS) return false;
    if (key >= this.slots.length) {
      if (key > FREE_SLOTS + keyCount * SLOTS_PER_KEY) return false;
      const larger = new Int32Array(2 * key + 1);
      larger.set(this.slots);
      this.slots = larger;
    }
    this.slots[key] = number + 1;
    return true;
  }
}
