// Lets the first rows by a time come from its index, though the column does not sort exactly as its dates do.
import { DIALECTS } from "../dialects/index.js";
import type { Target } from "../statement/print.js";
import { Select, type Ordering } from "../statement/select.js";
import { anyOf, FALSE, ONE, sql, subquery, type Sql } from "../statement/sql.js";
import type { Rows, Sequence } from "../values/values.js";
import { Layout, rowDecoder, type Decoder } from "./results.js";

/** A page was sorted by a column's text, and holds text of another form than the model says. */
export class UnexpectedFormat extends Error {}

export interface Page extends Rows {
  /** The column that it is sorted by, on trust that its text has this form. */
  readonly trusted?: { readonly column: Sql; readonly format: string };
}

/** Opens the rows of a whole statement. */
export function openPage(source: Sequence, target: Target): Page {
  const rows = source.open();
  let trusted: Page["trusted"];
  for (const [depth, select] of selectsWithin(rows.select).entries()) {
    const [first] = select.orderBy;
    const [piece] = first?.time?.sql.pieces ?? [];
    const isOwnColumn = typeof piece === "object" && piece.kind === "column" && piece.source.home === select;
    if (!select.limit || !first?.time || !isOwnColumn) continue;

    const { sql: raw, column } = first.time;
    const order = DIALECTS[target.dialect].storage.timeOrder(column);
    // Only the rows that arrive can be checked.
    if (order === "likely" && depth === 0 && !target.distrustsFormats) {
      select.orderBy = [asStored(first), ...select.orderBy.slice(1)];
      trusted = { column: raw, format: column.format! };
    } else if (order === "finer" ? select.orderBy.length > 1 && !first.nullable : order !== "exactly") {
      narrow(select, selectsWithin(source.open().select)[depth]!, order !== "finer");
    }
  }
  return trusted ? { ...rows, trusted } : rows;
}

/** `select`, the one that it starts from, and so on. None of them depends on another's row. */
function selectsWithin(select: Select): Select[] {
  const body = select.sources[0]?.body;
  return [select, ...(body?.kind === "select" ? selectsWithin(body.select) : [])];
}

/** The index finds about where the page ends, so only the rows up to there need sorting exactly. `probe` is a copy. */
function narrow(select: Select, probe: Select, mayHoldJunk: boolean): void {
  const [{ time, descending, nullable }, same] = [select.orderBy[0]!, probe.orderBy[0]!];
  if (mayHoldJunk) probe.where.push(sql("$0 is not null", same.key));
  probe.orderBy = [asStored(same)];
  probe.offset = probe.offset ? sql("$0 + $1", probe.offset, probe.limit!) : probe.limit;
  probe.limit = ONE;
  const isNear = sql(({ storage }) => storage.nearTime(descending), time!.sql, subquery(probe, same.time!.sql));
  select.where.push(anyOf([isNear, nullable ? sql("$0 is null", time!.sql) : FALSE]));
}

const asStored = (ordering: Ordering): Ordering => ({ ...ordering, key: ordering.time!.sql, time: undefined });

/** Decodes the rows of a page, and throws an `UnexpectedFormat` at one that may be out of order. */
export function pageDecoder({ element, trusted }: Page, layout: Layout): Decoder {
  if (!trusted) return rowDecoder(element, layout);
  const { column, format } = trusted;
  const members =
    element.kind === "composite" && !element.outside ? element.names().map((name) => element.get(name)!) : [];
  const isSelected = members.some((member) => member.kind === "scalar" && member.stored?.sql === column);
  if (!isSelected) layout.add(column, "sorted");
  const decode = rowDecoder(element, layout);
  const name = layout.columns.find((selected) => selected.sql === column)?.name;
  const zone = /(?:Z|[+-]\d\d:\d\d)?$/.exec(format.slice(10))![0];
  return (row, run) => {
    const text = row[name!] ?? format;
    if (text.length !== format.length || text[10] !== format[10] || !text.endsWith(zone)) throw new UnexpectedFormat();
    return decode(row, run);
  };
}
