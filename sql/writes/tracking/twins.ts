// Two keys may be read as one value, as times that differ in microseconds are. One object cannot stand for both rows.
import { WRITINGS } from "../../dialects/writings.js";
import type { ModelTable } from "../../model.js";
import { sql, type Sql } from "../../statement/sql.js";
import type { Composite, Scalar } from "../../values/values.js";
import { sameKeys } from "../errors.js";
import { isSame, type Values } from "../values.js";
import { snapshotOf, type Entry } from "./entries.js";

const known = new WeakMap<ModelTable, readonly string[]>();

/** The parts of the key that lose something in being read. */
export function inexactParts(table: ModelTable): readonly string[] {
  if (!known.has(table)) {
    const { key = [], columns } = table.definition;
    const isInexact = (type: string): boolean =>
      type === "date" ? "dateFormat" in WRITINGS[table.model.dialect] : /^(timestamp|unix|numeric|json)/.test(type);
    known.set(
      table,
      key.filter((name) => isInexact(columns[name]!.type)),
    );
  }
  return known.get(table)!;
}

/** Those parts as the database spells them. A row that has been through a subquery no longer has them. */
export function exactKey(row: Composite): Sql[] {
  const parts = inexactParts(row.table!)
    .map((name) => row.get(name) as Scalar)
    .map((it) => (it.stored ?? it).sql);
  const isStored = ({ pieces: [piece, ...rest] }: Sql): boolean =>
    rest.length === 0 && typeof piece === "object" && piece.kind === "column" && piece.source.body.kind === "table";
  return parts.every(isStored) ? parts.map((part) => sql("cast($0 as text)", part)) : [];
}

export class Twins {
  /** By an entry's `original`, so that a write or a refresh starts afresh. */
  private readonly keys = new WeakMap<Values, string>();
  private readonly reads = new WeakMap<object, Map<Entry, Values>>();

  /** Throws if `row`, which has the entry's key, is another row. With no `exact` key, its values must show that. */
  refuse(entry: Entry, row: Values, exact: readonly unknown[], read: object): void {
    const { writer, original } = entry;
    if (exact.length > 0) {
      const key = exact.join("\n");
      if ((this.keys.get(original!) ?? key) !== key) throw sameKeys(writer.property);
      this.keys.set(original!, key);
      return;
    }
    if (!this.reads.has(read)) this.reads.set(read, new Map());
    const seen = this.reads.get(read)!;
    if (!seen.has(entry)) seen.set(entry, entry.row === row ? original! : snapshotOf(writer, row));
    else if (writer.names.some((name) => !isSame(seen.get(entry)![name], row[name]))) throw sameKeys(writer.property);
  }
}
