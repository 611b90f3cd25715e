import type { Session } from "../connection/session.js";
import type { ColumnDefinition } from "../model.js";
import { throwIfAny, type ValidationIssue } from "./errors.js";
import { hasRules, writeByRules, type Written } from "./rules.js";
import type { Store } from "./store.js";
import type { TableWriter } from "./table-writer.js";
import { valueIn, type Values } from "./values.js";

/** Gives the stored row, or for an array the stored rows in its order. */
export async function insert(store: Store, writer: TableWriter, given: unknown): Promise<Values | Values[]> {
  writer.requireWritable();
  const originals: unknown[] = Array.isArray(given) ? Array.from(given) : [given];
  const issues: ValidationIssue[] = [];
  const rows = originals.map((row) => writer.checked(row, issues));
  throwIfAny(issues);
  if (rows.length === 0) return [];

  const write = async (session: Session): Promise<Values[]> =>
    writer.afterTriggers(session, await writer.insert(session, rows));
  const written = (all: readonly Values[]): Written[] =>
    all.map((values, index) => ({ writer, action: "insert", values, row: originals[index] }));
  const mayBeUnreadable = (name: string): boolean =>
    valueIn(rows[0]!, name) === undefined && hasDoubtfulDefault(writer.column(name));
  const isOneStatement =
    rows.length === 1 && !writer.definition.triggers && !hasRules(store, writer) && !writer.names.some(mayBeUnreadable);
  const stored = await (isOneStatement
    ? write(store.session)
    : writeByRules(store, { writers: [writer], write, written, intended: () => written(rows) }));
  return Array.isArray(given) ? stored : stored[0]!;
}

/** Such as `'infinity'` for a date, or `''` for a number. An insert that cannot give its row must be undone. */
function hasDoubtfulDefault({ type, default: fallback = "" }: ColumnDefinition): boolean {
  if (/^(date|timestamp|unix)/.test(type)) return /^['"\d]/.test(fallback);
  return /^(integer|bigint|float|real|numeric|decimal|boolean)$/.test(type) && /^['"]/.test(fallback);
}
