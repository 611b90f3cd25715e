import { Column } from "../column.js";
import { KeyTable } from "../keys/key-table.js";
import { ArrayPlan, type Plan } from "../plan.js";

/**
 * Each key with its rows. The rows are kept as they come, and are put in order of group only once a group is read.
 * That is quicker than growing an array for each group, and is never done where groups are only counted.
 */
export function groupsBy<T, Key, E, R>(
  source: Plan<T>,
  keyOf: (row: T) => Key,
  elementOf: (row: T) => E,
  result: (key: Key, rows: ArrayPlan<E>) => R,
): R[] {
  const table = new KeyTable();
  const keys: Key[] = [];
  const sizes: number[] = [];
  const groups = new Column<number>();
  const elements = new Column<E>();
  const push = (row: T): boolean => {
    const key = keyOf(row);
    elements.push(elementOf(row));
    const group = table.numberOf(key, true);
    if (group === keys.length) {
      keys.push(key);
      sizes.push(0);
    }
    sizes[group]!++;
    return groups.push(group);
  };
  // A loop of its own lets the engine inline `push`, which the one that all sinks share cannot.
  if (source instanceof ArrayPlan) for (let at = 0; at < source.array.length; at++) push(source.array[at]!);
  else source.each({ push }, Infinity);

  let total = 0;
  /** Where each group's next row goes, and so at last where the group ends. */
  const next = sizes.map((size) => (total += size) - size);
  let ordered: E[] | undefined;
  const rowsOf = (group: number): E[] => {
    if (!ordered) {
      ordered = new Array(total);
      for (let at = 0; at < total; at++) ordered[next[groups.get(at)]!++] = elements.get(at);
    }
    return ordered.slice(next[group]! - sizes[group]!, next[group]);
  };
  return keys.map((key, group) => result(key, new GroupPlan(rowsOf, group, sizes[group]!)));
}

/** One group. At its first reading it takes its own rows, and from then on does not keep the others alive. */
class GroupPlan<T> extends ArrayPlan<T> {
  constructor(
    private rowsOf: ((group: number) => T[]) | undefined,
    private readonly group: number,
    override readonly size: number,
  ) {
    super([]);
  }

  override get array(): readonly T[] {
    if (this.rowsOf) this.held = this.rowsOf(this.group);
    this.rowsOf = undefined;
    return this.held;
  }
}
