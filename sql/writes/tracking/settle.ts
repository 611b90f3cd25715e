// Brings the objects into line with the database, after a commit or a refresh. What the program has done to them in the
// meantime stays pending.
import type { Model } from "../../model.js";
import { copyOf, groupedBy, isSame, keyOf, valueIn, type Values } from "../values.js";
import type { Survey } from "./changes.js";
import { membersOf, refill, snapshotOf, type Entries, type Entry, type Move } from "./entries.js";
import type { Links } from "./links.js";
import { relationsOf, type Navigation } from "./relations.js";
import type { Outcome } from "./write.js";

export function settleSubmit(model: Model, entries: Entries, survey: Survey, outcome: Outcome): void {
  const { stored, gone, rekeyed } = outcome;
  // A new row that was only reached may have been added or removed by name since.
  const current = (entry: Entry): Entry => entries.of(entry.row) ?? entry;
  const moves: Move[] = [];
  const dropped: Entry[] = [];
  for (const { owner, navigation, members } of survey.edits)
    (current(owner).loaded ??= new Map()).set(navigation.name, members);
  for (const { entry } of survey.changes) entries.releaseKey(entry);
  for (const entry of rekeyed.keys()) entries.releaseKey(entry);
  const moved = (entry: Entry, before: Values | undefined, after: Values): void => {
    // Its key may be that of a tracked row which someone else has deleted.
    const former = entries.withKeyOf(entry.writer, after);
    if (former && former !== entry) dropped.push(former);
    moves.push({ entry: entries.add(entry), before, after });
  };

  for (const { entry: surveyed, action, before, edited, wasRemoved } of survey.changes) {
    const entry = current(surveyed);
    if (action === "delete" || gone.has(surveyed)) {
      moves.push({ entry, before, after: undefined });
      if (wasRemoved && !entry.isRemoved) entry.original = undefined;
      else dropped.push(entry);
      continue;
    }
    const after = stored.get(surveyed)!;
    take(entry, after, (name, value) => isSame(Object.hasOwn(edited, name) ? edited[name] : before?.[name], value));
    moved(entry, before, after);
  }
  for (const [entry, values] of rekeyed) {
    const before = entry.original!;
    take(entry, { ...before, ...values }, (name, value) => isSame(before[name], value));
    moved(entry, before, entry.original!);
  }
  for (const entry of gone) if (!stored.has(entry)) moves.push({ entry, before: entry.original, after: undefined });
  relink(model, entries, moves, [
    ...dropped,
    ...[...gone].map(current),
    ...survey.discarded.filter(({ isRemoved }) => isRemoved),
  ]);
}

/** Makes `stored` the row's original, and puts it on the object in each column that `mayReplace`. */
export function take(entry: Entry, stored: Values, mayReplace: (name: string, value: unknown) => boolean): void {
  const { writer, row } = entry;
  for (const name of writer.names) {
    const value = valueIn(row, name);
    // A value that is equal already is kept, since the program may hold it and go on changing it.
    if (!isSame(stored[name], value) && (value === undefined || mayReplace(name, value)))
      Reflect.set(row, name, copyOf(stored[name]));
  }
  entry.original = snapshotOf(writer, stored);
}

/** Makes loaded associations follow the keys that have changed, and stops tracking `dropped`. */
export function relink(model: Model, entries: Entries, moves: readonly Move[], dropped: readonly Entry[]): void {
  const { all, navigations } = relationsOf(model);
  const byTable = groupedBy(moves, ({ entry }) => entry.writer.property);
  const parentOf = entries.parentFinder();
  const revisions = new Revisions();

  for (const relation of all) {
    for (const { entry, before, after } of byTable.get(relation.child) ?? []) {
      const key = after && keyOf(after, relation.columns);
      if (before && after && keyOf(before, relation.columns) === key) continue;
      const [from, to] = [parentOf(relation, before), parentOf(relation, after)];
      for (const name of relation.toChildren) revisions.move(entry.row, name, from, to);
      if (after) for (const name of relation.toParent) pointAt(entry, name, key === undefined ? null : to?.row);
    }
  }
  for (const navigation of [...navigations.values()].flatMap((own) => [...own.values()])) {
    if (navigation.kind !== "link") continue;
    const { relation, far, name } = navigation;
    for (const { before, after } of byTable.get(relation.child) ?? []) {
      const [left, joined] = [parentOf(far, before), parentOf(far, after)];
      if (left) revisions.move(left.row, name, parentOf(relation, before), undefined);
      if (joined) revisions.move(joined.row, name, undefined, parentOf(relation, after));
    }
  }
  revisions.apply(navigations);

  for (const entry of dropped) entries.forget(entry);
  if (dropped.length > 0) purge(entries, navigations, new Set(dropped.map(({ row }) => row)));
}

