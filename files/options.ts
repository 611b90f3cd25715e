interface CellTypes {
  string: string;
  integer: number;
  number: number;
  boolean: boolean;
  date: Date;
}

export type CellKind = keyof CellTypes;

/** A `?` allows an empty cell, as `null`. */
export type ColumnType = CellKind | `${CellKind}?`;

export type Columns = Readonly<Record<string, ColumnType>>;

type ValueOf<T> = T extends `${infer Kind extends CellKind}?` ? CellTypes[Kind] | null : CellTypes[T & CellKind];

/** The row that `columns` describes. */
export type RowOf<C extends Columns> = { -readonly [Name in keyof C]: ValueOf<C[Name]> } & {};

export type DecimalMark = "." | ",";
export type DateOrder = "dmy" | "mdy";

export interface TextOptions {
  /** For a file with no byte-order mark that is neither UTF-8 nor Windows-1252, such as `"shift_jis"`. */
  readonly encoding?: string;
  /** Whether `1,234` is about one (`","`) or about a thousand (`"."`). Needed only if no cell shows it. */
  readonly decimal?: DecimalMark;
  /** Whether `03/04/2025` is in April (`"dmy"`) or in March (`"mdy"`). Needed only if no day is above 12. */
  readonly dateOrder?: DateOrder;
  /** The first of the hundred years that a year of two digits can be, such as 1950. */
  readonly twoDigitYearsFrom?: number;
}

export interface CsvOptions extends TextOptions {
  /** What stands between cells. A comma, a semicolon, a tab or a bar is found without it. */
  readonly delimiter?: string;
  /** The line that the header is on, from 1. It is found without this under most titles. */
  readonly headerLine?: number;
}

type Rule = readonly [accepts: (value: any) => boolean, wanted: string];

const isCount = (value: number): boolean => Number.isInteger(value) && value > 0;

export const TEXT_RULES: Readonly<Record<string, Rule>> = {
  columns: [(value) => typeof value === "object" && Object.keys(value ?? {}).length > 0, `like { id: "integer" }`],
  encoding: [(value) => typeof value === "string", "the name of an encoding"],
  decimal: [(value) => value === "." || value === ",", `"." or ","`],
  dateOrder: [(value) => value === "dmy" || value === "mdy", `"dmy" or "mdy"`],
  twoDigitYearsFrom: [isCount, "a year"],
};

export const CSV_RULES: Readonly<Record<string, Rule>> = {
  ...TEXT_RULES,
  delimiter: [(value) => typeof value === "string" && /^[^"\r\n]+$/.test(value), "text with no quote or line end"],
  headerLine: [isCount, "a line's number, from 1"],
};

export function checkOptions(reader: string, options: { columns?: Columns }, rules: typeof TEXT_RULES): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(rules, name))
      throw new TypeError(`'${reader}' has no option '${name}'. It has ${Object.keys(rules).join(", ")}.`);
    const [accepts, wanted] = rules[name]!;
    if (!accepts(value)) throw new TypeError(`The option '${name}' of '${reader}' must be ${wanted}.`);
  }
  for (const [name, type] of Object.entries(options.columns ?? {})) {
    if (!/^(string|integer|number|boolean|date)\??$/.test(type)) {
      throw new TypeError(
        `The column '${name}' has the type '${type}'. Use string, integer, number, boolean or date, with a ? if it may be empty.`,
      );
    }
  }
}
