// The types of database queries. They live here so that `linq.sql` has a type without `linqua/sql` being loaded.
/* oxlint-disable typescript/ban-ts-comment -- only this form of comment reaches the declarations */
import type { AsyncQuery } from "../async/query.js";
import type { Grouping, Query } from "../query.js";
import type { SqlWrites } from "./write-types.js";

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

/** `AbortSignal`, which a project may have no declaration of. */
type Signal = typeof globalThis extends { AbortSignal: { prototype: infer Instance } } ? Instance : never;

export interface SqlOptions {
  /** Aborts the query. SQLite can stop only before a statement, and between streamed rows. */
  readonly signal?: Signal | undefined;
}

/** A function of a row as a query sees it, with its associations. */
type Of<T, Result = unknown> = (row: Associated<T>) => Result;
type Indexed<T, Result = unknown> = (row: Associated<T>, index: number) => Result;
type Source = SqlSource | Iterable<unknown>;
type Sum<T> = T extends number ? number : T extends bigint ? bigint : T extends string ? string : never;
type Mean<T> = T extends null | undefined ? null : T extends string ? string : number;

/**
 * A query of a database. Nothing is read until it is awaited through a method, or by `for await`. The functions that
 * its methods take are translated to SQL, so each must be one expression.
 */
export interface SqlQuery<
  /** @ts-ignore TypeScript cannot see that `Associated` keeps subtypes. */
  out T,
