import type { AsyncQuery } from "../runtime/index.js";
import { queryOfBatches } from "./batches.js";
import { Column } from "./cells/column.js";
import { Misfit } from "./cells/misfit.js";
import { excerpt, FileError } from "./errors.js";
import { parseJson } from "./json.js";
import { MAX_ROW_LENGTH, ROW_TOO_LONG } from "./limits.js";
import { nameFinder } from "./names.js";
import { checkOptions, TEXT_RULES, type Columns, type RowOf, type TextOptions } from "./options.js";
import { rowMaker, type Row } from "./rows.js";
import { inputOf, type FileSource, type Input } from "./source.js";
import { textOf } from "./text.js";

type Options = TextOptions & { readonly columns?: Columns };

/**
 * The values of a file that has one JSON value on each line, which is streamed afresh each time the query is read.
 * `columns` picks properties, and checks and converts them. A type argument is taken on trust.
 * @example
 * readJsonLines("events.jsonl", { columns: { at: "date", user: "string?" } })
 */
export function readJsonLines<const C extends Columns>(
  source: FileSource,
  options: TextOptions & { readonly columns: C },
): AsyncQuery<RowOf<C>>;
export function readJsonLines<T = any>(
  source: FileSource,
  options?: TextOptions & { readonly columns?: undefined },
): AsyncQuery<T>;
export function readJsonLines(source: FileSource, options: Options = {}): AsyncQuery<unknown> {
  checkOptions("readJsonLines", options, TEXT_RULES);
  const input = inputOf(source, "readJsonLines");
  return queryOfBatches(() => valuesOf(input, options));
}

async function* valuesOf(input: Input, options: Options): AsyncGenerator<unknown[], void> {
  const toRow = options.columns && converter(input.name, options.columns, options);
  let line = 0;
  for await (const texts of linesOf(input, options.encoding)) {
    const values: unknown[] = [];
    try {
      for (const text of texts) {
        line++;
        if (text.length > MAX_ROW_LENGTH) throw new FileError(input.name, ROW_TOO_LONG, line);
        if (text.trim() === "") continue;
        const value = parseJson(text);
        values.push(toRow ? toRow(value, line) : value);
      }
    } catch (error) {
      yield values;
      throw error instanceof SyntaxError
        ? new FileError(input.name, `The line is not one JSON value. ${error.message}`, line)
        : error;
    }
    yield values;
  }
}

/** A line that passes the limit is given at once, unfinished. */
async function* linesOf(input: Input, encoding: string | undefined): AsyncGenerator<string[], void> {
  let rest = "";
  let endedInReturn = false;
  for await (const whole of textOf(input, encoding)) {
    const piece = endedInReturn && whole.startsWith("\n") ? whole.slice(1) : whole;
    endedInReturn = whole.endsWith("\r");
    const lines = piece.split(piece.includes("\r") ? /\r\n?|\n/ : "\n");
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    yield rest.length > MAX_ROW_LENGTH ? [...lines, rest] : lines;
  }
  yield [rest];
}

function converter(file: string, types: Columns, options: TextOptions): (value: unknown, line: number) => unknown {
  const columns = Object.entries(types).map(
    ([name, type]) => new Column(name, type, { ...options, decimal: options.decimal ?? "." }),
  );
  const toRow = rowMaker(Object.keys(types));
  const cells: unknown[] = columns.map(() => null);
  return (value, line) => {
    if (typeof value !== "object" || value === null || Array.isArray(value))
      throw new FileError(file, "The line is not an object, so it has no columns.", line);
    for (let place = 0; place < columns.length; place++) {
      const column = columns[place]!;
      const { name } = column;
      let found = (value as Row)[name];
      // No JSON value is a function, so that is one which every object inherits.
      if (found === undefined || typeof found === "function" || name === "__proto__") {
        const keys = Object.keys(value);
        const matches = nameFinder(keys, types)(name).map((index) => keys[index]!);
        if (matches.length > 1)
          throw new FileError(
            file,
            `More than one property could be this: ${matches.map(excerpt).join(", ")}.`,
            line,
            name,
          );
        found = matches.length === 1 ? (value as Row)[matches[0]!] : undefined;
      }
      const cell = convert(found, column);
      if (cell instanceof Misfit) {
        const text = typeof found === "string" ? found : JSON.stringify(found ?? undefined);
        throw new FileError(file, `${text ? excerpt(text) : "The value"} ${cell.reason}`, line, name);
      }
      cells[place] = cell;
    }
    return toRow(cells);
  };
}

function convert(value: unknown, column: Column): unknown {
  if (value === null || value === undefined) return column.read("");
  // JSON, unlike CSV, tells an empty string from none.
  if (typeof value === "string") return column.kind === "string" ? value : column.read(value);
  if (typeof value === "object") return new Misfit(`is not of the type "${column.kind}".`);
  if (typeof value === "boolean" && column.kind === "boolean") return value;
  if (
    typeof value === "number" &&
    (column.kind === "number" || (column.kind === "integer" && Number.isSafeInteger(value)))
  )
    return value;
  if (typeof value === "number" && column.kind === "integer" && !Number.isInteger(value))
    return new Misfit("is not an integer.");
  return column.read(String(value));
}
