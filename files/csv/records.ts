// A CSV file as its header and batches of cells, each row with its line.
import { Parser, type CsvError } from "csv-parse";
import { FileError } from "../errors.js";
import { HEAD_ROWS, MAX_COLUMNS, MAX_ROW_LENGTH, ROW_TOO_LONG, TOO_MANY_CELLS } from "../limits.js";
import type { Columns, CsvOptions } from "../options.js";
import { piecesOfText, type Input } from "../source.js";
import { countLineEnds, textOf } from "../text.js";
import { findLayout, SYNTAX, type Layout } from "./layout.js";

export interface Batch {
  readonly layout: Layout;
  readonly rows: readonly (readonly string[])[];
  /** The line on which each row starts. */
  readonly lines: readonly number[];
}

const HEAD_LENGTH = 1024 * 1024;
const LINE_ENDS = [
  { bytes: Buffer.from("\n"), pattern: /(?<!\r)\n/ },
  { bytes: Buffer.from("\r\n"), pattern: /\r\n/ },
  { bytes: Buffer.from("\r"), pattern: /\r[^\n]/ },
];

/** Gives at least one batch. The rows before a fault are given before it is thrown. */
export async function* batchesOf(
  input: Input,
  options: CsvOptions & { columns?: Columns },
): AsyncGenerator<Batch, void> {
  const pieces = textOf(input, options.encoding);
  try {
    const { head, isWhole } = await headOf(pieces, input.name, options.headerLine ?? 1);
    const layout = findLayout(input.name, head, isWhole, options);
    const parser = new RowParser(input.name, layout);
    for (const piece of piecesOfText(head.slice(layout.offset))) yield* parser.parse(piece);
    for await (const piece of pieces) yield* parser.parse(piece);
    yield* parser.parse(undefined);
  } finally {
    await pieces.return();
  }
}

/** Enough of the text to find the header in. */
async function headOf(
  pieces: AsyncIterator<string, void>,
  file: string,
  headerLine: number,
): Promise<{ head: string; isWhole: boolean }> {
  let head = "";
  let lineEnds = 0;
  while (lineEnds <= headerLine + (head.length < HEAD_LENGTH ? HEAD_ROWS : -1)) {
    if (head.length > MAX_ROW_LENGTH) throw new FileError(file, ROW_TOO_LONG, lineEnds + 1);
    const piece = await pieces.next();
    if (piece.done) return { head, isWhole: true };
    head += piece.value;
    lineEnds += countLineEnds(piece.value);
  }
  return { head, isWhole: false };
}

/** What csv-parse keeps between chunks, and does not declare. */
interface ParserState {
  record: string[];
  recordHasError: boolean;
}

/** Takes records as the parser finds them, which is when its count of lines is theirs, and spares them a stream's queue. */
class RowParser extends Parser {
  declare private readonly state: ParserState;
  private rows: string[][] = [];
  private lines: number[] = [];
  private fault: Error | undefined;
  private isPastHeader = false;
  private tail = "";
  /** The parser's count of lines at the last record's end, and what to add to it for the file's. */
  private counted = 0;
  private shift: number;
  private emptyLinesCounted = 0;

  constructor(
    private readonly file: string,
    private readonly layout: Layout,
  ) {
    super({
      ...SYNTAX,
      delimiter: layout.delimiter,
      skip_empty_lines: true,
      // A quote inside a bare cell (5" nail) is text. `relax_quotes` would allow it, but would also let a quote that
      // is never closed swallow the rows up to the next one.
      skip_records_with_error: true,
      on_skip: (error) => {
        if (error?.code !== "INVALID_OPENING_QUOTE") throw error;
        this.state.recordHasError = false;
        return undefined;
      },
    });
    this.shift = layout.line - 1;
    // Errors arrive through the callbacks of `write` and `end`.
    this.on("error", () => {});
  }

