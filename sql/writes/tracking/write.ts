// Sends a unit of work's changes, inside a transaction. It touches none of the program's objects.
import type { Session } from "../../connection/session.js";
import { ConflictError, type Conflict } from "../errors.js";
import type { Store } from "../store.js";
import { isSame, Pending, type Values } from "../values.js";
import { Cascades } from "./cascades.js";
import type { Change } from "./changes.js";
import type { Step } from "./dependencies.js";
import type { Entries, Entry, Move } from "./entries.js";
import { findEach } from "./find.js";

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
  const cascades = new Cascades(store.model, session, entries, stored);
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
    await cascades.follow(
      batch.map(({ change: { entry } }, index) => ({
        entry,
        before: rows[index],
        after: action === "delete" ? undefined : stored.get(entry),
      })),
    );
  }

  // A trigger or a cascade of any table may have reached a row since it was inserted.
  const hasEffects = changes.some(({ entry, action }) => entry.writer.definition.triggers || action === "delete");
  const kept = changes.flatMap(({ entry, action }) =>
    action !== "delete" && (hasEffects || stale.has(entry)) ? entry : [],
  );
  const { gone, rekeyed } = cascades;
  const lost: Move[] = [];
  for (const [entry, row] of await findEach(session, kept, (it) => stored.get(it)!)) {
    if (row) stored.set(entry, row);
    else if (!gone.has(entry)) lost.push({ entry, before: stored.get(entry), after: undefined });
  }
  await cascades.follow(lost);
  for (const { entry, action, before } of changes) {
    if (action !== "delete") continue;
    stored.set(entry, { ...stored.get(entry), ...before });
    gone.delete(entry);
  }
  return { stored, gone, rekeyed };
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
