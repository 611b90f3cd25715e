// What the editor's chains are checked against. Nothing here exists at run time. The editor may be newer than the
// installed package that has this file, so what is declared here may grow but must not change.
//
// Nothing here but the readers of sources has overloads or can fail to resolve, so every error falls on the user's
// own text. Of `Chain`, the join, order and group methods serve only editors of version 0.1.
import type { AsyncQuery } from "./async/query.js";
import type { QueryTree } from "./providers/tree.js";
import type { SqlQuery, SqlResult, SqlRow, SqlSource } from "./providers/types.js";
import type { Grouping, Query } from "./query.js";
import type { AsyncElementOf, AsyncSource, Comparer, NoInfer } from "./types.js";

type Settled<Value, Async> = Async extends true ? Awaited<Value> : Value;

type Join<T, Async, Seen extends "each" | "each or none" | "group"> = <Inner, const OuterKey, const InnerKey, Result>(
  inner: Inner[],
  outerKey: (row: T) => OuterKey,
  innerKey: (row: Inner) => InnerKey,
  result: (row: T, inner: { each: Inner; "each or none": Inner | undefined; group: Query<Inner> }[Seen]) => Result,
  compareKeys: (outer: Settled<OuterKey, Async>, inner: Settled<InnerKey, Async>) => unknown,
) => Chain<Settled<Result, Async>, Async>;

type Order<T, Async> = <Key>(
  key: (row: T) => Key,
  comparer?: Comparer<NoInfer<Settled<Key, Async>>>,
) => Chain<T, Async>;

interface Chain<T, Async> {
  where(condition: (row: T) => unknown): Chain<T, Async>;
  select<Result>(value: (row: T) => Result): Chain<Settled<Result, Async>, Async>;
  selectMany<Inner, Result>(
    source: (row: T) => Inner[] | Promise<Inner[]>,
    result: (row: T, inner: Inner) => Result,
  ): Chain<Settled<Result, Async>, Async>;
  readonly join: Join<T, Async, "each">;
  readonly leftJoin: Join<T, Async, "each or none">;
  readonly groupJoin: Join<T, Async, "group">;
  readonly orderBy: Order<T, Async>;
  readonly orderByDescending: Order<T, Async>;
  readonly thenBy: Order<T, Async>;
  readonly thenByDescending: Order<T, Async>;
  groupBy<Key, Element>(
    key: (row: T) => Key,
    element: (row: T) => Element,
  ): Chain<Grouping<Settled<Key, Async>, Settled<Element, Async>>, Async>;
  fetched(): Chain<SqlResult<T>, Async>;
  as<Written>(): Chain<Written, Async>;
}

// These are functions, not methods, so that the type expected of a query is the context of its last clause.
export declare function query<T>(chain: Chain<T, false>): Query<T>;
export declare function asyncQuery<T>(chain: Chain<T, true>): AsyncQuery<T>;
export declare function sqlQuery<T>(chain: Chain<T, false>): SqlQuery<T>;
export declare function tree<T>(chain: Chain<T, false>): QueryTree<T>;

export declare function tagged<Result>(tag: unknown, result: Result): Result;
export declare function from<T>(rows: T[]): Chain<T, false>;
export declare function fromAsync<T>(rows: T[]): Chain<Awaited<T>, true>;
export declare const anything: any;
export declare const nothing: never;

// The parts of clauses.

/** As a further argument, it keeps a type parameter from widening `"a" | "b"` to `string`. */
export declare const exactly: never[];

export declare function later<T>(row: () => T): T;
export declare function awaited<T>(value: () => Promise<T>): T;
export declare function one<T>(rows: T[]): T;
export declare function oneOrNone<T>(rows: T[]): T | undefined;
export declare function count(count: number): void;
export declare function key<const Key>(key: Key): Key;
export declare function tuple<T extends unknown[] | []>(array: T): T;
export declare function nested<T>(row: T, exact: T[]): Query<T>;
export declare function grouped<Key, T>(row: T, key: Key, exact: T[], exactKey: Key[]): Grouping<Key, T>;
export declare function ordered<Key>(key: Key, exact: Key[]): { using(comparer: Comparer<Key>): void };

// A call of these fails where a warning could be about the value. The error itself is never shown.

type Plain = string | number | bigint | boolean | null | undefined;
/** Without `strictNullChecks`, no type says so. */
type MayBeAbsent<T> = null extends string ? false : null extends T ? true : undefined extends T ? true : false;
type Doubt<T> = [T] extends [Plain] ? [] : MayBeAbsent<T> extends true ? [] : [doubt: never];

export declare function plainKey(key: Plain | Date): void;
export declare function plainCondition<T>(condition: T, ...doubt: Doubt<T>): void;

// The result of each of these is spread into an array. Whatever is no source comes back as it is, and fails there.

interface __linqua_Table {
  readonly table: true;
}

export declare function rows(source: SqlSource): __linqua_Table;
export declare function rows<Source>(source: Source): Source;

export declare function asyncRows<T>(source: AsyncSource<T>): T[];
export declare function asyncRows<Source extends AsyncSource>(source: Source): AsyncElementOf<Source>[];
export declare function asyncRows<Source>(source: Source): Source;

export declare function sqlRows<Source extends SqlSource>(source: Source): SqlRow<Source>[];
export declare function sqlRows<Source>(source: Source): Source;

export declare function treeRows<Source extends SqlSource>(source: Source): SqlRow<Source>[];
export declare function treeRows<T = any>(source: AsyncSource<T>): T[];
export declare function treeRows(source: unknown): any[];
