// Keeps up with what foreign keys do to tracked rows, statement by statement, since a later one may need a row's new key.
import type { Session } from "../../connection/session.js";
import type { Model } from "../../model.js";
import { groupedBy, isSame, keyOf, type Key, type Values } from "../values.js";
import type { Entries, Entry, Move } from "./entries.js";
import { findEach } from "./find.js";
import { relationsOf, type Relation } from "./relations.js";

/** A row that a cascade may have reached. */
interface Suspect {
  readonly columns: Set<string>;
  /** The values that it has if it has followed its parents. */
  readonly expected: Values;
}

export class Cascades {
  /** Every row that has been deleted. */
  readonly gone = new Set<Entry>();
  /** The foreign keys of rows that are not written. Those of the others are kept in `stored`. */
  readonly rekeyed = new Map<Entry, Values>();
  private readonly relations: ReadonlyMap<string, readonly Relation[]>;
  /** A row is listed under every foreign key that it has had. */
  private readonly children = new Map<Relation, Map<Key | undefined, Entry[]>>();

  constructor(
    model: Model,
    private readonly session: Session,
    private readonly entries: Entries,
    private readonly stored: Map<Entry, Values>,
  ) {
    this.relations = groupedBy(relationsOf(model).all, ({ parent }) => parent);
  }

  /** Looks at the tracked children of rows that were just deleted or got another key. */
  async follow(moves: readonly Move[]): Promise<void> {
    for (const { entry, after } of moves) {
      if (after) this.list(entry);
      else this.gone.add(entry);
    }
    const suspects = this.suspectsOf(moves);
    if (suspects.size === 0) return;

    // A foreign key may be part of the primary key, and the model does not say whether it cascades.
    const expected = (entry: Entry): Values => ({ ...this.current(entry), ...suspects.get(entry)!.expected });
    const found = await findEach(this.session, [...suspects.keys()], expected);
    const missed = [...suspects].flatMap(([entry, suspect]) =>
      !found.get(entry) && entry.writer.key.some((name) => Object.hasOwn(suspect.expected, name)) ? entry : [],
    );
    for (const [entry, row] of await findEach(this.session, missed, (it) => this.current(it)!)) found.set(entry, row);

    const lost: Move[] = [];
    for (const [entry, row] of found) {
      if (!row) {
        lost.push({ entry, before: this.current(entry), after: undefined });
        this.rekeyed.delete(entry);
        continue;
      }
      // Its other columns are left alone, so that what others have done to them is still a conflict.
      const keys = Object.fromEntries([...suspects.get(entry)!.columns].map((name) => [name, row[name]]));
      const known = this.stored.has(entry) ? this.stored : this.rekeyed;
      known.set(entry, { ...known.get(entry), ...keys });
      this.list(entry);
    }
    await this.follow(lost);
  }

  /** New keys are followed all the way down first, since a row may get parts of its key by different paths. */
  private suspectsOf(moves: readonly Move[]): Map<Entry, Suspect> {
    const suspects = new Map<Entry, Suspect>();
    const queue = [...moves];
    for (const { entry, before, after } of queue) {
      if (!before) continue;
      for (const relation of this.relations.get(entry.writer.property) ?? []) {
        const { columns, parentColumns } = relation;
        if (after && parentColumns.every((name) => isSame(before[name], after[name]))) continue;
        for (const child of this.childrenOf(relation, before)) {
          if (!suspects.has(child)) suspects.set(child, { columns: new Set(), expected: {} });
          const suspect = suspects.get(child)!;
          let hasMoved = false;
          for (const [index, name] of columns.entries()) {
            suspect.columns.add(name);
            const source = parentColumns[index]!;
            if (!after || isSame(before[source], after[source]) || Object.hasOwn(suspect.expected, name)) continue;
            suspect.expected[name] = after[source];
            hasMoved = true;
          }
          const now = this.current(child);
          if (hasMoved) queue.push({ entry: child, before: now, after: { ...now, ...suspect.expected } });
        }
      }
    }
    return suspects;
  }

  private childrenOf(relation: Relation, parent: Values): Entry[] {
    const keyIn = (entry: Entry): Key | undefined => keyOf(this.current(entry) ?? {}, relation.columns);
    if (!this.children.has(relation)) {
      const rows = [...this.entries.all(), ...this.stored.keys()];
      const own = new Set(rows.filter(({ writer }) => writer.property === relation.child));
      this.children.set(relation, groupedBy(own, keyIn));
    }
    const key = keyOf(parent, relation.parentColumns);
    const listed = key === undefined ? [] : (this.children.get(relation)!.get(key) ?? []);
    return listed.filter((entry) => !this.gone.has(entry) && keyIn(entry) === key);
  }

  private list(entry: Entry): void {
    for (const [{ child, columns }, index] of this.children) {
      if (child !== entry.writer.property) continue;
      const key = keyOf(this.current(entry)!, columns);
      if (index.has(key)) index.get(key)!.push(entry);
      else index.set(key, [entry]);
    }
  }

  private current(entry: Entry): Values | undefined {
    const keys = this.rekeyed.get(entry);
    return this.stored.get(entry) ?? (keys ? { ...entry.original, ...keys } : entry.original);
  }
}
