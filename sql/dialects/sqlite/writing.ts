import type { ColumnDefinition } from "../../model.js";
import { quoted } from "../names.js";
import { haveOneShape, significantDigits, type Statement, type Tuple, type Writing } from "../writing.js";
import { formatOf, sampleOf, spellerOf } from "./dates.js";

/** SQLite allows 32,766. A shorter statement is prepared once and used many times. */
const PARAMETERS = 2000;
const mostRows = (columns: number): number => Math.max(1, Math.floor(PARAMETERS / columns));

const isTextDate = ({ type }: ColumnDefinition): boolean => type === "date" || type.startsWith("timestamp");
/** Any other column turns text that looks like a number into one. */
const keepsText = ({ declared = "" }: ColumnDefinition): boolean =>
  /^(?!.*int).*(char|clob|text|blob)|^$/.test(declared);
const NUMBER = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;

/** The driver binds every number as a float, which a column with no numeric type would keep as one. */
const whole = (value: unknown): unknown => (Number.isSafeInteger(value) ? BigInt(value as number) : value);

function inserts(table: string, columns: readonly ColumnDefinition[], rows: readonly Tuple[]): Statement[] {
  // There is no `default` in a list of values, so each run of rows that give the same columns is a statement.
  const statements: Statement[] = [];
  for (let start = 0, end = 0; start < rows.length; start = end) {
    const first = rows[start]!;
    const names = columns.filter((_, index) => first[index] !== undefined).map(({ name }) => quoted(name));
    const last = Math.min(rows.length, start + (names.length > 0 ? mostRows(names.length) : 1));
    const parameters: unknown[] = [];
    for (; end < last && haveOneShape(first, rows[end]!); end++)
      for (const value of rows[end]!) if (value !== undefined) parameters.push(value);
    const tuples = new Array(end - start).fill(`(${names.map(() => "?").join(", ")})`).join(", ");
    const values = names.length > 0 ? `(${names.join(", ")}) values ${tuples}` : "default values";
    statements.push({ sql: `insert into ${table} ${values}`, parameters });
  }
  return statements;
}

export const writing: Writing = {
  refusal(value, column) {
    if (value instanceof Date && isTextDate(column) && !/^\d{4}-/.test(value.toISOString()))
      return "can hold only the years from 0 to 9999";
    if (
      typeof value === "string" &&
      column.type !== "decimal" &&
      column.type !== "json" &&
      NUMBER.test(value) &&
      !keepsText(column)
    )
      return `would keep this text as a number, since SQLite takes the type '${column.declared}' for a numeric one`;
    if (column.type !== "decimal" || keepsText(column)) return undefined;
    const text = String(value);
    const isInteger = /^[+-]?\d+$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
    const isExact = isInteger || significantDigits(text) === significantDigits(String(Number(text)));
    return isExact ? undefined : "would lose digits, since SQLite keeps a fraction as a float";
  },

  async dateFormat(ask, table, column) {
    const sample = await sampleOf(ask, table, quoted(column.name), column.default);
    if (typeof sample === "number" || typeof sample === "bigint") {
      throw new Error(
        `The column '${column.name}' of ${table} holds numbers, and the model has it as a date in text. Run 'linqua scaffold' again.`,
      );
    }
    const format = formatOf(sample);
    const usual = column.type === "date" ? "2000-01-01" : "2000-01-01T00:00:00.000Z";
    return { format: format ?? usual, isSure: format !== undefined };
  },

  encoder(column, dateFormat) {
    switch (column.type) {
      case "date":
      case "timestamp":
      case "timestamptz":
        return spellerOf(dateFormat ?? "2000-01-01T00:00:00.000Z");
      case "unixSeconds":
        return (date: Date) => whole(date.getTime() / 1000);
      case "unixMilliseconds":
        return (date: Date) => BigInt(date.getTime());
      case "boolean":
        return BigInt;
      case "json":
      case "array":
        return (value) => JSON.stringify(value);
      case "decimal":
        return String;
      default:
        return /int|real|floa|doub/.test(column.declared ?? "") ? (value) => value : whole;
    }
  },

  storesAsGiven: (column) =>
    column.type === "text" || (["integer", "float", "boolean"].includes(column.type) && !keepsText(column)),
  inserts,
  mostRows,

  given(columns, rows) {
    const marks = "?, ".repeat(columns.length);
    return {
      source: `(values ${rows.map((_, index) => `(${marks}${index + 1})`).join(", ")}) as "given"`,
      values: columns.map((_, index) => `"given"."column${index + 1}"`),
      position: `"given"."column${columns.length + 1}"`,
      parameters: rows.flat(),
    };
  },

  matches(column, stored, given) {
    if (!isTextDate(column)) return `${stored} = ${given}`;
    // The text may have any format and offset, so it only narrows the search down to days.
    const instant = (text: string): string =>
      column.type === "date" ? `substr(${text}, 1, 10)` : `strftime('%Y-%m-%d %H:%M:%f', ${text})`;
    const near = `${stored} >= date(${given}, '-1 day') and ${stored} < coalesce(date(${given}, '+2 days'), ':')`;
    return `${near} and ${instant(stored)} = ${instant(given)}`;
  },

  deleteMatching(table, key, { source }, condition) {
    const found = `select ${key.map((name) => `"t".${name}`).join(", ")} from ${source} join ${table} as "t" on ${condition}`;
    return `delete from ${table} where (${key.join(", ")}) in (${found})`;
  },

  rowAddress: ["_rowid_"],
  snapshotSource: " from (select 1)",
  cast: () => "$0",

  storedDate({ type }) {
    if (type === "unixMilliseconds") return "cast($0 as integer)";
    if (type === "unixSeconds") return "iif($0 % 1000 = 0, cast($0 / 1000 as integer), $0 / 1000.0)";
    return "replace(strftime($1, $0 / 1000.0, 'unixepoch'), $2, '')";
  },

  datePatterns(format) {
    const [, separator, fraction, zone] = /^.{10}(.?)[\d:]*(\.\d+)?(.*)$/.exec(format)!;
    const pattern = `%Y-%m-%d${separator || " "}%H:%M:%f${fraction?.slice(4) ?? ""}${zone}`;
    return [pattern, fraction ? "" : separator ? ".000" : " 00:00:00.000"];
  },

  hasFraction: "$0 <> cast($0 as integer)",
  failure: (text) => `json_extract('{}', '${text}' || substr(quote($0), 1, 0)) is null`,
};
