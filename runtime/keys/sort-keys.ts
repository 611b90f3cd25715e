import { Column } from "../column.js";
import { compare, sortValue, type Compare } from "./order.js";

export interface Direction {
  readonly compare: Compare;
  /** 1 for ascending, -1 for descending. */
  readonly sign: number;
}

/** The keys of the rows that are being sorted: a column for each key, and a slot for each row. */
export class SortKeys {
  readonly columns: readonly Column<unknown>[];

  constructor(readonly directions: readonly Direction[]) {
    this.columns = directions.map(() => new Column());
  }

  set(slot: number, keys: readonly unknown[]): void {
    const { columns, directions } = this;
    for (let index = 0; index < keys.length; index++)
      columns[index]!.set(slot, directions[index]!.compare === compare ? sortValue(keys[index]) : keys[index]);
  }

  compare(a: number, b: number): number {
    const { columns, directions } = this;
    for (let index = 0; index < columns.length; index++) {
      const { compare, sign } = directions[index]!;
      const order = compare(columns[index]!.get(a), columns[index]!.get(b));
      if (order) return sign * order;
    }
    return 0;
  }
}
