// Finds the types of a file's columns. A column gets a type only if every cell keeps all that it says.
import { isoDate, orderShownBy, parseDate } from "../cells/dates.js";
import { isExact, plainNumber } from "../cells/numbers.js";
import { propertyNames } from "../names.js";
import type { CellKind, Columns, ColumnType, CsvOptions, DateOrder, DecimalMark } from "../options.js";
import { inputOf, type FileSource } from "../source.js";
import { agreed, decimalByDelimiter } from "./conventions.js";
import { distinctHeadings, type Layout } from "./layout.js";
import { batchesOf } from "./records.js";

export interface Inference {
  /** What to give `readCsv`: the options that were given, the columns, and the conventions that the file shows. */
  readonly options: CsvOptions & { readonly columns: Columns };
  readonly rowCount: number;
  /** A sentence for each column that stays a string only because its cells are ambiguous. */
  readonly notes: readonly string[];
}

/** Reads the whole source, in flat memory. */
export async function inferCsv(source: FileSource, given: CsvOptions = {}): Promise<Inference> {
  const input = inputOf(source, "inferCsv");
  let layout!: Layout;
  let guesses: Guess[] | undefined;
  let rowCount = 0;
  for await (const batch of batchesOf(input, given)) {
    layout = batch.layout;
    guesses ??= distinctHeadings(input.name, layout).map(() => new Guess(given));
    for (const [index, guess] of guesses.entries()) for (const cells of batch.rows) guess.see(cells[index]!);
    rowCount += batch.rows.length;
  }

  const decimals = guesses!.map((guess) => only(guess.decimals));
  const orders = guesses!.map((guess) => only(guess.orders));
  const [decimal, dateOrder] = [agreed(decimals), agreed(orders)];
  const notes: string[] = [];
  const columns = propertyNames(layout.headings).map((name, index): [string, ColumnType] => {
    const guess = guesses![index]!;
    const { kind, unsettledBy } = guess.conclude(decimal, dateOrder, layout.delimiter);
    if (unsettledBy)
      notes.push(
        `'${name}' stays a string, since its cells can be read in two ways. The option '${unsettledBy}' settles that.`,
      );
    return [name, guess.hasEmpty ? `${kind}?` : kind];
  });
  const found = { ...(decimal === "," && { decimal }), ...(dateOrder && { dateOrder }) };
  return { options: { columns: Object.fromEntries(columns), ...found, ...given }, rowCount, notes };
}

function only<T>(values: ReadonlySet<T>): T | undefined {
  return values.size === 1 ? [...values][0] : undefined;
}

const SMALL_INTEGER = /^(?:0|-?[1-9]\d{0,14})$/;
const SMALL_DECIMAL = /^-?(?:0|[1-9]\d{0,8})\.\d{1,6}$/;
/** Codes, phone and IP numbers: a leading zero or plus, a bare exponent (12E3), brackets, a dash at the end, plain spaces. */
const CODE = /^[-−]?0\d|^[+(]|^\d+e\d+$|[-.,]$| |^\d{1,3}(?:\.\d\d)+\.\d{3}$|^\d+(?:\.\d+){3}$/i;
/** Digits alone, or a time finer than a `Date` holds. */
const NO_DATE = /^\d+$|:\d\d[.,]\d{3}0*[1-9]/;

/** The readings of one column that every cell so far allows. */
class Guess {
  readonly decimals: Set<DecimalMark>;
  readonly orders: Set<DateOrder>;
  hasEmpty = false;
  private hasValue = false;
  private isBoolean = true;
  /** The marks with which some cell has a fraction. */
  private readonly fractions = new Set<DecimalMark>();
  /** A cell whose value depends on the convention. */
  private ambiguous: string | undefined;

  constructor(private readonly options: CsvOptions) {
    this.decimals = new Set(options.decimal ? [options.decimal] : [".", ","]);
    this.orders = new Set(options.dateOrder ? [options.dateOrder] : ["dmy", "mdy"]);
  }

  see(cell: string): void {
    if (cell === "") {
      this.hasEmpty = true;
      return;
    }
    this.hasValue = true;
    this.isBoolean &&= /^(?:true|false)$/i.test(cell);
    if (this.decimals.size > 0 && !SMALL_INTEGER.test(cell)) this.seeNumber(cell);
    if (this.orders.size > 0 && !isoDate(cell)) this.seeDate(cell);
  }

  conclude(
    decimal: DecimalMark | undefined,
    order: DateOrder | undefined,
    delimiter: string,
  ): { kind: CellKind; unsettledBy?: string } {
    if (!this.hasValue) return { kind: "string" };
    if (this.isBoolean) return { kind: "boolean" };
    if (this.orders.size > 0)
      return this.ambiguous && !only(this.orders) && !order
        ? { kind: "string", unsettledBy: "dateOrder" }
        : { kind: "date" };
    if (this.decimals.size === 0) return { kind: "string" };
    const mark =
      only(this.decimals) ?? decimal ?? (this.ambiguous ? decimalByDelimiter(this.ambiguous, delimiter, false) : ".");
    if (!mark) return { kind: "string", unsettledBy: "decimal" };
    return { kind: this.fractions.has(mark as DecimalMark) ? "number" : "integer" };
  }

  private seeNumber(cell: string): void {
    if (only(this.decimals) === "." && SMALL_DECIMAL.test(cell)) return void this.fractions.add(".");
    if (CODE.test(cell)) return this.decimals.clear();
    const readings = new Set<string>();
    for (const mark of this.decimals) {
      const plain = plainNumber(cell, mark);
      if (plain === undefined || !isExact(plain)) this.decimals.delete(mark);
      else {
        readings.add(plain);
        if (/[.e]/i.test(plain)) this.fractions.add(mark);
      }
    }
    if (readings.size > 1) this.ambiguous ??= cell;
  }

  private seeDate(cell: string): void {
    if (NO_DATE.test(cell)) return this.orders.clear();
    const shown = orderShownBy(cell);
    const times = new Set<number>();
    for (const order of this.orders) {
      const date = parseDate(cell, order, this.options.twoDigitYearsFrom);
      if (date instanceof Date && (shown ?? order) === order) times.add(date.getTime());
      else this.orders.delete(order);
    }
    if (times.size > 1) this.ambiguous ??= cell;
  }
}
