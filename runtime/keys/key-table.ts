import { isObject, kindOf, type Composite } from "./equality.js";
import { HashedKeys } from "./hashed-keys.js";
import { Shape } from "./shape.js";
import { SmallIntegers } from "./small-integers.js";

/**
 * Numbers distinct keys 0, 1, 2, … in the order in which they are first seen. A key is kept in the quickest of four
 * stores that can hold it.
 */
export class KeyTable {
  size = 0;
  private readonly integers = new SmallIntegers();
  /** Other primitives, and objects that equal only themselves. */
  private readonly simple = new Map<unknown, number>();
  /** Records or arrays with the same members as the first one, which as a rule are all of them. */
  private shape: Shape | undefined = undefined;
  /** Dates, and any other records and arrays. */
  private hashed: HashedKeys | undefined = undefined;

  /** The table of a composite key's member does not take keys apart in its turn, since they may be cyclic. */
  constructor(private readonly isMember = false) {}

  /** The key's number. A new key gets the next one if `adding`, and is otherwise -1. */
  numberOf(key: unknown, adding: boolean): number {
    // This much is small enough to be inlined into a query's loop.
    let number = -1;
    if (typeof key === "number") number = this.integers.get(key);
    else if (typeof key === "string") number = this.simple.get(key) ?? -1;
    return number >= 0 ? number : this.lookUp(key, adding);
  }

  /** Whether the key was new. */
  add(key: unknown): boolean {
    const { size } = this;
    return this.numberOf(key, true) === size;
  }

  private lookUp(key: unknown, adding: boolean): number {
    const unused = adding ? this.size : -1;
    const number = isObject(key) ? this.ofObject(key as Composite, unused) : this.ofSimple(key, unused);
    if (number === this.size) this.size++;
    return number;
  }

  // Each store gives a new key the number `unused`, and keeps the key unless that is -1.

  private ofSimple(key: unknown, unused: number): number {
    const known = this.simple.get(key);
    const number = known ?? unused;
    if (number < 0) return number;
    // An integer that was too large when it came moves over once the table has grown.
    const isKept = typeof key === "number" && this.integers.set(key, number, this.size);
    if (!isKept && known === undefined) this.simple.set(key, number);
    return number;
  }

  private ofObject(key: Composite, unused: number): number {
    const kind = kindOf(key);
    if (kind === "identity") return this.ofSimple(key, unused);
    const isComposite = kind !== "date" && !this.isMember;
    const number = isComposite ? (this.shape ??= new Shape(key, memberTable)).numberOf(key, unused) : undefined;
    return number ?? (this.hashed ??= new HashedKeys()).numberOf(key, unused);
  }
}

function memberTable(): KeyTable {
  return new KeyTable(true);
}
