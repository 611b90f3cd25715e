// What the translator needs to know of a database. In each template, `$0`, `$1`, … stand for the operands.
import type { ColumnDefinition, ColumnType, TableDefinition } from "../model.js";
import type { Functions } from "./functions.js";

export type Dialect = "sqlite" | "postgres";

/**
 * `integer`, `float` and `numeric` are JavaScript's numbers, as the database holds them. A `decimal` is a string of
 * digits. A `date` is its milliseconds. `none` is always blank. `any` occurs only in a rehearsal.
 */
export type ScalarType =
  | "integer"
  | "float"
  | "numeric"
  | "bigint"
  | "decimal"
  | "string"
  | "boolean"
  | "date"
  | "json"
  | "bytes"
  | "unknown"
  | "none"
  | "any";

export interface SqlDialect {
  readonly name: Dialect;
  readonly functions: Functions;
  readonly storage: Storage;
  readonly syntax: Syntax;
  readonly limits: readonly Limit[];
}

/** The database's message for a limit of its own, and ours in the query's terms. `$1` is the pattern's group. */
export type Limit = readonly [RegExp, string];

export interface ColumnForms {
  /** From the column to the SQL form of its scalar type. */
  readonly read?: string | ((column: ColumnDefinition) => string);
  /** The column in its own type, but equal exactly where the values that are read from it are. */
  readonly key?: string;
  /** What sorts as the values do. */
  readonly order?: string;
  /** A date in the form that the database's calendar functions take, in UTC. */
  readonly moment?: string;
}

/** What to select for a scalar, and how that spells the value where it is not as the driver would give it. */
export interface Encoding {
  readonly template: string;
  readonly spelling?: "hex" | "quoted";
}

export interface Storage {
  /** A type that is left out is used as it is stored. */
  readonly columns: Readonly<Partial<Record<ColumnType, ColumnForms>>>;
  /** Whether a date column is best selected as it is stored, and parsed by the program. */
  readonly selectsStoredDates: boolean;
  /** What a model of format 1 did not record of a column, as far as it may hold. */
  assume(column: ColumnDefinition, table: TableDefinition): ColumnDefinition;
  /**
   * What to write after text so that it compares as the case-blind `column` does, if anything. `areStored` says that
   * both sides are still columns, with their own collations.
   */
  asKey(column: ColumnDefinition, areStored: boolean): string | undefined;
  /** From an array column to JSON that spells each of its items exactly. */
  arrayText(column: ColumnDefinition): string;
  /**
   * How a column of times sorts by itself: `exactly` as its dates do, `finer` than milliseconds, `likely` as its dates do
   * (if every row keeps to the model's `format`), or `roughly`, to within days.
   */
  timeOrder(column: ColumnDefinition): "exactly" | "finer" | "likely" | "roughly";
  /** Holds for each time in the column `$0` that may sort before or with `$1`, or for all if that is NULL. */
  nearTime(descending: boolean): string;
  encoding(type: ScalarType, inJson: boolean): Encoding | undefined;
  /**
   * One end of a range of the date column `$0`, which reads as `$1`. The instant is `$2` in milliseconds, `$3` in
   * seconds and `$4` in ISO text. `$5` is the first day that is not before it, and `$6` a day safely outside the range.
   * `$7` is a subquery that gives `checkedDate` of the column's first value, if it has one.
   */
  dateBound(column: ColumnDefinition, side: ">=" | "<"): string;
  /** Holds for each value of the date column `$0`, as a range: where there is an index, the least value comes first. */
  readonly anyDate: string;
  /** Fails for a value of the date column `$0` that is of another kind than the model says, and else is NULL. */
  readonly checkedDate: string;
  boolean(value: boolean): unknown;
  /** An outside array or object, as one parameter of a function. */
  collection(value: object): unknown;
  /** A parameter of a statement that a user wrote. */
  raw(value: unknown): unknown;
  infinityInJson(value: number): string;
  /** The parameter `$0`, as a value of `type`. */
  parameter(type: ScalarType): string;
  /** Item `index` of the JSON array `$0`. */
  listField(type: ScalarType, index: number): string;
  /** The `value` of a list source, `$0`, as a column of `type` would hold it. `$1` is the source's `type`, if it has that. */
  listItem(type: ColumnType): string;
  /** Whether `$0` is in a list, given as JSON in `$1` and as an array in `$2`. `$3` is the stored column, if `isNative`. */
  inList(type: ScalarType, isNative: boolean): string;
}

export interface LateralField {
  readonly name: string;
  readonly binary: boolean;
}

export interface Syntax {
  /** `number` counts from 1. */
  placeholder(number: number): string;
  /** Whether one placeholder can stand in several places. */
  readonly reusesPlaceholders: boolean;
  /** What must come before an OFFSET that has no LIMIT. */
  readonly noLimit: string;
  /** A join with no condition, which leaves the planner free. */
  readonly crossJoin: string;
  /** Whether an EXISTS that refers to several outer selects must be kept from being hashed. */
  readonly fencesExists: boolean;
  /** The items of a JSON array as a source, with the columns `key` and `value`. */
  list(json: string, alias: string): string;
  /** A subquery in FROM that uses the sources before it. */
  lateral(select: string, alias: string, fields: readonly LateralField[]): string;
  /** How a field of such a subquery is read, if not by its name. */
  lateralField?(alias: string, index: number, binary: boolean): string;
}

/** The collation of a text column that may or may not mind case. */
export const UNKNOWN_COLLATION = "?";
