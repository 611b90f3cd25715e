// Selects stored values as a query would, so that a write gives what a later read gives.
import { quoted } from "../dialects/names.js";
import type { ColumnDefinition } from "../model.js";
import { decoderOf, Layout, rowDecoder } from "../relations/results.js";
import { compose, type Target } from "../statement/print.js";
import { fragment, type Sql } from "../statement/sql.js";
import { fromStored } from "../values/storage.js";
import { composite } from "../values/values.js";
import type { Values } from "./values.js";

export interface Selection {
  /** A select list. */
  readonly sql: string;
  decode(raw: unknown): Values;
}

/** SQL that is text already, and may differ from row to row. */
export const written = (text: string): Sql => ({ ...fragment([text]), varies: true });

/** `sqlOf` gives each column as it is stored. With `isAlone`, nothing else is selected, and the driver's row is reused. */
export function selectionOf(
  columns: Readonly<Record<string, ColumnDefinition>>,
  target: Target,
  sqlOf: (column: ColumnDefinition, index: number) => string,
  isAlone = false,
): Selection {
  const members = Object.entries(columns).map(
    ([name, column], index) => [name, fromStored(written(sqlOf(column, index)), column)] as const,
  );
  const [row, layout] = [composite("record", new Map(members)), new Layout(target.dialect, false)];
  const decode = isAlone ? rowDecoder(row, layout) : decoderOf(row, "value", layout);
  const { text } = compose(target, (printer) =>
    layout.columns.map(({ sql, name }) => `${printer.expression(sql)} as ${quoted(name!)}`).join(", "),
  );
  return { sql: text, decode: (raw) => decode(raw, []) as Values };
}
