import { KeyTable } from "./key-table.js";

const NONE: readonly never[] = [];

/** Rows by key, in first-seen order: the groups of `group`, and the hash table of a join. */
export class Buckets<Key, T> {
  readonly keys: Key[] = [];
  readonly lists: T[][] = [];
  private readonly table = new KeyTable();

  add(key: Key, row: T): void {
    const number = this.table.numberOf(key, true);
    if (number < this.lists.length) this.lists[number]!.push(row);
    else {
      this.keys.push(key);
      this.lists.push([row]);
    }
  }

  get(key: unknown): readonly T[] {
    const number = this.table.numberOf(key, false);
    return number < 0 ? NONE : this.lists[number]!;
  }

  /** The rows that a join pairs with the key. */
  matching(key: unknown): readonly T[] {
    return key == null ? NONE : this.get(key);
  }
}
