// What the translator needs to know of a database. In each template, `$0`, `$1`, … stand for the operands.
import type { ColumnType } from "../model.js";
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
  readonly read?: string;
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
  encoding(type: ScalarType, inJson: boolean): Encoding | undefined;
  /**
   * One end of a range of the date column `$0`, which reads as `$1`. The instant is `$2` in milliseconds, `$3` in
   * seconds and `$4` in ISO text. `$5` is the first day that is not before it, and `$6` a day safely outside the range.
   */
  dateBound(type: ColumnType, side: ">=" | "<"): string;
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
  /** `$0`, an item of a list source. */
  listItem(type: ScalarType): string;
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
