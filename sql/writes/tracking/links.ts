// Reads what has been done to associations: which parent each row is to have, and which new rows they lead to.
import type { ValidationIssue } from "../errors.js";
import type { Store } from "../store.js";
import { kindOf } from "../validation.js";
import { groupedBy, isObject, keyOf, valueIn, type Key, type Values } from "../values.js";
import { membersOf, newEntry, type Entries, type Entry } from "./entries.js";
import { relationsOf, type Navigation, type Relation } from "./relations.js";

/** An association that differs from what was loaded. */
export interface Edit {
  readonly owner: Entry;
  readonly navigation: Navigation;
  readonly members: readonly Values[];
}

export class Links {
  /** The tracked rows, and then the new ones that were reached from them. Those are tracked only once they are written. */
  readonly entries: Entry[];
  readonly parents = new Map<Entry, Map<Relation, Entry>>();
  /** The keys that a row loses, unless it is given another parent. */
  readonly orphans = new Map<Entry, Set<Relation>>();
  /** Rows of link tables to delete. One that was never read is known only by these columns. */
  readonly unlinked = new Map<Entry, readonly string[] | undefined>();
  readonly edits: Edit[] = [];
  readonly issues: ValidationIssue[] = [];
  private readonly found = new Map<object, Entry>();
  private readonly ids = new Map<Entry, number>();
  private readonly pairs = new Set<string>();
  private readonly linkRows = new Map<Navigation, Map<Key | undefined, Entry[]>>();

  constructor(
    private readonly store: Store,
    private readonly tracked: Entries,
  ) {
    this.entries = [...tracked.all()];
    const { navigations } = relationsOf(store.model);
    // The list grows as new rows are found.
    for (const entry of this.entries) {
      if (entry.isRemoved && !entry.original) continue;
      for (const navigation of navigations.get(entry.writer.property)!.values()) {
        const value = valueIn(entry.row, navigation.name);
        if (value !== undefined) this.read(entry, navigation, value);
      }
    }
  }

  private read(owner: Entry, navigation: Navigation, value: unknown): void {
    const { name, isMany } = navigation;
    if (isMany !== Array.isArray(value))
      return this.refuse(owner, name, `It needs ${isMany ? "an array" : "a row"}, but got ${kindOf(value)}.`);
    const [members, before] = [membersOf(value), owner.loaded?.get(name)];
    if (before?.length === members.length && before.every((member, index) => member === members[index])) return;
    this.edits.push({ owner, navigation, members: [...members] });

    const [was, is] = [new Set(before), new Set(members)];
    for (const member of is) {
      const entry = was.has(member) ? undefined : this.entryOf(member, owner, navigation);
      if (entry) this.join(owner, navigation, entry);
    }
    if (navigation.kind === "parent") return value === null ? this.orphan(owner, navigation.relation) : undefined;
    for (const member of was) {
      const entry = is.has(member) ? undefined : this.tracked.of(member);
      if (entry?.original && owner.original) this.part(owner, navigation, entry);
    }
  }

  private entryOf(member: unknown, owner: Entry, { name, table }: Navigation): Entry | undefined {
    const entry = this.tracked.of(member) ?? this.found.get(member as object);
    if (entry?.writer.property === table) return entry;
    if (!entry && isObject(member)) return this.discover(table, member);
    const given = entry ? `a row of '${entry.writer.property}'` : kindOf(member);
    return void this.refuse(owner, name, `It needs rows of '${table}', but got ${given}.`);
  }

  private discover(table: string, row: Values): Entry {
    const entry = newEntry(this.store.writer(table), row);
    this.found.set(row, entry);
    this.entries.push(entry);
    return entry;
  }

  private join(owner: Entry, navigation: Navigation, member: Entry): void {
    const { kind, relation, name } = navigation;
    const [child, parent] = kind === "parent" ? [owner, member] : [member, owner];
    if (child.isRemoved) return;
    if (parent.isRemoved) return this.refuse(owner, name, "It links a row to one that has been removed.");
    if (navigation.kind !== "link") return this.setParent(child, relation, parent);
    if (!this.isNewPair(owner, navigation, member)) return;
    const link = this.discover(relation.child, {});
    this.setParent(link, relation, owner);
    this.setParent(link, navigation.far, member);
  }

  private setParent(child: Entry, relation: Relation, parent: Entry): void {
    if (!this.parents.has(child)) this.parents.set(child, new Map());
    const parents = this.parents.get(child)!;
    if ((parents.get(relation) ?? parent) === parent) parents.set(relation, parent);
    else
      this.refuse(child, relation.columns[0]!, `The row has been given two different parents in '${relation.parent}'.`);
  }

  private part(owner: Entry, navigation: Navigation, member: Entry): void {
    const { relation } = navigation;
    if (navigation.kind !== "link") return this.orphan(member, relation);
    if (!this.isNewPair(owner, navigation, member)) return;
    const { far } = navigation;
    const sides = [
      [relation, owner],
      [far, member],
    ] as const;
    const pair = Object.fromEntries(
      sides.flatMap(([side, { original }]) =>
        side.columns.map((name, index) => [name, original![side.parentColumns[index]!]]),
      ),
    );
    const names = Object.keys(pair);
    if (!this.linkRows.has(navigation)) {
      const rows = [...this.tracked.all()].filter(
        ({ writer, original }) => original && writer.property === relation.child && writer.key.length > 0,
      );
      this.linkRows.set(
        navigation,
        groupedBy(rows, ({ original }) => keyOf(original!, names)),
      );
    }
    const known = this.linkRows.get(navigation)!.get(keyOf(pair, names));
    for (const entry of known ?? []) this.unlinked.set(entry, undefined);
    if (known) return;
    const link = this.discover(relation.child, pair);
    link.original = pair;
    this.unlinked.set(link, names);
  }

  private orphan(child: Entry, relation: Relation): void {
    this.orphans.set(child, (this.orphans.get(child) ?? new Set()).add(relation));
  }

  /** The same link may be made, or broken, from both its sides. */
  private isNewPair(owner: Entry, { relation, far }: Navigation & { kind: "link" }, member: Entry): boolean {
    const idOf = (entry: Entry): number => this.ids.get(entry) ?? this.ids.set(entry, this.ids.size).size - 1;
    const pair = [
      relation.child,
      ...[`${relation.columns}=${idOf(owner)}`, `${far.columns}=${idOf(member)}`].sort(),
    ].join(" ");
    return !this.pairs.has(pair) && Boolean(this.pairs.add(pair));
  }

  private refuse({ writer, row }: Entry, column: string, message: string): void {
    this.issues.push(writer.issue(row, column, message));
  }
}
