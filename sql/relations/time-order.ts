// Lets the first rows by a time come from its index, though the column does not sort exactly as its dates do.
import { DIALECTS } from "../dialects/index.js";
import type { Target } from "../statement/print.js";
import { Select, type Ordering } from "../statement/select.js";
import { anyOf, FALSE, ONE, sql, subquery, type Sql } from "../statement/sql.js";
import type { Rows, Sequence } from "../values/values.js";
import { decoderOf, Layout, rowDecoder, type Decoder } from "./results.js";

/** A page was sorted by a column's text, and holds text of another form than the model says. */
export class UnexpectedFormat extends Error {}

export interface Page extends Rows {
  /** The column that it is sorted by, on trust that its text has this form. `strays` holds where that is in doubt. */
  readonly trusted?: { readonly column: Sql; readonly format: string; readonly strays: Sql };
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
    // Only a whole statement can be checked, and fetched again.
    if (order === "likely" && depth === 0 && !target.distrustsFormats) {
      select.orderBy = [asStored(first), ...select.orderBy.slice(1)];
      trusted = { column: raw, format: column.format!, strays: straysOf(select, first, () => source.open().select) };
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
  const { time, descending, nullable } = select.orderBy[0]!;
  if (mayHoldJunk) probe.where.push(sql("$0 is not null", probe.orderBy[0]!.key));
  const end = subquery(probe, timeAt(probe, endOf(probe)));
  const isNear = sql(({ storage }) => storage.nearTime(descending), time!.sql, end);
  select.where.push(anyOf([isNear, nullable ? sql("$0 is null", time!.sql) : FALSE]));
}

/**
 * Whether rows that belong on a page may have been left off it, as their text is of another form. It takes a few
 * searches of the page's index: for numbers, which sort before all text, and on a day at which the page is cut, for
 * text with the other of ` ` and `T` before its time.
 */
function straysOf({ offset }: Select, { time, descending }: Ordering, copy: () => Select): Sql {
  const hasRow = (condition: (column: Sql) => Sql): Sql => {
    const rows = copy();
    rows.where.push(condition(rows.orderBy[0]!.time!.sql));
    rows.limit = rows.offset = undefined;
    return sql("exists $0", subquery(rows, ONE));
  };
  const separator = time!.column.format![10];
  const [low, high] = separator === "T" ? " !" : "TU";
  const hasOtherSeparator = (position: (page: Select) => Sql): Sql => {
    const probe = copy();
    const day = sql("substr($0, 1, 10)", subquery(probe, timeAt(probe, position(probe))));
    return hasRow((column) => sql(`$0 >= $1 || '${low}' and $0 < $1 || '${high}'`, column, day));
  };
  // What sorts early is on the first page, where the decoder sees it.
  const mayBeLate = separator === (descending ? "T" : " ");
  return anyOf([
    descending || offset ? hasRow((column) => sql("$0 < ''", column)) : FALSE,
    mayBeLate ? hasOtherSeparator(endOf) : FALSE,
    separator && offset ? hasOtherSeparator((page) => page.offset!) : FALSE,
  ]);
}

const endOf = ({ offset, limit }: Select): Sql => (offset ? sql("$0 + $1", offset, limit!) : limit!);

/** Makes `probe` give the one row at `position`, in the order of its column of times as stored, and gives that column. */
function timeAt(probe: Select, position: Sql): Sql {
  const stored = asStored(probe.orderBy[0]!);
  probe.orderBy = [stored];
  probe.offset = position;
  probe.limit = ONE;
  return stored.key;
}

const asStored = (ordering: Ordering): Ordering => ({ ...ordering, key: ordering.time!.sql, time: undefined });

/** Decodes the rows of a page, and throws an `UnexpectedFormat` at one that may be out of order. */
export function pageDecoder({ element, trusted }: Page, layout: Layout): Decoder {
  if (!trusted) return rowDecoder(element, layout);
  const { column, format, strays } = trusted;
  const members =
    element.kind === "composite" && !element.outside ? element.names().map((name) => element.get(name)!) : [];
  const isSelected = members.some((member) => member.kind === "scalar" && member.stored?.sql === column);
  if (!isSelected) layout.add(column, "sorted");
  // Once there is a column of ours, each row is made anew, without it.
  const decode = strays === FALSE ? rowDecoder(element, layout) : decoderOf(element, "value", layout);
  const doubt = strays === FALSE ? undefined : layout.add(strays, "strays");
  const name = layout.columns.find((selected) => selected.sql === column)?.name;
  const zone = /(?:Z|[+-]\d\d:\d\d)?$/.exec(format.slice(10))![0];
  return (row, run) => {
    if (doubt !== undefined && row[doubt]) throw new UnexpectedFormat();
    const text = row[name!] ?? format;
    if (text.length !== format.length || text[10] !== format[10] || !text.endsWith(zone)) throw new UnexpectedFormat();
    return decode(row, run);
  };
}
