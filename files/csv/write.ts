import { fromAsync, type AsyncSource } from "../../runtime/index.js";
import { FileError } from "../errors.js";
import { replaceFile } from "../replace.js";
import type { FileUrl } from "../source.js";
import { csvLine } from "./format.js";

export interface WriteCsvOptions<Name extends string = string> {
  /** The properties to write, in order. Without it, they are those of the first row. */
  readonly columns?: readonly Name[];
  /** Starts the file with a byte-order mark, without which Excel takes UTF-8 for a code page. */
  readonly bom?: boolean;
}

/** The properties of any member of a union. A row that is not a record of known properties takes any name. */
type ColumnOf<Row> =
  | (keyof Row & string)
  | ([Row] extends [never]
      ? string
      : Row extends Iterable<unknown> | { toJSON(): unknown } | number | bigint | boolean
        ? string
        : [keyof Row] extends [never]
          ? string
          : `${keyof Row & (string | number)}`);

/** Names that are written out are checked, since a misspelt one would pass for an absent property. */
type Checked<Name extends string, Row> = string extends Name ? Name : ColumnOf<Row>;

const PIECE_LENGTH = 64 * 1024;

/**
 * Writes any sequence as CSV in UTF-8. The file is replaced only when every row is written. Text that a spreadsheet
 * would take for a formula gets a `'` before it.
 * @example
 * await writeCsv("report.csv", orders.select((o) => ({ id: o.id, placed: o.placed })))
 */
export function writeCsv<Row, Name extends string = string>(
  path: string | FileUrl,
  rows: AsyncSource<Row>,
  options?: WriteCsvOptions<Checked<Name, Awaited<Row>>>,
): Promise<void>;
export async function writeCsv(
  path: string | FileUrl,
  rows: AsyncSource,
  options: WriteCsvOptions = {},
): Promise<void> {
  if (typeof path !== "string" && path?.protocol !== "file:")
    throw new TypeError("'writeCsv' needs a path or a file: URL, and then the rows.");
  if (options.columns !== undefined && !Array.isArray(options.columns))
    throw new TypeError("The option 'columns' of 'writeCsv' must be an array of names.");
  await replaceFile(path, piecesOf(typeof path === "string" ? path : path.href, sequenceOf(rows), options));
}

/** A database's query is read through its cursor. */
function sequenceOf(rows: AsyncSource): AsyncIterable<unknown> {
  const query = Object(rows);
  return Symbol.for("linqua.provider") in query && typeof query.stream === "function"
    ? query.stream()
    : fromAsync(rows);
}

async function* piecesOf(file: string, rows: AsyncIterable<unknown>, options: WriteCsvOptions): AsyncGenerator<string> {
  let piece = (options.bom ? "\ufeff" : "") + (options.columns ? csvLine(options.columns) : "");
  let names = options.columns;
  let known: ReadonlySet<string> | undefined;
  let count = 0;
  for await (const row of rows) {
    const record = Array.isArray(row) ? undefined : recordOf(row);
    if (++count === 1 && record && !names) {
      known = new Set((names = Object.keys(record)));
      if (names.length === 0)
        throw new FileError(file, "The first row has no properties of its own. List them in the option 'columns'.");
      piece += csvLine(names);
    }
    const stray =
      record && (known || !names) && Object.keys(record).find((key) => !known?.has(key) && record[key] !== undefined);
    if (typeof stray === "string")
      throw new FileError(
        file,
        `Row ${count} has '${stray}', which the first row lacks. List the columns in the option 'columns'.`,
      );
    piece += csvLine(record ? (names ?? []).map((name) => valueOf(record, name)) : (row as unknown[]));
    if (piece.length >= PIECE_LENGTH) {
      yield piece;
      piece = "";
    }
  }
  yield piece;
}

/** A row that is a single value has the one column `value`. */
function recordOf(row: unknown): Record<string, unknown> {
  if (row instanceof Map) return Object.fromEntries(row);
  if (typeof row !== "object" || row === null) return { value: row };
  // A date, a URL, a decimal or an XML element, whose properties are not its data.
  if ("toJSON" in row && typeof row.toJSON === "function" && !isRecord(row.toJSON())) return { value: row };
  if (Symbol.iterator in row)
    return "key" in row ? { key: row.key, value: [...(row as Iterable<unknown>)] } : { value: row };
  return row as Record<string, unknown>;
}

function isRecord(value: unknown): boolean {
  return typeof value === "object" && value !== null;
}

/** A getter of the row's class counts, and what every object inherits does not. */
function valueOf(record: Record<string, unknown>, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(record, name) ? undefined : record[name];
}