>
  extends SqlSource<T>, AsyncIterable<T>, SqlWrites {
  /** Keeps the rows for which the predicate is truthy. @example db.orders.where((o) => o.freight > 10) */
  where<U extends Associated<T>>(predicate: (row: Associated<T>, index: number) => row is U): SqlQuery<Selected<U>>;
  where(predicate: Indexed<T>): SqlQuery<T>;
  /** Turns each row into another. The index needs an order. @example db.orders.select((o) => o.customer.name) */
  select<R>(selector: Indexed<T, R>): SqlQuery<Selected<R>>;
  /** Turns each row into a sequence, and gives the rows of them all. @example db.customers.selectMany((c) => c.orders) */
  selectMany<S extends Source>(selector: Indexed<T, S>): SqlQuery<Selected<SqlRow<S>>>;
  selectMany<S extends Source, R>(
    selector: Indexed<T, S>,
    result: (outer: Associated<T>, inner: SqlRow<S>) => R,
  ): SqlQuery<Selected<R>>;
  /** Pairs each row with those of `inner` that have an equal key. A `null` or `undefined` key matches nothing. */
  join<S extends Source, R>(
    inner: S,
    outerKey: Of<T>,
    innerKey: (inner: SqlRow<S>) => unknown,
    result: (outer: Associated<T>, inner: SqlRow<S>) => R,
  ): SqlQuery<Selected<R>>;
  /** Like `join`, but a row that matches nothing is paired with `undefined`. */
  leftJoin<S extends Source, R>(
    inner: S,
    outerKey: Of<T>,
    innerKey: (inner: SqlRow<S>) => unknown,
    result: (outer: Associated<T>, inner: SqlRow<S> | undefined) => R,
  ): SqlQuery<Selected<R>>;
  /** Pairs each row with the sequence, perhaps empty, of the rows of `inner` that have an equal key. */
  groupJoin<S extends Source, R>(
    inner: S,
    outerKey: Of<T>,
    innerKey: (inner: SqlRow<S>) => unknown,
    result: (outer: Associated<T>, matches: Query<SqlRow<S>>) => R,
  ): SqlQuery<Selected<R>>;
  /** Groups the rows, or what `element` makes of them, by a key. @example db.orders.groupBy((o) => o.customerId) */
  groupBy<Key>(key: Of<T, Key>): SqlQuery<SqlGroup<Selected<Key>, T>>;
  groupBy<Key, E>(key: Of<T, Key>, element: Of<T, E>): SqlQuery<SqlGroup<Selected<Key>, Selected<E>>>;
  groupBy<Key, E, R>(
    key: Of<T, Key>,
    element: Of<T, E>,
    result: (key: Key, group: Query<E>) => R,
  ): SqlQuery<Selected<R>>;
  /** Counts the rows with each key. @example db.customers.countBy((c) => c.city) */
  countBy<Key>(key: Of<T, Key>): SqlQuery<[key: Selected<Key>, count: number]>;
  /** Sorts by a key. `null` and `undefined` come first. @example db.customers.orderBy((c) => c.name) */
  orderBy(key: Of<T>): OrderedSqlQuery<T>;
  /** Sorts by a key, greatest first. */
  orderByDescending(key: Of<T>): OrderedSqlQuery<T>;
  /** Gives sorted rows last to first. */
  reverse(): SqlQuery<T>;
  /** Pairs each row of a sorted query with its position, from 0. */
  index(): SqlQuery<[index: number, row: T]>;
  /** Keeps the first row with each key. @example db.orders.orderBy((o) => o.placedOn).distinctBy((o) => o.customerId) */
  distinctBy(key: Of<T>): SqlQuery<T>;
  /** Brings associations along with a table's rows. @example db.customers.include({ orders: { orderDetails: true } }) */
  include<const Wanted extends SqlInclude<T>>(
    associations: Wanted & NoOthers<Wanted, Associated<T>>,
  ): SqlQuery<Included<T, Associated<T>, Wanted>>;
  /** The items of a collection, as a query of the same database. @example db.orders.over([1, 2]).select((n) => n + 1) */
  over<Item>(items: Iterable<Item>): SqlQuery<Item>;
  /**
   * Only for use inside another query, where its operators give values and not promises.
   * @example db.orders.where((o) => o.freight > db.orders.asQuery().average((other) => other.freight))
   */
  asQuery(): Query<Associated<T>>;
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
  toArray(options?: SqlOptions): Promise<T[]>;
  /** Reads the rows through a cursor, in flat memory. @example for await (const row of query.stream()) save(row) */
  stream(options?: SqlOptions): AsyncQuery<T>;
  /** Fetches the first row, or the first that passes a predicate. Rejects if there is none. */
  first<U extends Associated<T>>(predicate: (row: Associated<T>) => row is U): Promise<Selected<U>>;
  first(predicate?: Of<T>): Promise<T>;
  /** Like `first`, but gives `undefined` or a default value if there is none. */
  firstOrDefault<U extends Associated<T>>(
    predicate: (row: Associated<T>) => row is U,
  ): Promise<Selected<U> | undefined>;
  firstOrDefault(predicate?: Of<T>): Promise<T | undefined>;
  firstOrDefault<D = T>(predicate: Of<T>, defaultValue: D): Promise<T | D>;
  firstOrDefault(defaultValue: T): Promise<T>;
  /** Fetches the last row of a sorted query, or the last that passes a predicate. Rejects if there is none. */
  last<U extends Associated<T>>(predicate: (row: Associated<T>) => row is U): Promise<Selected<U>>;
  last(predicate?: Of<T>): Promise<T>;
  /** Like `last`, but gives `undefined` or a default value if there is none. */
  lastOrDefault<U extends Associated<T>>(predicate: (row: Associated<T>) => row is U): Promise<Selected<U> | undefined>;
  lastOrDefault(predicate?: Of<T>): Promise<T | undefined>;
  lastOrDefault<D = T>(predicate: Of<T>, defaultValue: D): Promise<T | D>;
  lastOrDefault(defaultValue: T): Promise<T>;
  /** Fetches the only row, or the only one that passes a predicate. Rejects if there is none, or more than one. */
  single<U extends Associated<T>>(predicate: (row: Associated<T>) => row is U): Promise<Selected<U>>;
  single(predicate?: Of<T>): Promise<T>;
  /** Like `single`, but gives `undefined` or a default value if there is none. */
  singleOrDefault<U extends Associated<T>>(
    predicate: (row: Associated<T>) => row is U,
  ): Promise<Selected<U> | undefined>;
  singleOrDefault(predicate?: Of<T>): Promise<T | undefined>;
  singleOrDefault<D = T>(predicate: Of<T>, defaultValue: D): Promise<T | D>;
  singleOrDefault(defaultValue: T): Promise<T>;
  /** Fetches the row with the least key that is not null. Rejects if there are no rows. */
  minBy(key: Of<T>): Promise<T>;
  /** Fetches the row with the greatest key that is not null. Rejects if there are no rows. */
  maxBy(key: Of<T>): Promise<T>;
  /** Counts the rows, or those that pass a predicate, in the database. */
  count(predicate?: Of<T>): Promise<number>;
  /** Whether there is any row, or any that passes a predicate. */
  any(predicate?: Of<T>): Promise<boolean>;
  /** Whether every row passes a predicate, as all of none do. */
  all(predicate: Of<T>): Promise<boolean>;
  /** Whether any row equals `value`. */
  contains(value: T): Promise<boolean>;
  /** Adds up numbers, big integers or decimals, skipping nulls. The sum of nothing is 0. */
  sum(this: SqlSource<Summand>): Promise<Sum<T>>;
  sum<V extends Summand>(selector: Of<T, V>): Promise<Sum<V>>;
  /** The least value, skipping nulls. Rejects if there are no rows. */
  min(): Promise<Extreme<T>>;
  min<V>(selector: Of<T, V>): Promise<Extreme<V>>;
  /** The greatest value, skipping nulls. Rejects if there are no rows. */
  max(): Promise<Extreme<T>>;
  max<V>(selector: Of<T, V>): Promise<Extreme<V>>;
  /** The mean, skipping nulls. Rejects if there are no rows. */
  average(this: SqlSource<Summand>): Promise<Mean<T>>;
  average<V extends Summand>(selector: Of<T, V>): Promise<Mean<V>>;

  /** The statement that `toArray` would run now. */
  toSql(): SqlStatement;
}

