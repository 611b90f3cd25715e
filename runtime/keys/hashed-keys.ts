import { equal } from "./equality.js";
import { Hasher } from "./hash.js";

interface Entry {
  readonly key: object;
  readonly number: number;
  /** Another key with the same hash. */
  readonly next: Entry | undefined;
}

/** Numbers for keys of any form that compare by value. */
export class HashedKeys {
  private readonly hasher = new Hasher();
  private readonly entries = new Map<number, Entry>();

  /** A new key gets the number `unused`, and is kept unless that is -1. */
  numberOf(key: object, unused: number): number {
    // Thirty bits make a small integer on every engine.
    const hash = this.hasher.hash(key, unused >= 0) >> 2;
    const first = this.entries.get(hash);
    for (let entry = first; entry; entry = entry.next) if (equal(entry.key, key)) return entry.number;
    if (unused >= 0) this.entries.set(hash, { key, number: unused, next: first });
    return unused;
  }
}
