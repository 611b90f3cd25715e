// Finds the delimiter and the header in the start of a file.
import type { Options } from "csv-parse";
import { parse } from "csv-parse/sync";
import { FileError } from "../errors.js";
import { HEAD_ROWS, MAX_COLUMNS, MAX_ROW_LENGTH, TOO_MANY_CELLS } from "../limits.js";
import { nameFinder } from "../names.js";
import type { Columns, CsvOptions } from "../options.js";
import { countLineEnds } from "../text.js";

export interface Layout {
  readonly delimiter: string;
  /** The header's line, and where it starts in the text. */
  readonly line: number;
  readonly offset: number;
  readonly headings: readonly string[];
  /** How many cells a row may have. Those beyond the headings are left by a delimiter at the end, and are empty. */
  readonly width: number;
}

/** Every parser has these options, in this order: a second shape of options would slow the loop that they all share. */
export const SYNTAX: Options = {
  on_skip: undefined,
  on_record: undefined,
  delimiter: ",",
  record_delimiter: ["\n", "\r\n", "\r"],
  trim: true,
  relax_column_count: true,
  relax_quotes: false,
  skip_empty_lines: false,
  skip_records_with_error: false,
  max_record_size: MAX_ROW_LENGTH,
};

const DELIMITERS = [",", ";", "\t", "|"];
const NUMERIC = /^[-+]?\d[\d.,:/ -]*$/;

interface Row {
  readonly cells: readonly string[];
  readonly filled: number;
  readonly byteOffset: number;
  readonly followsGap: boolean;
}

/** The start of the file as one delimiter splits it, with the row that is then most like a header. */
interface Reading {
  readonly delimiter: string;
  readonly header: Row;
  readonly body: readonly Row[];
  /** Compared in order: the reading that is first to have more wins. */
  readonly merits: readonly number[];
}

export function findLayout(
  file: string,
  head: string,
  isWhole: boolean,
  options: CsvOptions & { columns?: Columns },
): Layout {
  // Excel's way to state the delimiter.
  const [statement = "", stated] = /^"?sep=([^"\r\n])"?[,;\t]*(?:\r\n?|\n)/i.exec(head) ?? [];
  const start = options.headerLine === undefined ? statement.length : startOfLine(head, options.headerLine);
  const text = head.slice(start, isWhole ? undefined : Math.max(head.lastIndexOf("\n"), head.lastIndexOf("\r")) + 1);
  const given = options.delimiter ?? stated;
  const delimiters = given ? [given] : DELIMITERS.filter((one, index) => index < 2 || text.includes(one));

  const bytes = Buffer.from(text);
  const names = options.columns && Object.keys(options.columns);
  const readings = delimiters.flatMap(
    (one) => readingOf(rowsOf(bytes, one), one, names, options.headerLine !== undefined) ?? [],
  );
  const best = readings.sort((a, b) => b.merits.map((merit, index) => merit - a.merits[index]!).find(Boolean) ?? 0)[0];
  if (!best) {
    const reason = /[^\s,;"]/.test(text)
      ? "A quote in the header is never closed."
      : "There is no header: the file is empty.";
    throw new FileError(file, reason, options.headerLine);
  }

  const { delimiter, header, body } = best;
  const offset = start + bytes.toString("utf8", 0, header.byteOffset).length;
  const line = countLineEnds(head.slice(0, offset)) + 1;
  if (header.cells.length > MAX_COLUMNS) throw new FileError(file, TOO_MANY_CELLS, line);
  let named = header.cells.length;
  while (header.cells[named - 1] === "" && body.every(({ cells }) => !cells[named - 1])) named--;
  // One long row is more likely a cell with a bare delimiter in it, which has moved the cells after it.
  const shortest = body.length > 1 ? Math.min(...body.map(({ cells }) => cells.length)) : 0;
  return {
    delimiter,
    offset,
    line,
    headings: header.cells.slice(0, named).map((cell, index) => cell.trim() || `column${index + 1}`),
    width: Math.max(header.cells.length, shortest),
  };
}

export function distinctHeadings(file: string, { headings, line }: Layout): readonly string[] {
  const seen = new Set<string>();
  const repeated = headings.find((heading) => seen.size === seen.add(heading).size);
  if (repeated === undefined) return headings;
  throw new FileError(
    file,
    `Two columns are named '${repeated}'. Rename one, or pick others with the option 'columns'.`,
    line,
  );
}

function startOfLine(text: string, line: number): number {
  const ends = /\r\n?|\n/g;
  for (let count = 1; count < line; count++) if (!ends.test(text)) return text.length;
  return ends.lastIndex;
}

