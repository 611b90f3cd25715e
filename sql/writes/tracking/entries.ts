// The rows that a unit of work knows: one object for each key, with a copy of it as it was read.
import type { TableWriter } from "../table-writer.js";
import { copyOf, keyOf, valueIn, type Key, type Values } from "../values.js";
import type { Relation } from "./relations.js";

export interface Entry {
  readonly writer: TableWriter;
  readonly row: Values;
  /** The columns as the database was last known to have them. A row that is yet to be inserted has none. */
  original: Values | undefined;
  isRemoved: boolean;
  /** The members of each loaded association, as they were when it last agreed with the database. */
  loaded: Map<string, readonly Values[]> | undefined;
}

/** A row's columns before and after. It has no `before` if it is new, and no `after` if it is gone. */
export interface Move {
  readonly entry: Entry;
  readonly before: Values | undefined;
  readonly after: Values | undefined;
}

export const newEntry = (writer: TableWriter, row: Values, original?: Values): Entry => ({
  writer,
  row,
  original,
  isRemoved: false,
  loaded: undefined,
});

export function snapshotOf(writer: TableWriter, row: Values): Values {
  const copy: Values = {};
  for (const name of writer.names) copy[name] = copyOf(valueIn(row, name));
  return copy;
}

/** An association's value as a list, whether it holds one row or many. */
export const membersOf = (value: unknown): readonly any[] =>
  Array.isArray(value) ? value : value == null ? [] : [value];

export class Entries {
  private readonly byRow = new Map<object, Entry>();
  private readonly byKey = new Map<string, Map<Key, Entry>>();

  all(): IterableIterator<Entry> {
    return this.byRow.values();
  }

  of(row: unknown): Entry | undefined {
    return this.byRow.get(row as object);
  }

  withKeyOf(writer: TableWriter, values: Values): Entry | undefined {
    return this.keysOf(writer.property).get(keyOf(values, writer.key)!);
  }

  add(entry: Entry): Entry {
    this.byRow.set(entry.row, entry);
    const key = entry.original && keyOf(entry.original, entry.writer.key);
    if (key !== undefined) this.keysOf(entry.writer.property).set(key, entry);
    return entry;
  }

  /** Before its `original` changes, since its key may change with it. */
  releaseKey(entry: Entry): void {
    const { writer, original } = entry;
    if (original && this.withKeyOf(writer, original) === entry)
      this.keysOf(writer.property).delete(keyOf(original, writer.key)!);
  }

  forget(entry: Entry): void {
    this.releaseKey(entry);
    this.byRow.delete(entry.row);
  }

  /** Finds the tracked parent of a child's values. It is good until an entry changes. */
  parentFinder(): (relation: Relation, child: Values | undefined) => Entry | undefined {
    const indexes = new Map<Relation, Map<Key | undefined, Entry>>();
    return (relation, child) => {
      const key = child && keyOf(child, relation.columns);
      if (key === undefined) return undefined;
      if (!indexes.has(relation)) {
        const parents = [...this.all()].filter(
          ({ writer, original }) => original && writer.property === relation.parent,
        );
        indexes.set(relation, new Map(parents.map((entry) => [keyOf(entry.original!, relation.parentColumns), entry])));
      }
      return indexes.get(relation)!.get(key);
    };
  }

  /** The entry for a row that has been read. One that is known keeps its values. */
  adopt(writer: TableWriter, row: Values): Entry {
    return this.withKeyOf(writer, row) ?? this.add(newEntry(writer, row, snapshotOf(writer, row)));
  }

  private keysOf(table: string): Map<Key, Entry> {
    let keys = this.byKey.get(table);
    if (!keys) this.byKey.set(table, (keys = new Map()));
    return keys;
  }
}

/** Takes an included association. What the program has put in or taken out, and not yet submitted, stays so. */
export function load(entry: Entry, name: string, value: unknown): void {
  const { row } = entry;
  const [held, fresh] = [valueIn(row, name), [...membersOf(value)]];
  const before = entry.loaded?.get(name);
  const remember = (): unknown => (entry.loaded ??= new Map()).set(name, fresh);
  if (held === undefined || held === value) {
    Reflect.set(row, name, value);
    remember();
  } else if (Array.isArray(held)) {
    const [was, is, now] = [new Set(before), new Set(held), new Set(fresh)];
    const kept = fresh.filter((member) => is.has(member) || !was.has(member));
    refill(held, [...kept, ...held.filter((member) => !was.has(member) && !now.has(member))]);
    remember();
  } else if (before && (held ?? undefined) === before[0]) {
    Reflect.set(row, name, value);
    remember();
  }
}

/** In place, since the program may hold the array. */
export function refill(array: unknown[], members: readonly unknown[]): void {
  if (Object.isFrozen(array)) return;
  array.length = members.length;
  members.forEach((member, index) => (array[index] = member));
}
