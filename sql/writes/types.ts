// The types of a database's members for writing. Rows' types are taken from `this`, so that a table stays covariant.
/* oxlint-disable typescript/ban-ts-comment -- only this form of comment reaches the declarations */
import type { NoInfer } from "../../runtime/types.js";
import type { SqlResult, SqlRow, SqlSource, SqlTable } from "../../runtime/providers/types.js";
import type { DefinitionOf, IfTable, NewRow } from "../../runtime/providers/write-types.js";
import type { Log } from "../connection/log-entry.js";

export type WriteAction = "insert" | "update" | "delete";

type Refusal = string | undefined | null | false | void;

/** The part of https://standardschema.dev that Linqua uses. */
export interface StandardSchema {
  readonly "~standard": {
    validate(value: unknown): SchemaResult | Promise<SchemaResult>;
  };
}

interface SchemaResult {
  readonly issues?:
    | readonly {
        readonly message: string;
        readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
      }[]
    | undefined;
}

/** A function that gives a message if it refuses the row, or a Standard Schema for inserts and updates. */
export type Rule<T> = ((row: T, action: WriteAction) => Refusal | Promise<Refusal>) | StandardSchema;

type RowOf<Member> = Member extends SqlSource<infer T> ? T : never;
type TableNames<Database> = {
  [Name in keyof Database]: Database[Name] extends SqlSource ? Name : never;
}[keyof Database];

export interface ConnectOptions<Database = Record<string, SqlSource<any>>> {
  /** What must hold for every row that is written through the model, by table. */
  readonly rules?: {
    readonly [Name in TableNames<Database>]?: Rule<RowOf<Database[Name]>> | readonly Rule<RowOf<Database[Name]>>[];
  };
  /** Is told of each statement once it has run. */
  readonly log?: Log | undefined;
  /** Has the database refuse every write. It needs a URL. */
  readonly readOnly?: boolean | undefined;
}

type KeysOf<T> =
  | (DefinitionOf<T> extends { key: readonly (infer Name)[] } ? Name : never)
  | (DefinitionOf<T> extends { unique: readonly (readonly (infer Name)[])[] } ? Name : never);

export interface UpsertOptions<T> {
  /** The columns of a unique key. The default is the primary key. */
  readonly on?: readonly (0 extends 1 & T ? string : KeysOf<T>)[];
}

/** A table or a view. It is a source for `linq.sql`, and the query of all its rows. */
export interface Table<
  /** @ts-ignore As for `SqlQuery`. */
  out T,
> extends SqlTable<T> {
  /**
   * Inserts rows, all or none, and gives them as they are stored.
   * @example const orders = await db.orders.insert([{ customerId: 1, freight: 5 }, { customerId: 2, freight: 8 }])
   */
  insert<R>(this: SqlSource<R>, rows: NoInfer<readonly NewRow<R>[]>): Promise<R[]>;
  /**
   * Inserts a row, and gives it as it is stored.
   * @example const order = await db.orders.insert({ customerId: 1, freight: 5 })
   */
  insert<R>(this: SqlSource<R>, row: NoInfer<NewRow<R>>): Promise<R>;
  /**
   * Inserts each row, or updates the given columns of the row that has its key.
   * @example await db.products.upsert(rows, { on: ["code"] })
   */
  upsert<R>(this: SqlSource<R>, rows: NoInfer<readonly NewRow<R>[]>, options?: NoInfer<UpsertOptions<R>>): Promise<R[]>;
  /**
   * Inserts a row, or updates the given columns of the row that has its key.
   * @example await db.products.upsert({ code: "tea", price: 4 }, { on: ["code"] })
   */
  upsert<R>(this: SqlSource<R>, row: NoInfer<NewRow<R>>, options?: NoInfer<UpsertOptions<R>>): Promise<R>;
}

type Associations<T> = DefinitionOf<T> extends { associations: infer All } ? All : {};
type Seen<T, Name> = SqlRow<SqlSource<T>>[Name & keyof SqlRow<SqlSource<T>>];
type Related<T, Name> = SqlResult<
  NonNullable<Seen<T, Name>> extends readonly (infer Member)[] ? Member : NonNullable<Seen<T, Name>>
>;
type ToChildren = { many: true } | { inverse: true };
type OwnColumns<Association> = Association extends ToChildren
  ? never
  : Association extends { on: infer On }
    ? keyof On
    : never;
