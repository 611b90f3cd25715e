// Settles a cell that can be read in two ways, by what other cells show.
import type { Column, Convention } from "../cells/column.js";
import type { Batch } from "./records.js";

export interface PlacedColumn {
  readonly column: Column;
  /** Its place in a row. */
  readonly index: number;
}

/** What the column's own cells show, or else what all the others of its kind agree on. */
export async function conventionOf(
  wanted: PlacedColumn,
  columns: readonly PlacedColumn[],
  batches: AsyncIterable<Batch> | Iterable<Batch>,
): Promise<Convention | undefined> {
  const isDate = wanted.column.kind === "date";
  const kin = columns.filter(({ column }) => (isDate ? column.kind === "date" : /integer|number/.test(column.kind)));
  const shown = new Map(kin.map((placed) => [placed, placed.column.convention]));
  for await (const { rows } of batches) {
    for (const placed of kin) {
      for (let row = 0; row < rows.length && !shown.get(placed); row++)
        shown.set(placed, placed.column.conventionShownBy(rows[row]![placed.index]!));
    }
    if (shown.get(wanted)) return shown.get(wanted);
  }
  return agreed(shown.values());
}

export function agreed<T>(conventions: Iterable<T | undefined>): T | undefined {
  const known = [...new Set(conventions)].filter((one) => one !== undefined);
  return known.length === 1 ? known[0] : undefined;
}

/**
 * The decimal mark of `1.234` or `1,234` where no cell shows it. Spreadsheets write semicolons where the mark is a
 * comma, so the delimiter is a hint. It is trusted for a plain number, and for one that is whole only as thousands.
 */
export function decimalByDelimiter(cell: string, delimiter: string, isInteger: boolean): Convention | undefined {
  if (delimiter === ";") return isInteger && cell.includes(".") ? "," : undefined;
  return cell.includes(isInteger ? "," : ".") ? "." : undefined;
}
