import { KeyTable } from "./key-table.js";

/** A group of which a query asks only the key and the count. */
class Tally {
  size = 0;

  constructor(readonly key: unknown) {}

  count(): number {
    return this.size;
  }
}

/** Stands in for `Buckets`, in code that 0.1.0 compiled, where the rows themselves are never read. */
export class Tallies {
  readonly groups: Tally[] = [];
  private readonly table = new KeyTable();

  add(key: unknown): void {
    const number = this.table.numberOf(key, true);
    if (number === this.groups.length) this.groups.push(new Tally(key));
    this.groups[number]!.size++;
  }
}
