import { KeyTable } from "../keys/key-table.js";

/** An accumulator for each key, in first-seen order. */
export class Folds<Key, A> {
  readonly entries: [Key, A][] = [];
  private readonly table = new KeyTable();

  constructor(private readonly seed: A | ((key: Key) => A)) {}

  entry(key: Key): [Key, A] {
    const { seed } = this;
    return (this.entries[this.table.numberOf(key, true)] ??= [
      key,
      typeof seed === "function" ? (seed as (key: Key) => A)(key) : seed,
    ]);
  }
}
