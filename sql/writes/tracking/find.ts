import type { Session } from "../../connection/session.js";
import { groupedBy, keyOf, type Values } from "../values.js";
import type { Entry } from "./entries.js";

/** Leaves out rows with no key. Tables are locked in one order, so that two submits cannot deadlock over them. */
export async function findEach(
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
