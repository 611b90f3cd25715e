import { isObject, kindOf, type Composite } from "./equality.js";

// A key that is deeper or larger than this, as every cyclic one is, is hashed by its top levels alone.
// Equal keys unfold to the same tree, so they agree on which way is taken.
const MOST_LEVELS = 32;
const MOST_OBJECTS = 10_000;
const TOP_LEVELS = 2;

export function mix(a: number, b: number): number {
  const product = Math.imul(Math.imul(a, 0x9e3779b1) ^ b, 0x85ebca6b);
  return product ^ (product >>> 15);
}

/** Gives equal keys equal hashes. Strings and other leaves are numbered as they come, so a Map does their hashing. */
export class Hasher {
  private readonly leaves = new Map<unknown, number>();
  private budget = 0;
  private learning = false;

  /** Without `learning` new leaves are not remembered, so looking keys up takes no memory. */
  hash(key: object, learning: boolean): number {
    this.learning = learning;
    this.budget = MOST_OBJECTS;
    const whole = this.visit(key, MOST_LEVELS, true);
    return this.budget < 0 ? this.visit(key, TOP_LEVELS, false) : whole;
  }

  private visit(value: unknown, levels: number, whole: boolean): number {
    if (typeof value === "number") return mix(value | 0, ((value % 1) * 2 ** 31 + value / 2 ** 32) | 0);
    const kind = isObject(value) ? kindOf(value) : "identity";
    if (kind === "identity") return this.leaf(value);
    if (kind === "date") return this.visit(+(value as Date), levels, whole);
    if (levels === 0) this.budget = -1;
    if (whole ? --this.budget < 0 : levels === 0) return 0;

    let hash = 1;
    if (kind === "array") {
      for (const member of value as unknown[]) hash = mix(hash, this.visit(member, levels - 1, whole));
    } else {
      // A sum, since the order of properties is irrelevant.
      for (const name of Object.keys(value as Composite))
        hash = (hash + mix(this.leaf(name), this.visit((value as Composite)[name], levels - 1, whole))) | 0;
    }
    return hash;
  }

  private leaf(value: unknown): number {
    let number = this.leaves.get(value);
    if (number === undefined && this.learning) this.leaves.set(value, (number = this.leaves.size + 1));
    return number ?? 0;
  }
}