/** A parent that is not tracked is `undefined`, as if it had not been included. */
function pointAt({ row, loaded }: Entry, name: string, parent: Values | null | undefined): void {
  const before = loaded?.get(name);
  if (!before || (row[name] ?? undefined) !== before[0]) return;
  if (parent === undefined ? Reflect.deleteProperty(row, name) : Reflect.set(row, name, parent)) {
    if (parent === undefined) loaded!.delete(name);
    else loaded!.set(name, membersOf(parent));
  }
}

type Navigations = ReadonlyMap<string, ReadonlyMap<string, Navigation>>;

function setMembers({ row }: Entry, { name, isMany }: Navigation, members: readonly Values[]): void {
  if (!isMany) Reflect.set(row, name, members[0] ?? null);
  else if (Array.isArray(row[name])) refill(row[name], members);
}

/** Collects the comings and goings of each collection, so that it is gone through once however many there are. */
class Revisions {
  private readonly owners = new Map<Entry, Map<string, { left: Set<Values>; joined: Set<Values> }>>();

  move(member: Values, name: string, from: Entry | undefined, to: Entry | undefined): void {
    this.of(from, name)?.left.add(member);
    this.of(to, name)?.joined.add(member);
  }

  apply(navigations: Navigations): void {
    for (const [owner, own] of this.owners) {
      for (const [name, { left, joined }] of own) {
        const [before, held] = [owner.loaded!.get(name)!, membersOf(owner.row[name])];
        const [was, is] = [new Set(before), new Set(held)];
        const stays = (member: Values): boolean => !left.has(member) || joined.has(member) || !was.has(member);
        const added = [...joined].filter((member) => !was.has(member));
        owner.loaded!.set(name, [...before.filter(stays), ...added]);
        const navigation = navigations.get(owner.writer.property)!.get(name)!;
        setMembers(owner, navigation, [...held.filter(stays), ...added.filter((member) => !is.has(member))]);
      }
    }
  }

  private of(owner: Entry | undefined, name: string): { left: Set<Values>; joined: Set<Values> } | undefined {
    if (!owner?.loaded?.has(name) || owner.row[name] === undefined) return undefined;
    if (!this.owners.has(owner)) this.owners.set(owner, new Map());
    const own = this.owners.get(owner)!;
    if (!own.has(name)) own.set(name, { left: new Set(), joined: new Set() });
    return own.get(name);
  }
}

/** A row that was left in a collection would look new, and be inserted again. */
function purge(entries: Entries, navigations: Navigations, rows: ReadonlySet<Values>): void {
  const stays = (member: Values): boolean => !rows.has(member);
  for (const entry of entries.all()) {
    for (const navigation of navigations.get(entry.writer.property)!.values()) {
      const { name, kind } = navigation;
      const [held, before] = [membersOf(valueIn(entry.row, name)), entry.loaded?.get(name)];
      if (before && !before.every(stays)) entry.loaded!.set(name, before.filter(stays));
      if (held.every(stays)) continue;
      if (kind !== "parent") setMembers(entry, navigation, held.filter(stays));
      else if (Reflect.deleteProperty(entry.row, name)) entry.loaded?.delete(name);
    }
  }
}

/** Undoes what has been done to the associations that say where `entry` belongs. */
export function undoLinks(entry: Entry, { edits }: Links): void {
  for (const { owner, navigation, members } of edits) {
    const before = owner.loaded?.get(navigation.name);
    if (navigation.kind === "parent" && owner === entry) {
      if (before) setMembers(owner, navigation, before);
      else Reflect.deleteProperty(owner.row, navigation.name);
    } else if (
      navigation.kind === "children" &&
      members.includes(entry.row) !== (before?.includes(entry.row) ?? false)
    ) {
      setMembers(
        owner,
        navigation,
        members.includes(entry.row) ? members.filter((it) => it !== entry.row) : [...members, entry.row],
      );
    }
  }
}
