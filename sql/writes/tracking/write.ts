// Sends a unit of work's changes, inside a transaction. It touches none of the program's objects.
import type { Session } from "../../connection/session.js";
import { ConflictError, type Conflict } from "../errors.js";
import type { Store } from "../store.js";
import { groupedBy, isSame, keyOf, Pending, type Values } from "../values.js";
import type { Change } from "./changes.js";
import type { Step } from "./dependencies.js";
import type { Entries, Entry } from "./entries.js";
import { relationsOf } from "./relations.js";

export interface Outcome {
  /** Each row that was written, as it is now, or for a deleted one as it was. */
  readonly stored: ReadonlyMap<Entry, Values>;
  /** Rows that the database deleted along with others. */
  readonly gone: ReadonlySet<Entry>;
  /** The keys that it changed along with others, in rows that were not written. */
  readonly rekeyed: ReadonlyMap<Entry, Values>;
}

export async function writeChanges(
  store: Store,
  session: Session,
  entries: Entries,
  changes: readonly Change[],
  batches: readonly (readonly Step[])[],
): Promise<Outcome> {
  const stored = await lockUnchanged(session, changes);
  const stale = new Set<Entry>();
  for (const batch of batches) {
    const { action, change, isDetour } = batch[0]!;
    const { writer } = change.entry;
    const rows = batch.map((step) => stored.get(step.change.entry)!);
    const values = batch.map((step) => resolved(step.values, stored));
    if (action === "delete") await writer.delete(session, rows, change.by);
    else if (action === "insert") {
      (await writer.insert(session, values)).forEach((row, index) => stored.set(batch[index]!.change.entry, row));
    } else {
      const updates = rows.map((row, index) => ({ row, values: values[index]! }));
      await writer.update(session, Object.keys(values[0]!), updates, { raisesVersion: !isDetour });
      batch.forEach((step, index) => stored.set(step.change.entry, { ...rows[index], ...values[index] }));
      for (const step of batch) stale.add(step.change.entry);
    }
  }

  // A trigger or a cascade of any table may have reached a row since it was inserted.
  const hasEffects = changes.some(({ entry, action }) => entry.writer.definition.triggers || action === "delete");
  const kept = changes.flatMap(({ entry, action }) =>
    action !== "delete" && (hasEffects || stale.has(entry)) ? entry : [],
  );
  const gone = new Set<Entry>();
  for (const [entry, row] of await findEach(session, kept, (it) => stored.get(it)!)) {
    if (row) stored.set(entry, row);
    else gone.add(entry);
  }
  for (const { entry, action, before } of changes)
    if (action === "delete") stored.set(entry, { ...stored.get(entry), ...before });
  return { stored, gone, rekeyed: await followCascades(store, session, entries, changes, gone) };
}

/**
 * Rows are compared as they are read, not as they are stored. So microseconds, or the spacing of JSON, are no conflict.
 * The lock keeps them so until the commit.
 */
async function lockUnchanged(session: Session, changes: readonly Change[]): Promise<Map<Entry, Values>> {
  const befores = new Map(changes.flatMap(({ entry, before }) => (before ? [[entry, before] as const] : [])));
  const checked = changes.flatMap(({ entry, before, by }) => (before && !by ? entry : []));
  const stored = new Map(befores);
  const conflicts: Conflict[] = [];
  const found = await findEach(session, checked, (entry) => befores.get(entry)!, true);
  for (const entry of checked) {
    const { writer, row } = entry;
    const [before, database] = [befores.get(entry)!, found.get(entry)];
    const { version } = writer.definition;
    const names = version === undefined ? writer.names : [version];
    if (database && names.every((name) => isSame(database[name], before[name]))) stored.set(entry, database);
    else conflicts.push({ table: writer.property, row, ...(database && { database }) });
  }
  if (conflicts.length > 0) throw new ConflictError(conflicts);
  return stored;
}

/** Leaves out rows with no key. Tables are locked in one order, so that two submits cannot deadlock over them. */
async function findEach(
  session: Session,
  wanted: readonly Entry[],
  valuesOf: (entry: Entry) => Values,
  lock = false,
): Promise<Map<Entry, Values | undefined>> {
  const found = new Map<Entry, Values | undefined>();
  const keyed = wanted.filter((entry) => keyOf(valuesOf(entry), entry.writer.key) !== undefined);
  const tables = [...groupedBy(keyed, ({ writer }) => writer)].sort(([a], [b]) => (a.sql < b.sql ? -1 : 1));
  for (const [writer, own] of tables)
    (await writer.find(session, own.map(valuesOf), { lock })).forEach((row, index) => found.set(own[index]!, row));
  return found;
}

function resolved(values: Values, stored: ReadonlyMap<Entry, Values>): Values {
  let result = values;
  for (const name in values) {
    const value = values[name];
    if (!(value instanceof Pending)) continue;
    const parent = stored.get(value.owner);
    if (!parent)
      throw new Error(`'${name}' needs the key of a new row that cannot be inserted before it. Submit that row first.`);
    result = { ...result, [name]: parent[value.column] };
  }
  return result;
}

/** Looks at the tracked children of rows that were deleted or got another key. Adds those that are gone to `gone`. */
async function followCascades(
  { model }: Store,
  session: Session,
  entries: Entries,
  changes: readonly Change[],
  gone: Set<Entry>,
): Promise<Map<Entry, Values>> {
  const rekeyed = new Map<Entry, Values>();
  const seen = new Set(changes.map(({ entry }) => entry));
  let causes: readonly Pick<Change, "entry" | "action" | "values">[] = [
    ...changes.filter(({ before }) => before),
    ...[...gone].filter(({ original }) => original).map(asDeleted),
  ];
  const children = new Map<object, Map<unknown, Entry[]>>();
  while (causes.length > 0) {
    const byTable = groupedBy(causes, ({ entry }) => entry.writer.property);
    const suspects = new Map<Entry, string[]>();
    for (const relation of relationsOf(model).all) {
      const { child, parent, columns, parentColumns } = relation;
      for (const { entry, action, values } of byTable.get(parent) ?? []) {
        if (action !== "delete" && !parentColumns.some((name) => Object.hasOwn(values, name))) continue;
        if (!children.has(relation)) {
          const rows = [...entries.all()].filter((it) => it.original && it.writer.property === child && !seen.has(it));
          children.set(
            relation,
            groupedBy(rows, ({ original }) => keyOf(original!, columns) ?? null),
          );
        }
        for (const suspect of children.get(relation)!.get(keyOf(entry.original!, parentColumns)) ?? [])
          if (!gone.has(suspect)) suspects.set(suspect, [...(suspects.get(suspect) ?? []), ...columns]);
      }
    }
    const found = [...(await findEach(session, [...suspects.keys()], ({ original }) => original!))];
    for (const [entry, row] of found) {
      if (!row) gone.add(entry);
      // Its other columns are left alone, so that what others have done to them is still a conflict.
      else
        rekeyed.set(entry, {
          ...rekeyed.get(entry),
          ...Object.fromEntries(suspects.get(entry)!.map((name) => [name, row[name]])),
        });
    }
    causes = found.filter(([, row]) => !row).map(([entry]) => asDeleted(entry));
  }
  return rekeyed;
}

const asDeleted = (entry: Entry): Pick<Change, "entry" | "action" | "values"> => ({
  entry,
  action: "delete",
  values: {},
});
