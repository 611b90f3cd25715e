import type { CellKind, ColumnType, DateOrder, DecimalMark, TextOptions } from "../options.js";
import { isoDate, orderShownBy, parseDate } from "./dates.js";
import { Misfit } from "./misfit.js";
import { decimalShownBy, isExact, PLAIN_DECIMAL, PLAIN_INTEGER, plainNumber } from "./numbers.js";

export const AMBIGUOUS_NUMBER = new Misfit(
  `is ambiguous: its separator may mark decimals or thousands. Set the option 'decimal' to "." or ",".`,
);
const NOT_A_BOOLEAN = new Misfit("is not a boolean: true or false, yes or no, 1 or 0.");
const TOO_LONG = new Misfit(`is too large for a number to hold exactly. Read the column as "string".`);

const BOOLEANS = new Map([
  ...["true", "t", "yes", "y", "1"].map((word) => [word, true] as const),
  ...["false", "f", "no", "n", "0"].map((word) => [word, false] as const),
]);

/** How a column writes what could be read in two ways. */
export type Convention = DecimalMark | DateOrder;

/** Turns one column's cells into values, and holds them all to the convention that the first to show one has. */
export class Column {
  readonly kind: CellKind;
  readonly isOptional: boolean;
  convention: Convention | undefined;

  constructor(
    readonly name: string,
    type: ColumnType,
    private readonly options: TextOptions,
  ) {
    this.isOptional = type.endsWith("?");
    this.kind = type.replace("?", "") as CellKind;
    this.convention = this.kind === "date" ? options.dateOrder : options.decimal;
  }

  read(cell: string): unknown {
    if (cell === "") return this.empty();
    switch (this.kind) {
      case "string":
        return cell;
      case "integer":
        return PLAIN_INTEGER.test(cell) ? Number(cell) : this.readNumber(cell);
      case "number":
        return (this.convention === "." && PLAIN_DECIMAL.test(cell)) || PLAIN_INTEGER.test(cell)
          ? Number(cell)
          : this.readNumber(cell);
      case "date":
        return isoDate(cell) ?? this.readDate(cell);
      case "boolean":
        return BOOLEANS.get(cell) ?? BOOLEANS.get(cell.trim().toLowerCase()) ?? this.emptyOr(cell, NOT_A_BOOLEAN);
    }
  }

  conventionShownBy(cell: string): Convention | undefined {
    if (this.kind === "date") return orderShownBy(cell);
    return this.kind === "integer" || this.kind === "number" ? decimalShownBy(cell) : undefined;
  }

  private empty(): Misfit | null {
    return this.isOptional ? null : new Misfit(`is empty. To allow that, give the column the type "${this.kind}?".`);
  }

  private emptyOr(cell: string, misfit: Misfit): Misfit | null {
    return cell.trim() === "" ? this.empty() : misfit;
  }

  private readNumber(cell: string): number | Misfit | null {
    const decimal = (this.convention ??= decimalShownBy(cell)) as DecimalMark | undefined;
    const plain = plainNumber(cell, decimal ?? ".");
    if (plain === undefined) {
      const wanted = this.kind === "integer" ? "an integer" : "a number";
      const advice = decimalShownBy(cell) ? ` where the decimal mark is "${decimal}". See the option 'decimal'` : "";
      return this.emptyOr(cell, new Misfit(`is not ${wanted}${advice}.`));
    }
    if (decimal === undefined && plain !== plainNumber(cell, ",")) return AMBIGUOUS_NUMBER;
    const value = Number(plain);
    if (this.kind === "number")
      return Number.isFinite(value) && (/[.e]/i.test(plain) || isExact(plain) || String(value) === plain)
        ? value
        : TOO_LONG;
    if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return TOO_LONG;
    return Number.isInteger(value) && isExact(plain) ? value : new Misfit("is not an integer.");
  }

  private readDate(cell: string): Date | Misfit | null {
    const shown = orderShownBy(cell);
    const order = (this.convention ??= shown) as DateOrder | undefined;
    if (shown && shown !== order)
      return new Misfit(`is not a date in the column's order, which is "${order}". See the option 'dateOrder'.`);
    const date = parseDate(cell, order, this.options.twoDigitYearsFrom);
    return date instanceof Misfit ? this.emptyOr(cell, date) : date;
  }
}
