import type { Composite } from "./equality.js";

interface Numbering {
  numberOf(key: unknown, adding: boolean): number;
}

/** Longer arrays and wider records are hashed, as a table for each member would cost more than it saves. */
const MOST_MEMBERS = 8;

/** Szudzik's pairing: one to one, and small where both numbers are. */
export function pair(a: number, b: number): number {
  return a >= b ? a * a + a + b : b * b + a;
}

/**
 * Numbers for the composite keys that have the same members as a first one. Each member is numbered by a table of its
 * own, and those numbers are paired off into one code, so that keys need no comparing.
 */
export class Shape {
  private readonly isArray: boolean;
  private readonly names: readonly (string | number)[];
  private readonly members: readonly Numbering[];
  /** For each member after the first, the table that numbers its pairs with the code of those before. */
  private readonly pairs: readonly Numbering[];
  private readonly numbersByCode: number[] = [];

  constructor(first: Composite, newTable: () => Numbering) {
    this.isArray = Array.isArray(first);
    this.names = (Array.isArray(first) ? [...first.keys()] : Object.keys(first)).slice(0, MOST_MEMBERS);
    this.members = this.names.map(newTable);
    this.pairs = this.names.slice(1).map(newTable);
  }

  /** Undefined for a key of another shape. A new key gets the number `unused`, and is kept unless that is -1. */
  numberOf(key: Composite, unused: number): number | undefined {
    if (Array.isArray(key) !== this.isArray || this.names.length === 0) return undefined;
    const adding = unused >= 0;
    const code = this.codeInOrder(key, adding) ?? this.codeByName(key, adding);
    if (code === undefined || code < 0) return code;
    return adding ? (this.numbersByCode[code] ??= unused) : (this.numbersByCode[code] ?? -1);
  }

  /** Engines read properties fastest in a `for … in`, which serves where they come in the first key's order. */
  private codeInOrder(key: Composite, adding: boolean): number | undefined {
    if (this.isArray) return undefined;
    let code = 0;
    let index = 0;
    for (const name in key) {
      if (name !== this.names[index]) return undefined;
      code = this.extend(code, index++, key[name], adding);
    }
    return index === this.names.length ? code : undefined;
  }

  private codeByName(key: Composite, adding: boolean): number | undefined {
    const { names } = this;
    const own = this.isArray ? undefined : Object.keys(key);
    if ((own ?? key).length !== names.length || own?.some((name) => !names.includes(name))) return undefined;
    let code = 0;
    for (let index = 0; index < names.length; index++) code = this.extend(code, index, key[names[index]!], adding);
    return code;
  }

  /** The code of the members up to `index`, from that of those before it. It is -1 once one of them is unknown. */
  private extend(before: number, index: number, member: unknown, adding: boolean): number {
    const own = this.members[index]!.numberOf(member, adding);
    if (index === 0) return own;
    return before < 0 || own < 0 ? -1 : this.pairs[index - 1]!.numberOf(pair(before, own), adding);
  }
}
