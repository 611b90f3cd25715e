// Rows as text.
import { csvLine } from "../../files/csv/format.js";
import { CommandError } from "../command.js";
import { counted } from "../report.js";
import type { Headings } from "./headings.js";
import { drawTable, type Cells } from "./table.js";
import { isNested, plain, toJson } from "./values.js";

/** Each method gives what can be printed by now. */
export interface Printer {
  row(value: unknown): string;
  /** The rows that it holds back. */
  flush(): string;
  /** What closes a whole result. */
  end(count: number): string;
}

/** How many rows are seen before columns and widths are settled. */
const BLOCK_ROWS = 10_000;

export const FORMATS = { table, json, jsonl, csv } satisfies Record<string, (headings: Headings) => Printer>;
export type Format = keyof typeof FORMATS;

function jsonl(): Printer {
  return { row: (value) => `${toJson(value)}\n`, flush: () => "", end: () => "" };
}

function json(): Printer {
  let count = 0;
  return {
    row: (value) => `${count++ === 0 ? "[" : ","}\n  ${toJson(value)}`,
    flush: () => "",
    end: () => (count === 0 ? "[]\n" : "\n]\n"),
  };
}

function csv(headings: Headings): Printer {
  let header: ReadonlySet<string> | undefined;
  const print = (rows: readonly Cells[], columns: readonly string[]): string => {
    const first = header ? "" : csvLine(columns);
    const names = [...(header ??= new Set(columns))];
    const late = columns.find((name) => !header!.has(name) && rows.some((row) => row.has(name)));
    if (late !== undefined)
      throw new CommandError(
        `The column '${late}' first appears after the header was printed. Name the columns in 'select', or use '--format jsonl'.`,
      );
    const cellOf = (value: unknown): unknown => (isNested(value) ? toJson(value) : value);
    return first + rows.map((row) => csvLine(names.map((name) => cellOf(row.get(name))))).join("");
  };
  const end = (count: number): string => (count === 0 && headings.known.length > 0 ? csvLine(headings.known) : "");
  return { ...inBlocks(headings, print), end };
}

function table(headings: Headings): Printer {
  const { isTTY, columns: width } = process.stdout;
  let blocks = 0;
  const print = (rows: readonly Cells[], columns: readonly string[]): string =>
    (blocks++ > 0 ? "\n" : "") + drawTable(columns, rows, (isTTY && width) || Infinity);
  const end = (count: number): string =>
    (count === 0 && headings.known.length > 0 ? print([], headings.known) : "") +
    (isTTY ? `(${counted(count, "row")})\n` : "");
  return { ...inBlocks(headings, print), end };
}

function inBlocks(
  headings: Headings,
  print: (rows: readonly Cells[], columns: readonly string[]) => string,
): Omit<Printer, "end"> {
  const held: Cells[] = [];
  const flush = (): string => {
    const rows = held.splice(0);
    const columns = new Set<string>();
    for (const row of rows) for (const name of row.keys()) columns.add(name);
    return rows.length > 0 ? print(rows, columns.size > 0 ? [...columns] : [headings.value]) : "";
  };
  return { row: (value) => (held.push(cellsOf(value, headings)) >= BLOCK_ROWS ? flush() : ""), flush };
}

function cellsOf(row: unknown, { value: heading, tuple }: Headings): Cells {
  const value = plain(row);
  // It may be the missing side of a left join, among rows that have columns.
  if (value === null || value === undefined) return new Map();
  if (Array.isArray(value) && tuple) return new Map(tuple.map((name, index) => [name, plain(value[index])]));
  if (Array.isArray(value) || !isNested(value)) return new Map([[heading, value]]);
  return new Map(Object.entries(value).map(([name, cell]) => [name, plain(cell)]));
}
