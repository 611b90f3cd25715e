// A model as Kysely sees it: the database's own names, and values as the driver takes and gives them.
import type { ColumnDefinition, Model, TableDefinition } from "./model.js";

/** For each type of column, what is read and what can be written. */
interface Shared {
  integer: [number, number];
  float: [number, number];
  real: [number, number];
  text: [string, string];
  char: [string, string];
  caseless: [string, string];
  uuid: [string, string];
  enum: [string, string];
  unixSeconds: [number, number | Date];
  unixMilliseconds: [number, number | Date];
  bytes: [Uint8Array, Uint8Array];
  unknown: [unknown, unknown];
}

interface DriverTypes {
  sqlite: Shared & {
    numeric: [number, number];
    bigint: [number, number | bigint];
    decimal: [number, number | string];
    boolean: [0 | 1, 0 | 1 | boolean];
    other: [string, string];
    date: [string, string | Date];
    timestamp: [string, string | Date];
    timestamptz: [string, string | Date];
    json: [string, unknown];
    array: [string, string];
  };
  postgres: Shared & {
    numeric: [string, number | string];
    bigint: [string, number | bigint | string];
    decimal: [string, number | string];
    boolean: [boolean, boolean];
    other: [unknown, unknown];
    date: [Date, Date | string];
    timestamp: [Date, Date | string];
    timestamptz: [Date, Date | string];
    json: [unknown, unknown];
    array: [unknown[], readonly unknown[]];
  };
}

type Types<M extends Model, C extends ColumnDefinition> = DriverTypes[M["dialect"]][C extends {
  declared: "int8";
  type: "integer";
}
  ? "bigint"
  : C["type"]];
type Nulls<C> = C extends { nullable: true } ? null : never;
type Omissible<C> = C extends { generated: true } ? undefined : never;

/** Kysely's `ColumnType`, spelt out so that these declarations load without Kysely. */
interface KyselyColumn<M extends Model, C extends ColumnDefinition> {
  readonly __select__: Types<M, C>[0] | Nulls<C>;
  readonly __insert__: Types<M, C>[1] | Nulls<C> | Omissible<C>;
  readonly __update__: Types<M, C>[1] | Nulls<C>;
}

type NameOf<T extends TableDefinition> = T extends { schema: infer S extends string } ? `${S}.${T["name"]}` : T["name"];
type ColumnsOf<M extends Model, Columns extends TableDefinition["columns"]> = {
  [P in keyof Columns as Columns[P]["name"]]: KyselyColumn<M, Columns[P]>;
};

/** The type argument of a model's Kysely instance. */
export type KyselyTables<M extends Model> = {
  [P in keyof M["tables"] as NameOf<M["tables"][P]>]: ColumnsOf<M, M["tables"][P]["columns"]>;
};
