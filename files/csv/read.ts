import type { AsyncQuery } from "../../runtime/index.js";
import { queryOfBatches } from "../batches.js";
import { AMBIGUOUS_NUMBER, Column } from "../cells/column.js";
import { AMBIGUOUS_DATE } from "../cells/dates.js";
import { Misfit } from "../cells/misfit.js";
import { excerpt, FileError } from "../errors.js";
import { MAX_HELD_CELLS } from "../limits.js";
import { nameFinder } from "../names.js";
import { checkOptions, CSV_RULES, type Columns, type CsvOptions, type RowOf } from "../options.js";
import { rowMaker, type Row } from "../rows.js";
import { inputOf, type FileSource, type Input } from "../source.js";
import { countLineEnds } from "../text.js";
import { conventionOf, decimalByDelimiter, type PlacedColumn } from "./conventions.js";
import { distinctHeadings, type Layout } from "./layout.js";
import { batchesOf, type Batch } from "./records.js";

type Options = CsvOptions & { readonly columns?: Columns };

/**
 * The rows of a CSV file, which is streamed afresh each time the query is read. `columns` picks columns and gives
 * their types. Without it, every column is read as a string.
 * @example
 * readCsv("orders.csv", { columns: { id: "integer", placed: "date", note: "string?" } })
 */
export function readCsv<const C extends Columns>(
  source: FileSource,
  options: CsvOptions & { readonly columns: C },
): AsyncQuery<RowOf<C>>;
export function readCsv(
  source: FileSource,
  options?: CsvOptions & { readonly columns?: undefined },
): AsyncQuery<Record<string, string>>;
export function readCsv(source: FileSource, options: Options = {}): AsyncQuery<Row> {
  checkOptions("readCsv", options, CSV_RULES);
  const input = inputOf(source, "readCsv");
  return queryOfBatches(() => (options.columns ? new TypedReading(input, options).rows() : textRows(input, options)));
}

async function* textRows(input: Input, options: Options): AsyncGenerator<Row[], void> {
  let toRow: ((cells: readonly string[]) => Row) | undefined;
  for await (const { layout, rows } of batchesOf(input, options))
    yield rows.map((toRow ??= rowMaker(distinctHeadings(input.name, layout))));
}

/** One pass over a file whose columns have types. */
class TypedReading {
  private readonly batches: AsyncGenerator<Batch, void>;
  /** Batches of a stream that were read ahead, and the fault that ended them. */
  private readonly held: Batch[] = [];
  private heldFault: unknown;
  private columns: readonly PlacedColumn[] = [];
  private readonly toRow: (values: readonly unknown[]) => Row;

  constructor(
    private readonly input: Input,
    private readonly options: Options,
  ) {
    this.batches = batchesOf(input, options);
    this.toRow = rowMaker(Object.keys(options.columns!));
  }

  async *rows(): AsyncGenerator<Row[], void> {
    try {
      for (let batch = await this.next(); batch; batch = await this.next()) {
        if (this.columns.length === 0) this.place(batch.layout);
        for (let start = 0; start < batch.rows.length;) {
          const rows: Row[] = [];
          const stop = this.convert(batch, start, rows);
          start += rows.length;
          yield rows;
          if (stop) await this.settle(batch, start, ...stop);
        }
      }
      if (this.heldFault) throw this.heldFault;
    } finally {
      await this.batches.return();
    }
  }

  private async next(): Promise<Batch | void> {
    return this.held.shift() ?? (await this.batches.next()).value;
  }

  private place({ headings, line }: Layout): void {
    const find = nameFinder(headings, this.options.columns);
    this.columns = Object.entries(this.options.columns!).map(([name, type]) => {
      const found = find(name);
      if (found.length === 1) return { column: new Column(name, type, this.options), index: found[0]! };
      const listed = (names: readonly string[]): string => names.slice(0, 50).map(excerpt).join(", ");
      const reason =
        found.length === 0
          ? `The header has no column '${name}'. It has ${listed(headings)}.`
          : `More than one column could be '${name}': ${listed(found.map((index) => headings[index]!))}.`;
      throw new FileError(this.input.name, reason, line);
    });
  }

  /** Adds rows to `converted`, up to a cell that does not fit. */
  private convert({ rows }: Batch, start: number, converted: Row[]): [PlacedColumn, Misfit] | undefined {
    const { columns, toRow } = this;
    const values: unknown[] = columns.map(() => null);
    for (let at = start; at < rows.length; at++) {
      const cells = rows[at]!;
      for (let place = 0; place < columns.length; place++) {
        const placed = columns[place]!;
        const value = placed.column.read(cells[placed.index]!);
        if (value instanceof Misfit) return [placed, value];
        values[place] = value;
      }
      converted.push(toRow(values));
    }
    return undefined;
  }

  /** Gives the column the convention that an ambiguous cell needs, or throws. */
  private async settle(batch: Batch, row: number, placed: PlacedColumn, misfit: Misfit): Promise<void> {
    const { column, index } = placed;
    const cells = batch.rows[row]!;
    const cell = cells[index]!;
    if (misfit === AMBIGUOUS_DATE || misfit === AMBIGUOUS_NUMBER) {
      const { delimiter } = batch.layout;
      const hinted =
        misfit === AMBIGUOUS_NUMBER ? decimalByDelimiter(cell, delimiter, column.kind === "integer") : undefined;
      // A plain number between commas is not worth a second pass. A later cell that disagrees is still an error.
      const evidence = hinted && delimiter === "," ? [batch] : this.lookAhead(batch);
      column.convention = (await conventionOf(placed, this.columns, evidence)) ?? hinted;
      if (column.convention) return;
    }
    const line = batch.lines[row]! + countLineEnds(cells.slice(0, index).join());
    throw new FileError(
      this.input.name,
      `${cell.trim() ? excerpt(cell) : "The cell"} ${misfit.reason}`,
      line,
      column.name,
    );
  }

  private async *lookAhead(current: Batch): AsyncGenerator<Batch, void> {
    yield current;
    if (await this.input.canReread()) return yield* batchesOf(this.input, this.options);
    yield* this.held;
    const cellsIn = ({ rows, layout }: Batch): number => rows.length * layout.width;
    let cells = this.held.reduce((sum, batch) => sum + cellsIn(batch), 0);
    while (cells < MAX_HELD_CELLS) {
      const batch = await this.batches.next().then(
        ({ value }) => value,
        (fault: unknown) => void (this.heldFault = fault),
      );
      if (!batch) return;
      this.held.push(batch);
      cells += cellsIn(batch);
      yield batch;
    }
  }
}
