// The types of writes. They follow from a row's model, which says what an insert may leave out and what none may write.
import type { NoInfer } from "../types.js";
import type { Row, SqlRow, SqlSource } from "./types.js";

type Mark<Model, Table> = InstanceType<typeof Row<unknown, Model, Table>>;

/** The model's description of the table whose rows arrive as `T`. */
export type DefinitionOf<T> =
  SqlRow<SqlSource<T>> extends Mark<{ tables: infer Tables }, infer Table> ? Tables[Table & keyof Tables] : never;

type Columns<T> = DefinitionOf<T> extends { columns: infer All } ? All : never;
type Having<T, Trait> = { [P in keyof Columns<T>]: Columns<T>[P] extends Trait ? P : never }[keyof Columns<T>];
type Version<T> = DefinitionOf<T> extends { version: infer Name } ? Name : never;
type Computed<T> = Having<T, { computed: true }>;
type Writable<T> = Exclude<keyof T & string, Computed<T>>;
type Omissible<T> = Having<T, { generated: true } | { nullable: true }> | Version<T>;

/** `Then` where `T` is the row of a table, and nothing for a view's row or any other value. */
export type IfTable<T, Then> = 0 extends 1 & T
  ? any
  : [DefinitionOf<T>] extends [never]
    ? never
    : DefinitionOf<T> extends { view: true }
      ? never
      : Then;

/** A row to insert. It may leave out what has a default or can be null, and the columns named in `Given`. */
export type NewRow<T, Given = never> = IfTable<
  T,
  { [P in Exclude<Writable<T>, Omissible<T> | Given>]: T[P] } & {
    [P in Extract<Writable<T>, Omissible<T> | Given>]?: T[P] | undefined;
  } & { [P in Computed<T>]?: never }
>;

/** New values for some columns of a row. `undefined` leaves a column alone. */
export type Changes<T> = IfTable<
  T,
  { [P in Exclude<Writable<T>, Version<T>>]?: T[P] | undefined } & {
    [P in Computed<T> | (Version<T> & string)]?: never;
  }
>;

/** Any function would pass for an object whose members are all optional. Only functions have this one. */
interface NoFunction {
  readonly [Symbol.hasInstance]?: never;
}

/** The writes of a query whose rows are one table's. `T` is taken from `this`, so a query stays covariant in its rows. */
export interface SqlWrites {
  /**
   * Changes the query's rows in one statement, and gives their number.
   * @example await db.orders.where((o) => o.freight > 1000).update((o) => ({ freight: o.freight * 0.9 }))
   */
  update<T>(
    this: SqlSource<T>,
    changes: NoInfer<IfTable<T, (Changes<T> & NoFunction) | ((row: SqlRow<SqlSource<T>>) => Changes<T>)>>,
  ): Promise<number>;
  /**
   * Deletes the query's rows in one statement, and gives their number.
   * @example await db.orders.where((o) => o.freight === 0).delete()
   */
  delete<T>(this: SqlSource<T> & NoInfer<IfTable<T, unknown>>): Promise<number>;
}
