import { equal, isObject, kindOf, type Composite } from "./equality.js";
import { Hasher } from "./hash.js";

interface Entry {
  readonly key: object;
  readonly number: number;
  readonly next: Entry | undefined;
}

/** Below this many keys a Map is quick enough, and a small query should not pay for more. */
const FEW_KEYS = 16;
const CACHE_SLOTS_PER_KEY = 32;
const NO_CACHE = /* @__PURE__ */ new Int32Array(0);
/** Longer arrays and wider records are hashed, as a table for each member would cost more than it saves. */
const MOST_MEMBERS = 8;

/** Numbers distinct keys 0, 1, 2, … in the order in which they are first seen. */
export class KeyTable {
  size = 0;
  private readonly simple = new Map<unknown, number>();
  /** For small whole keys, such as ids, one more than what `simple` holds, or 0 if that has yet to be looked up. */
  private cache = NO_CACHE;
  private shape: Shape | undefined;
  private hashed: Map<number, Entry> | undefined;
  private hasher: Hasher | undefined;

  /** The table of a composite key's member does not take keys apart in its turn, since they may be cyclic. */
  constructor(private readonly isMember = false) {}

  /** The key's number. A new key gets the next one if `adding`, and is otherwise -1. */
  numberOf(key: unknown, adding: boolean): number {
    if (typeof key === "number" && key >>> 0 === key && key < this.cache.length) {
      const cached = this.cache[key]!;
      if (cached > 0) return cached - 1;
    }
    // The rest stands apart so that the lines above are small enough to be inlined.
    return this.lookUp(key, adding);
  }

  private lookUp(key: unknown, adding: boolean): number {
    if (isObject(key)) {
      const kind = kindOf(key);
      if (kind !== "identity") return this.byValue(key as Composite, kind, adding);
    }
    let number = this.simple.get(key);
    if (number === undefined) {
      if (!adding) return -1;
      this.simple.set(key, (number = this.size++));
    }
    if (typeof key === "number" && this.size > FEW_KEYS) this.remember(key, number);
    return number;
  }

  /** Whether the key was new. */
  add(key: unknown): boolean {
    const { size } = this;
    return this.numberOf(key, true) === size;
  }

  private remember(key: number, number: number): void {
    if (key >>> 0 !== key) return;
    if (key >= this.cache.length) {
      if (key > (this.size + FEW_KEYS * 4) * CACHE_SLOTS_PER_KEY) return;
      const larger = new Int32Array(2 * key + 1);
      larger.set(this.cache);
      this.cache = larger;
    }
    this.cache[key] = number + 1;
  }

  private byValue(key: Composite, kind: string, adding: boolean): number {
    if (!this.isMember && kind !== "date") {
      const isArray = kind === "array";
      const number = (this.shape ??= new Shape(key, isArray)).numberOf(key, isArray, adding);
      if (number !== undefined)
        return adding ? (this.shape.numbers[number] ??= this.size++) : (this.shape.numbers[number] ?? -1);
    }
    // Thirty bits make a small integer on every engine.
    const hash = (this.hasher ??= new Hasher()).hash(key, adding) >> 2;
    const first = (this.hashed ??= new Map()).get(hash);
    for (let entry = first; entry; entry = entry.next) if (equal(entry.key, key)) return entry.number;
    if (!adding) return -1;
    this.hashed.set(hash, { key, number: this.size, next: first });
    return this.size++;
  }
}

/**
 * The composite keys that have the same members as a table's first, which as a rule are all of them. Each member is
 * numbered by a table of its own, and the numbers are paired off into one, so that keys need no comparing.
 */
class Shape {
  /** What the table calls each of this shape's keys. */
  readonly numbers: number[] = [];
  private readonly names: readonly (string | number)[];
  private readonly members: KeyTable[] = [];
  private readonly pairs: KeyTable[] = [];

  constructor(
    first: Composite,
    private readonly isArray: boolean,
  ) {
    const names = isArray ? [...(first as unknown as unknown[]).keys()] : Object.keys(first);
    this.names = names.slice(0, MOST_MEMBERS);
  }

  /** Undefined for a key of another shape. */
  numberOf(key: Composite, isArray: boolean, adding: boolean): number | undefined {
    const { names } = this;
    if (isArray !== this.isArray || names.length === 0) return undefined;
    let number = 0;
    let index = 0;
    if (!isArray) {
      // Engines read properties fastest in a `for … in`, which serves while they come in the first key's order.
      for (const name in key) {
        if (name !== names[index]) {
          index = -1;
          break;
        }
        number = this.extend(number, index++, key[name], adding);
      }
      if (index === names.length) return number;
    }
    if (!this.fits(key)) return undefined;
    for (index = 0; index < names.length; index++) number = this.extend(number, index, key[names[index]!], adding);
    return number;
  }

  private fits(key: Composite): boolean {
    const { names } = this;
    if (this.isArray) return key.length === names.length;
    const own = Object.keys(key);
    return own.length === names.length && own.every((name) => names.includes(name));
  }

  /** The number of the members up to `index`, from that of those before it. */
  private extend(before: number, index: number, member: unknown, adding: boolean): number {
    const own = (this.members[index] ??= new KeyTable(true)).numberOf(member, adding);
    if (index === 0) return own;
    if (before < 0 || own < 0) return -1;
    // Szudzik's pairing is one to one, and small where both numbers are.
    const pair = before >= own ? before * before + before + own : own * own + before;
    return (this.pairs[index - 1] ??= new KeyTable(true)).numberOf(pair, adding);
  }
}