  /** Parses a piece of text, or with none what is left. */
  async *parse(piece: string | undefined): AsyncGenerator<Batch, void> {
    this.expectLineEnds(piece);
    const error = await new Promise<unknown>((done) =>
      piece === undefined ? this.end(done as () => void) : this.write(piece, done),
    );
    if (error) this.fault ??= this.explain(error as CsvError);
    if (this.state.record.length > MAX_COLUMNS)
      this.fault ??= new FileError(this.file, TOO_MANY_CELLS, this.currentLine());
    const batch = { layout: this.layout, rows: this.rows, lines: this.lines };
    [this.rows, this.lines] = [[], []];
    yield batch;
    if (this.fault) throw this.fault;
  }

  override push(cells: string[] | null): boolean {
    if (cells === null || this.fault) return true;
    const line = this.currentLine();
    // The parser counts a CRLF inside quotes as two lines.
    if (this.info.lines + this.shift > line) for (const cell of cells) this.shift -= cell.split("\r\n").length - 1;
    this.counted = this.info.lines;
    this.emptyLinesCounted = this.info.empty_lines;

    if (cells.length > MAX_COLUMNS) this.fault = new FileError(this.file, TOO_MANY_CELLS, line);
    else if (!this.isPastHeader) this.isPastHeader = true;
    else if (this.isRow(cells, line)) {
      this.rows.push(cells);
      this.lines.push(line);
    }
    return true;
  }

  /** The parser tries each line end at every byte, so it is told of only those that are in the text at hand. */
  private expectLineEnds(piece: string | undefined): void {
    // It holds back the last few bytes of a piece.
    const text = this.tail + (piece ?? "$");
    this.tail = text.slice(-16);
    const ends = text.includes("\r") ? LINE_ENDS.filter(({ pattern }) => pattern.test(text)) : [];
    this.options.record_delimiter = (ends.length > 0 ? ends : LINE_ENDS.slice(0, 1)).map(({ bytes }) => bytes);
  }

  private isRow(cells: readonly string[], line: number): boolean {
    const { headings, width } = this.layout;
    // In a table of one column, `""` is the only way to write an empty cell.
    if (cells[0] === "" && cells.every((cell) => cell === "")) return width === 1 && cells.length === 1;
    if (cells.length === headings.length) return true;
    if (
      cells.length > headings.length &&
      cells.length <= width &&
      cells.slice(headings.length).every((cell) => cell === "")
    )
      return true;
    const advice =
      cells.length < headings.length
        ? `It has nothing for '${headings[cells.length]}'.`
        : `A cell that holds ${JSON.stringify(this.layout.delimiter)} needs quotes, and every column needs a name.`;
    const reason = `The row has ${cells.length} ${cells.length === 1 ? "cell" : "cells"}, but the header on line ${this.layout.line} has ${headings.length}.`;
    this.fault = new FileError(
      this.file,
      `${reason} ${advice} If that is not the header, set the option 'headerLine'.`,
      line,
    );
    return false;
  }

  /** Where the record in hand starts. */
  private currentLine(): number {
    return this.counted + 1 + this.info.empty_lines - this.emptyLinesCounted + this.shift;
  }

  private explain(error: CsvError): Error {
    const fail = (reason: string): Error =>
      new FileError(this.file, reason, this.currentLine(), this.layout.headings[this.state.record.length]);
    switch (error.code) {
      case "CSV_MAX_RECORD_SIZE":
        return fail(`${ROW_TOO_LONG} Is a quote never closed?`);
      case "CSV_QUOTE_NOT_CLOSED":
        return fail("A quote is opened and never closed.");
      case "CSV_INVALID_CLOSING_QUOTE":
      case "CSV_NON_TRIMABLE_CHAR_AFTER_CLOSING_QUOTE":
        return fail(`A quoted cell is not closed, or has text after its closing quote. Write a quote inside it as "".`);
      default:
        return fail(error.message);
    }
  }
}
