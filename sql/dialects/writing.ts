// What differs between databases in a write. Names come quoted, and in a template `$0`, `$1`, … stand for operands.
import type { ColumnDefinition } from "../model.js";
import type { Ask } from "./catalog.js";

export interface Statement {
  readonly sql: string;
  readonly parameters: readonly unknown[];
}

/** Encoded values, in the order of some columns. In an insert, `undefined` asks for the default. */
export type Tuple = readonly unknown[];

/** Rows of the program's, as an item of a FROM clause. */
export interface GivenRows {
  readonly source: string;
  /** An expression for each column. */
  readonly values: readonly string[];
  /** Counts from 1. */
  readonly position: string;
  readonly parameters: readonly unknown[];
}

export interface Writing {
  /** Why a column cannot hold a value that is of its type, as the end of a sentence that starts with the column. */
  refusal(value: any, column: ColumnDefinition): string | undefined;
  /** Only for a database that leaves the spelling of dates to each column. It is unsure while the column is empty. */
  dateFormat?(ask: Ask, table: string, column: ColumnDefinition): Promise<{ format: string; isSure: boolean }>;
  /** From a value that is not null to a parameter. */
  encoder(column: ColumnDefinition, dateFormat: string | undefined): (value: any) => unknown;
  /** A value as the driver gave it, in a form that it takes again. Only for a database that has procedures. */
  resent?(value: unknown, column: ColumnDefinition): unknown;
  /** Whether an insert would give back any value that `refusal` lets through just as it was given. */
  storesAsGiven?(column: ColumnDefinition): boolean;

  /** The statements that insert `rows` in their order. */
  inserts(table: string, columns: readonly ColumnDefinition[], rows: readonly Tuple[]): Statement[];
  /** How many rows of so many columns `given` takes. */
  mostRows(columns: number): number;
  given(columns: readonly ColumnDefinition[], rows: readonly Tuple[]): GivenRows;
  /** Whether the column `stored` has a value that is read as `given`. It must be able to use an index. */
  matches(column: ColumnDefinition, stored: string, given: string): string;
  /** Deletes the rows of `table`, as "t", that match those of `given`. */
  deleteMatching(table: string, key: readonly string[], given: GivenRows, condition: string): string;

  /** The hidden columns that tell apart the rows of a table with no key. */
  readonly rowAddress: readonly string[];
  /** Only for a database in which others can write during a transaction. */
  readonly locking?: {
    /** Ends a select. It waits for the rows of `alias`, and checks their newest versions against the filter. */
    clause(alias: string): string;
    /** Whether the row `alias` of `table` is as it was when the statement began. */
    isUnchanged(table: string, alias: string): string;
  };
  /** A FROM clause without which an update's subqueries would see the rows that it has changed so far. */
  readonly snapshotSource?: string;
  /** `$0` as a value of the column. */
  cast(column: ColumnDefinition): string;
  /** The milliseconds `$0` as the column stores them. `$1` and `$2` are from `datePatterns`. */
  storedDate(column: ColumnDefinition): string;
  datePatterns?(format: string): readonly [string, string];
  /** Whether the number `$0` is not whole. */
  readonly hasFraction: string;
  /** A condition that fails with an error which has `text`, a word, in its message. `$0` is any value of the row. */
  failure(text: string): string;
}

export function chunked<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

/** Whether two rows of an insert leave out the same columns. */
export function haveOneShape(a: Tuple, b: Tuple): boolean {
  for (let index = 0; index < a.length; index++)
    if ((a[index] === undefined) !== (b[index] === undefined)) return false;
  return true;
}

export const DAY = 86_400_000;

export const significantDigits = (text: string): string => text.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "");
