import { KeyTable } from "./key-table.js";

/**
 * Rows by key, in first-seen order: the groups of `group`, and the hash table of a join. A bucket is known by its
 * key's number, and -1 is the empty one.
 */
export class Buckets<Key, T> {
  readonly keys: Key[] = [];
  private readonly table = new KeyTable();
  private readonly firsts: T[] = [];
  /** Only for buckets of several rows. A join's keys are mostly unique, and then it has no array to go through. */
  private readonly lists: (T[] | undefined)[] = [];

  /** Returns the row's bucket. */
  add(key: Key, row: T): number {
    const bucket = this.table.numberOf(key, true);
    this.put(bucket, key, row);
    return bucket;
  }

  /** For a caller that numbers all the keys itself, and looks none up. */
  put(bucket: number, key: Key, row: T): void {
    if (bucket === this.lists.length) {
      this.keys.push(key);
      this.firsts.push(row);
      this.lists.push(undefined);
      return;
    }
    const list = this.lists[bucket];
    if (list) list.push(row);
    else this.lists[bucket] = [this.firsts[bucket]!, row];
  }

  find(key: unknown): number {
    return this.table.numberOf(key, false);
  }

  /** The bucket that a join pairs with the key. */
  match(key: unknown): number {
    return key == null ? -1 : this.find(key);
  }

  size(bucket: number): number {
    return bucket < 0 ? 0 : (this.lists[bucket]?.length ?? 1);
  }

  /** Undefined in the empty bucket, which is what a left join binds. */
  row(bucket: number, index: number): T | undefined {
    return bucket < 0 ? undefined : index === 0 ? this.firsts[bucket] : this.lists[bucket]![index];
  }

  rows(bucket: number): readonly T[] {
    return bucket < 0 ? [] : (this.lists[bucket] ?? [this.firsts[bucket]!]);
  }
}
