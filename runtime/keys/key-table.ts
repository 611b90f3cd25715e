import { equal, isObject, kindOf } from "./equality.js";
import { Hasher } from "./hash.js";

interface Entry {
  readonly key: object;
  readonly number: number;
  readonly next: Entry | undefined;
}

/** Numbers distinct keys 0, 1, 2, … in the order in which they are first seen. */
export class KeyTable {
  size = 0;
  private readonly simple = new Map<unknown, number>();
  private composite: Map<number, Entry> | undefined;
  private hasher: Hasher | undefined;

  /** The key's number, or -1. */
  find(key: unknown): number {
    return isObject(key) && kindOf(key) !== "identity" ? this.byValue(key, false) : (this.simple.get(key) ?? -1);
  }

  /** The key's number, which for a new key is the table's former size. */
  intern(key: unknown): number {
    if (isObject(key) && kindOf(key) !== "identity") return this.byValue(key, true);
    let number = this.simple.get(key);
    if (number === undefined) this.simple.set(key, (number = this.size++));
    return number;
  }

  /** Whether the key was new. */
  add(key: unknown): boolean {
    const { size } = this;
    return this.intern(key) === size;
  }

  private byValue(key: object, adding: boolean): number {
    // Thirty bits make a small integer on every engine.
    const hash = (this.hasher ??= new Hasher()).hash(key, adding) >> 2;
    const first = (this.composite ??= new Map()).get(hash);
    for (let entry = first; entry; entry = entry.next) if (equal(entry.key, key)) return entry.number;
    if (!adding) return -1;
    this.composite.set(hash, { key, number: this.size, next: first });
    return this.size++;
  }
}
