// Compares the objects with what was read. It changes nothing, so a submit that fails leaves no trace.
import { RAISED_BY_WRITES } from "../assignments.js";
import type { ValidationIssue } from "../errors.js";
import type { Store } from "../store.js";
import type { WriteAction } from "../types.js";
import { copyOf, isSame, keyOf, Pending, valueIn, type Values } from "../values.js";
import type { Entries, Entry } from "./entries.js";
import { Links, type Edit } from "./links.js";

export interface Change {
  readonly entry: Entry;
  readonly action: WriteAction;
  /** The row as it was read. */
  readonly before: Values | undefined;
  /** The columns to write. Some may be `Pending`. */
  readonly values: Values;
  /** What the program had put on the object, by which a later edit is told from this one. */
  readonly edited: Values;
  readonly wasRemoved: boolean;
  /** For a link that was never read, the columns to delete it by. */
  readonly by?: readonly string[] | undefined;
}

export class Survey {
  readonly changes: Change[] = [];
  readonly issues: ValidationIssue[];
  readonly edits: readonly Edit[];
  /** Rows that were added and then removed. */
  readonly discarded: Entry[] = [];
  private readonly links: Links;
  private readonly pendings = new Map<Entry, Map<string, Pending<Entry>>>();

  constructor(store: Store, entries: Entries) {
    this.links = new Links(store, entries);
    ({ issues: this.issues, edits: this.edits } = this.links);
    for (const entry of this.links.entries) {
      const { original: before, isRemoved: wasRemoved } = entry;
      if (wasRemoved && !before) this.discarded.push(entry);
      else if (wasRemoved || this.links.unlinked.has(entry))
        this.record({
          entry,
          action: "delete",
          before,
          values: {},
          edited: {},
          wasRemoved,
          by: this.links.unlinked.get(entry),
        });
      else this.compare(entry);
    }
  }

  /** What stands for a column of a new row until the database has given it a value. */
  pending(entry: Entry, name: string): Pending<Entry> {
    if (!this.pendings.has(entry)) this.pendings.set(entry, new Map());
    const own = this.pendings.get(entry)!;
    if (!own.has(name)) own.set(name, new Pending(entry, name));
    return own.get(name)!;
  }

  private compare(entry: Entry): void {
    const { writer, row, original } = entry;
    const { columns, associations, version } = writer.definition;
    let edited: Values | undefined;
    for (const name of writer.names) {
      const value = valueIn(row, name);
      if (value === undefined || (original && isSame(original[name], value))) continue;
      const refusal = original && name === version ? RAISED_BY_WRITES : writer.refusalOf(name, value);
      if (refusal) this.refuse(entry, name, refusal);
      (edited ??= {})[name] = refusal ? null : copyOf(value);
    }
    for (const name in row) {
      if (
        Object.hasOwn(columns, name) ||
        row[name] === undefined ||
        (associations && Object.hasOwn(associations, name))
      )
        continue;
      this.refuse(entry, name, writer.notAColumn(name));
    }
    if (original && !edited && !this.links.parents.has(entry) && !this.links.orphans.has(entry)) return;

    const values = { ...edited };
    this.applyLinks(entry, values);
    if (original && Object.keys(values).length === 0) return;
    this.record({
      entry,
      action: original ? "update" : "insert",
      before: original,
      values,
      edited: edited ?? {},
      wasRemoved: false,
    });
  }

  private applyLinks(entry: Entry, values: Values): void {
    const { writer, original } = entry;
    const parents = this.links.parents.get(entry);
    for (const relation of this.links.orphans.get(entry) ?? []) {
      if (!original || parents?.has(relation) || relation.columns.some((name) => Object.hasOwn(values, name))) continue;
      if (keyOf(original, relation.columns) === undefined) continue;
      const nullable = relation.columns.filter((name) => writer.column(name).nullable);
      for (const name of nullable.length > 0 ? nullable : relation.columns) values[name] = null;
      if (nullable.length > 0) continue;
      const message = `The row has been taken from its parent in '${relation.parent}', but cannot be without one. Remove it, or give it another.`;
      this.refuse(entry, relation.columns[0]!, message);
    }
    for (const [relation, parent] of parents ?? []) {
      for (const [index, name] of relation.columns.entries()) {
        const value = this.finalValue(parent, relation.parentColumns[index]!, new Set());
        if (
          original &&
          Object.hasOwn(values, name) &&
          keyOf(values, [name]) !== keyOf({ value }, ["value"]) &&
          values[name] !== null
        )
          this.refuse(
            entry,
            name,
            `It has been set to one row of '${relation.parent}', and the row has also been given to another.`,
          );
        if (original && !(value instanceof Pending) && isSame(original[name], value)) delete values[name];
        else values[name] = value;
      }
    }
  }

  /** What a column will hold after the submit. A key may itself come from a parent. */
  private finalValue(entry: Entry, name: string, visited: Set<Entry>): unknown {
    for (const [{ columns, parentColumns }, parent] of visited.has(entry)
      ? []
      : (this.links.parents.get(entry) ?? [])) {
      if (columns.includes(name))
        return this.finalValue(parent, parentColumns[columns.indexOf(name)]!, visited.add(entry));
    }
    const value = valueIn(entry.row, name);
    if (value === undefined) return entry.original ? entry.original[name] : this.pending(entry, name);
    return entry.writer.refusalOf(name, value, true) && value !== null ? null : copyOf(value);
  }

  private record(change: Change): void {
    const { entry, before, by } = change;
    this.changes.push(change);
    if (before && !by && keyOf(before, entry.writer.key) === undefined)
      this.refuse(entry, undefined, "The row has no primary key to find it by. Use 'update' or 'delete' of a query.");
  }

  private refuse({ writer, row }: Entry, column: string | undefined, message: string): void {
    this.issues.push(writer.issue(row, column, message));
  }
}