type TheirColumns<Association> = Association extends { through: object }
  ? never
  : Association extends ToChildren & { on: infer On }
    ? On[keyof On]
    : never;

type Member<T, Name, Association> = NewGraph<Related<T, Name>, TheirColumns<Association>> | Related<T, Name>;

/** For each parent, either it or its key. The parameter of a function turns the union of these into an intersection. */
type Parents<T, Given> = {
  [Name in keyof Associations<T>]: (
    either:
      Pick<NewRow<T, Given>, OwnColumns<Associations<T>[Name]> & keyof NewRow<T, Given>> | { [Same in Name]: object },
  ) => void;
}[keyof Associations<T>] extends (all: infer All) => void
  ? All
  : unknown;

/** A row to add, which may have a parent in place of its key, and children of its own. */
export type NewGraph<T, Given = never> = IfTable<
  T,
  NewRow<T, Given | OwnColumns<Associations<T>[keyof Associations<T>]>> & {
    -readonly [Name in keyof Associations<T>]?: Associations<T>[Name] extends { many: true }
      ? Member<T, Name, Associations<T>[Name]>[]
      : Member<T, Name, Associations<T>[Name]> | Extract<Seen<T, Name>, null>;
  } & Parents<T, Given>
>;

type Loaded<T, Names> = {
  -readonly [Name in keyof Associations<T> & Names]: Associations<T>[Name] extends { many: true }
    ? Related<T, Name>[]
    : Related<T, Name> | Extract<Seen<T, Name>, null>;
};

/** A table of a unit of work. The rows that it gives are tracked. */
export interface TrackedTable<
  /** @ts-ignore As for `SqlQuery`. */
  out T,
> extends SqlTable<T> {
  /**
   * Has the next `$submit` insert a row, with the new rows that it leads to. Generated values are on it after that.
   * @example const order = work.orders.add({ customer, freight: 5 })
   */
  add<R, Names extends keyof R | keyof Associations<R> = never>(
    this: SqlSource<R>,
    row: NoInfer<NewGraph<R>> & { [Name in Names]?: unknown },
  ): R & Loaded<R, Names>;
  /** Has the next `$submit` delete a tracked row. @example work.orders.remove(order) */
  remove<R>(this: SqlSource<R>, row: NoInfer<IfTable<R, R>>): void;
  /**
   * Tracks a row that was read elsewhere. What differs from `original` is written, if the database still has `original`.
   * @example work.products.attach(edited, original)
   */
  attach<R>(this: SqlSource<R>, edited: NoInfer<IfTable<R, R>>, original: NoInfer<R>): R;
}

export interface WorkMembers<Row = any> {
  /** The rows that `$submit` would write. */
  $changes(): { added: Row[]; changed: Row[]; removed: Row[] };
  /** Writes every change in one transaction. If it fails, the database and the objects are as before. */
  $submit(): Promise<void>;
  /**
   * Settles a conflict by reading the row again. A row that is gone is no longer tracked.
   * @example for (const { row } of error.conflicts) await work.$refresh(row, "keepChanges")
   */
  $refresh(row: object, mode: "keepChanges" | "overwrite"): Promise<void>;
}

/** A unit of work: a database's tables, whose rows are tracked. */
export type Work<Database> = { readonly [Name in TableNames<Database>]: TrackedTable<RowOf<Database[Name]>> } & Pick<
  Database,
  Extract<keyof Database, "$functions">
> &
  WorkMembers<RowOf<Database[TableNames<Database>]>>;

declare const routine: unique symbol;

/** Tells the editor which of a model's routines a function is. */
export interface SqlRoutine<Model, Name> {
  readonly [routine]?: { model: Model; name: Name };
}

export interface DatabaseMembers {
  /**
   * Commits what the callback does with `tx`, or rolls it back if the callback throws. A nested call is a savepoint.
   * @example await db.$transaction(async (tx) => { await tx.orders.insert(order) })
   */
  $transaction<Result>(callback: (tx: this) => Result | Promise<Result>): Promise<Result>;
  /**
   * Starts a unit of work, such as for one request. Change the rows that it gives, and `$submit`.
   * @example const work = db.$track()
   */
  $track(): Work<this>;
}