/** The first rows that are not empty. A fault ends them, and is reported when the file is read in earnest. */
function rowsOf(bytes: Buffer, delimiter: string): Row[] {
  const rows: Row[] = [];
  let [byteOffset, followsGap] = [0, false];
  function add(cells: string[], end: number): null {
    const filled = cells.filter((cell) => cell.trim() !== "").length;
    if (filled > 0) rows.push({ cells, filled, byteOffset, followsGap });
    [byteOffset, followsGap] = [end, filled === 0];
    return null;
  }
  while (rows.length < HEAD_ROWS) {
    const start = byteOffset;
    const on_record = (cells: string[], info: { bytes: number }): null => {
      if (rows.length === HEAD_ROWS) throw new Error("The sample is complete.");
      return add(cells, start + info.bytes);
    };
    try {
      parse(bytes.subarray(start), { ...SYNTAX, delimiter, relax_quotes: true, on_record });
      break;
    } catch {
      // A title is free text, which may start with a quoted word.
      const title = /^"[^"\r\n]*" [^\r\n]*(?:\r\n?|\n)/.exec(
        bytes.toString("utf8", byteOffset, byteOffset + 1000),
      )?.[0];
      if (!title || rows.some(({ filled }) => filled > 1)) break;
      add([title], byteOffset + Buffer.byteLength(title));
    }
  }
  return rows;
}

function readingOf(
  rows: readonly Row[],
  delimiter: string,
  names: readonly string[] | undefined,
  isFirst: boolean,
): Reading | undefined {
  if (rows.length === 0) return undefined;
  let index = isFirst ? 0 : headerByShape(rows);
  let matches = countMatches(rows[index]!, names);
  if (names && !isFirst && matches < names.length) {
    for (const [other, row] of rows.entries()) {
      const count = countMatches(row, names);
      if (count > matches) [index, matches] = [other, count];
      if (matches === names.length) break;
    }
  }
  const header = rows[index]!;
  const body = rows.slice(index + 1);
  const width = header.cells.length;
  const fitting = body.filter(({ cells }) => cells.length === width).length;
  // A delimiter that is not in the file fits every row, so any that splits the header comes before it.
  return {
    delimiter,
    header,
    body,
    merits: [matches, Number(width > 1), Number(fitting * 2 >= body.length), -index, width, fitting],
  };
}

function countMatches({ cells }: Row, names: readonly string[] | undefined): number {
  if (!names || cells.length > MAX_COLUMNS) return 0;
  const find = nameFinder(cells.map((cell, index) => cell.trim() || `column${index + 1}`));
  return names.filter((name) => find(name).length > 0).length;
}

/** Passes over a title, and notes or group names that fill far fewer cells than the table does. */
function headerByShape(rows: readonly Row[]): number {
  const counts = rows.map(({ filled }) => filled).sort((a, b) => a - b);
  const usual = counts[Math.floor(counts.length * 0.75)]!;
  const isAbove = ({ cells, filled }: Row): boolean => filled * 2 <= usual && (usual > 2 || cells[0] !== "");
  const afterTitle = rows.findIndex((row) => !isAbove(row));
  const firstFull = rows.findIndex(({ filled }) => filled >= usual);
  // Where a gap comes before the first full row, that row may as well be data under a header with an unnamed column.
  const isAfterNotes = rows[firstFull]!.followsGap && !rows[firstFull]!.cells.some((cell) => NUMERIC.test(cell));
  if (isAfterNotes && rows.slice(0, firstFull).every(({ cells }) => cells[0] !== "")) return firstFull;
  if (afterTitle <= 0) return 0;
  const { cells, followsGap } = rows[afterTitle]!;
  const numbers = cells.filter((cell) => NUMERIC.test(cell));
  // Years are the only numbers that often head a column.
  if (!followsGap && numbers.some((cell) => !/^(19|20)\d\d/.test(cell))) return 0;
  const body = rows.slice(afterTitle + 1);
  // A first row that fills as many cells as most of the data is its header, and the fuller row has remarks beside it.
  const asSparse = body.filter(({ filled }) => filled === rows[0]!.filled);
  if (!followsGap && rows[0]!.filled > 1 && asSparse.length * 2 > body.length) return 0;
  // One word above pairs of words is more likely a single column of such cells as `Smith, John`.
  const isWord = rows[0]!.cells.length === 1 && !rows[0]!.cells[0]!.includes(" ");
  if (!followsGap && isWord && cells.length === 2 && !body.some((row) => row.cells.some((cell) => NUMERIC.test(cell))))
    return 0;
  return followsGap ||
    (body.length > 0 && body.filter((row) => row.cells.length === cells.length).length * 2 > body.length)
    ? afterTitle
    : 0;
}
