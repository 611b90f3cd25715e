// The types of database queries. They live here so that `linq.sql` has a type without `linqua/sql` being loaded.
import type { Grouping } from "../query.js";

declare const rows: unique symbol;
declare const origin: unique symbol;
declare const associated: unique symbol;

/** A table or a query of a database, whose rows arrive as `T`. */
export interface SqlSource<T = unknown> {
  readonly [rows]: T;
}

/** A statement and the values that are bound to it. */
export interface SqlStatement {
  readonly sql: string;
  readonly parameters: readonly unknown[];
}

type Summand = number | bigint | string | null | undefined;

/** A query of a database. Nothing is read until it is awaited through a method, or by `for await`. */
export interface SqlQuery<T> extends SqlSource<T>, AsyncIterable<T> {
  /** Leaves out the first `count` rows. @example query.skip(20).take(10) */
  skip(count: number): SqlQuery<T>;
  /** Keeps the first `count` rows. @example query.take(10) */
  take(count: number): SqlQuery<T>;
  /** Keeps one of each set of equal rows. */
  distinct(): SqlQuery<T>;
  /** The rows of this query, then those of `other`. */
  concat(other: SqlSource<T> | Iterable<T>): SqlQuery<T>;
  /** The distinct rows that are in either. */
  union(other: SqlSource<T> | Iterable<T>): SqlQuery<T>;
  /** The distinct rows that are in both. */
  intersect(other: SqlSource<T> | Iterable<T>): SqlQuery<T>;
  /** The distinct rows that are not in `other`. */
  except(other: SqlSource<T> | Iterable<T>): SqlQuery<T>;

  /** Fetches every row. @example const rows = await query.toArray() */
  toArray(): Promise<T[]>;
  /** Fetches the first row, and rejects if there is none. */
  first(): Promise<T>;
  /** Fetches the first row, or gives `undefined`. */
  firstOrDefault(): Promise<T | undefined>;
  /** Fetches the only row, and rejects if there is none or more than one. */
  single(): Promise<T>;
  /** Fetches the only row, or gives `undefined`. Rejects if there is more than one. */
  singleOrDefault(): Promise<T | undefined>;
  /** Counts the rows in the database. */
  count(): Promise<number>;
  /** Whether there is any row. */
  any(): Promise<boolean>;
  /** Whether any row equals `value`. */
  contains(value: T): Promise<boolean>;
  /** Adds up numbers, big integers or decimals, skipping nulls. The sum of nothing is 0. */
  sum(
    this: SqlSource<Summand>,
  ): Promise<T extends number ? number : T extends bigint ? bigint : T extends string ? string : never>;
  /** The least value, skipping nulls. Rejects if there are no rows. */
  min(): Promise<Extreme<T>>;
  /** The greatest value, skipping nulls. Rejects if there are no rows. */
  max(): Promise<Extreme<T>>;
  /** The mean, skipping nulls. Rejects if there are no rows. */
  average(this: SqlSource<Summand>): Promise<T extends null | undefined ? null : T extends string ? string : number>;

  /** The statement that `toArray` would run now. */
  toSql(): SqlStatement;
}

type Extreme<T> = T extends undefined ? null : T;

/** A group as it arrives from a database: an array of its members, with a `key`. */
export interface SqlGroup<K, T> extends Array<T> {
  readonly key: K;
}

/** Lets a fetched row's type lead back to its associations, for when a query is the source of another. */
export interface Fetched<Associated> {
  readonly [associated]?: Associated;
}

/** A class's accessors are the only properties that TypeScript leaves out of a spread, as the provider does. */
declare class RowMark<Columns, Model, Table> {
  get [origin](): { columns: Columns; model: Model; table: Table };
}

/** The base of a model's row classes, which exist only as types. */
export declare const Row: new <Columns, Model, Table>() => Columns & RowMark<Columns, Model, Table>;

type Leaf = string | number | bigint | boolean | symbol | null | undefined | Date | Uint8Array | Function;
type Sequence<T> = Iterable<T> & { toArray(): unknown };

/** The row that a query sees in the source `S`: with its associations, where it is a table's. */
export type SqlRow<S> = 0 extends 1 & S
  ? any
  : S extends SqlSource<infer T>
    ? Associated<T>
    : S extends Iterable<infer T>
      ? T
      : never;

type Associated<T> = unknown extends T
  ? T
  : T extends Leaf
    ? T
    : typeof associated extends keyof T
      ? NonNullable<T[typeof associated]>
      : T extends SqlGroup<infer K, infer Member>
        ? Grouping<Associated<K>, Associated<Member>>
        : { [P in keyof T]: Associated<T[P]> };

/** What arrives for an element `T` of a query: rows without associations, and nested queries as arrays. */
export type SqlResult<T> = unknown extends T
  ? T
  : T extends Leaf | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
    ? T
    : T extends RowMark<infer Columns, unknown, unknown>
      ? Columns
      : T extends Iterable<infer Member> & { readonly key: infer K }
        ? SqlGroup<SqlResult<K>, SqlResult<Member>>
        : T extends readonly unknown[]
          ? { [P in keyof T]: SqlResult<T[P]> }
          : T extends SqlSource<infer Member>
            ? Member[]
            : T extends Sequence<infer Member>
              ? SqlResult<Member>[]
              : { [P in keyof T as Exclude<P, typeof associated>]: SqlResult<T[P]> };