/** A sorted query, whose ties can be sorted by further keys. */
export interface OrderedSqlQuery<
  /** @ts-ignore TypeScript cannot see that `Associated` keeps subtypes. */
  out T,
> extends SqlQuery<T> {
  /** Sorts the ties of the earlier keys by another. */
  thenBy(key: Of<T>): OrderedSqlQuery<T>;
  /** Sorts the ties of the earlier keys by another, greatest first. */
  thenByDescending(key: Of<T>): OrderedSqlQuery<T>;
}

/** The query of all the rows of a table or a view. */
export interface SqlTable<
  /** @ts-ignore TypeScript cannot see that `Associated` keeps subtypes. */
  out T,
> extends SqlQuery<T> {
  /**
   * The table's rows as a statement of your own gives them, from Kysely's `sql` tag or its builder.
   * @example db.orders.fromSql(sql`select * from orders where freight > ${minimum}`)
   */
  fromSql(statement: { compile(executor: any): SqlStatement }): SqlQuery<T>;
}

type AssociationsOf<Seen> =
  Seen extends RowMark<infer Columns, unknown, unknown> ? Exclude<keyof Seen & string, keyof Columns> : never;
type RelatedRow<Association> =
  NonNullable<Association> extends readonly (infer Member)[] ? Member : NonNullable<Association>;
type Wishes<Seen> = { readonly [Name in AssociationsOf<Seen>]?: boolean | Wishes<RelatedRow<Seen[Name & keyof Seen]>> };

/** The argument of `include`, for rows of the type `T`. */
export type SqlInclude<T> = Wishes<Associated<T>>;

/** A type argument is not checked for excess properties. */
type NoOthers<Wanted, Seen> = Wanted extends object
  ? {
      [Name in keyof Wanted]: Name extends AssociationsOf<Seen>
        ? NoOthers<Wanted[Name], RelatedRow<Seen[Name & keyof Seen]>>
        : never;
    }
  : unknown;

type Included<T, Seen, Wanted> = Wanted extends object
  ? T & {
      -readonly [Name in keyof Wanted as Wanted[Name] extends true | object ? Name : never]: Related<
        Seen[Name & keyof Seen],
        Wanted[Name]
      >;
    } & {
      -readonly [
        Name in keyof Wanted as Wanted[Name] extends true | object
          ? never
          : Wanted[Name] extends false | undefined
            ? never
            : Name
      ]?: Related<Seen[Name & keyof Seen], Wanted[Name]>;
    }
  : T;

type Related<Association, Wanted> = Association extends null | undefined
  ? Association
  : Association extends readonly (infer Member)[]
    ? Included<SqlResult<Member>, Member, Wanted>[]
    : Included<SqlResult<Association>, Association, Wanted>;

/** What arrives for `R`. Where that has lost something, as an array has a query's operators, it leads back to `R`. */
type Selected<R> = unknown extends R
  ? R
  : R extends Leaf
    ? R
    : Associated<SqlResult<R>> extends R
      ? SqlResult<R>
      : SqlResult<R> & Fetched<R>;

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
