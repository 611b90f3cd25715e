// Lets the first rows by a time come from its index, though the column does not sort exactly as its dates do.
import { DIALECTS } from "../dialects/index.js";
import type { Target } from "../statement/print.js";
import type { Ordering } from "../statement/select.js";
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
  const { select } = rows;
  const [first] = select.orderBy;
  const [piece] = first?.time?.sql.pieces ?? [];
  const isOwnColumn = typeof piece === "object" && piece.kind === "column" && piece.source.home === select;
  if (!select.limit || !first?.time || !isOwnColumn) return rows;

  const { sql: raw, column } = first.time;
  const order = DIALECTS[target.dialect].storage.timeOrder(column);
  if (order === "likely" && !target.distrustsFormats) {
    select.orderBy = [asStored(first), ...select.orderBy.slice(1)];
    return { ...rows, trusted: { column: raw, format: column.format! } };
  }
  if (order === "exactly" || (order === "finer" && (select.orderBy.length === 1 || first.nullable))) return rows;

  // The index finds about where the page ends, so only the rows up to there need sorting exactly.
  const probe = source.open().select;
  const [same] = probe.orderBy as [Ordering];
  if (order !== "finer") probe.where.push(sql("$0 is not null", same.key));
  probe.orderBy = [asStored(same)];
  probe.offset = probe.offset ? sql("$0 + $1", probe.offset, probe.limit!) : probe.limit;
  probe.limit = ONE;
  const isNear = sql(({ storage }) => storage.nearTime(first.descending), raw, subquery(probe, same.time!.sql));
  select.where.push(anyOf([isNear, first.nullable ? sql("$0 is null", raw) : FALSE]));
  return rows;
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
