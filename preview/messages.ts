// What the server, the extension, the process that runs a query and the grid say to each other.

export interface Position {
  readonly line: number;
  readonly character: number;
}

export interface Range {
  readonly start: Position;
  readonly end: Position;
}

/** The server's answer to `linqua/runnable`. */
export interface Runnable {
  readonly path: string;
  /** The project's own `linqua/register`. */
  readonly loader: string;
  /** To run in place of the file's text. */
  readonly text: string;
  readonly unknowns: readonly { readonly name: string; readonly suggested?: string }[];
  readonly tag: Range;
  /** Each comes after those inside it. */
  readonly places: readonly { readonly ran: Range; readonly written: Range }[];
}

export interface Cell {
  readonly text: string;
  readonly kind: "text" | "number" | "absent" | "nested" | "other";
  /** What it sorts by, where that is not its text. */
  readonly order?: number;
  /** Of a nested value: the table to ask for. */
  readonly table?: number;
}

/** Pairs of a column's name and its cell, since a name may be anything, `__proto__` too. */
export type Row = readonly (readonly [column: string, cell: Cell])[];

/** The table of the query's own rows. */
export const ROOT_TABLE = 0;
export const PAGE_SIZE = 100;
/** No table is read further than this. */
export const MOST_ROWS = 100_000;

/** Asks for a table's rows until `count` of them have been sent in all. */
export interface ReadRequest {
  readonly type: "read";
  readonly table: number;
  readonly count: number;
}

export type RunnerMessage =
  | { readonly type: "sql"; readonly text: string }
  | { readonly type: "rows"; readonly table: number; readonly rows: readonly Row[] }
  /** Ends the answer to a request. */
  | { readonly type: "read"; readonly table: number; readonly isComplete: boolean; readonly milliseconds: number }
  | { readonly type: "failed"; readonly message: string; readonly range?: Range };

export type ToGrid =
  | RunnerMessage
  | { readonly type: "started"; readonly title: string }
  | { readonly type: "ended"; readonly message: string };

export type FromGrid =
  | ReadRequest
  | { readonly type: "ready" | "cancel" | "reveal" }
  | { readonly type: "copy"; readonly text: string; readonly rows: number };
