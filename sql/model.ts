// The description of a database that `linqua scaffold` writes into a model. Users keep these files, so a change that
// an older reader would misread needs a new version, and every earlier version must go on being read.
import type { Dialect } from "./statement/sql.js";

export const MODEL_VERSION = 2;

export const COLUMN_TYPES = [
  "integer",
  "float",
  "real",
  "numeric",
  "bigint",
  "decimal",
  "boolean",
  "text",
  "char",
  "caseless",
  "uuid",
  "enum",
  "other",
  "date",
  "timestamp",
  "timestamptz",
  "unixSeconds",
  "unixMilliseconds",
  "json",
  "array",
  "bytes",
  "unknown",
] as const;

export type ColumnType = (typeof COLUMN_TYPES)[number];

/** Only `name`, `type`, `nullable`, `generated`, `values` and `items` occur in format 1. */
export interface ColumnDefinition {
  /** As the database spells it. */
  readonly name: string;
  readonly type: ColumnType;
  /** The database's own type. In PostgreSQL it is fit for a cast: it has no length, and is no domain. */
  readonly declared?: string;
  readonly nullable?: boolean;
  /** A SQLite key that is typed as never null, though the table does not forbid it. */
  readonly mayHoldNull?: boolean;
  /** Whether an insert may leave it out. */
  readonly generated?: boolean;
  /** The SQL of its default. */
  readonly default?: string;
  /** Whether only the database may write it. */
  readonly computed?: boolean;
  /** The labels of an enum, or of an array's items. */
  readonly values?: readonly string[];
  /** The type of an array's items. */
  readonly items?: ColumnType;
  /** The most characters of a text, or digits of a number. */
  readonly length?: number;
  /** The digits after the point, of a number or of a time's seconds. */
  readonly scale?: number;
  /** The collation that makes a column `caseless`. */
  readonly collation?: string;
  /** The schema of that collation, if it is not on the search path. */
  readonly collationSchema?: string;
  /** How all the dates of a SQLite column were spelt, shown by the start of 2000. Only if such text sorts by time. */
  readonly format?: string;
  /** The TypeScript type that the settings give it. */
  readonly tsType?: string;
}

export interface AssociationDefinition {
  /** The property of the table that it leads to. */
  readonly table: string;
  readonly many?: boolean;
  /** A single row that holds the foreign key, as the rows of `many` do. */
  readonly inverse?: boolean;
  /** A single row that may be missing even where this table's columns are not null. */
  readonly optional?: boolean;
  /** For each column of the key, this table's property and the other table's, or the link table's if there is one. */
  readonly on: Readonly<Record<string, string>>;
  /** A link table, with its properties and those of `table` that they hold. */
  readonly through?: { readonly table: string; readonly on: Readonly<Record<string, string>> };
}

export interface TableDefinition {
  readonly name: string;
  readonly schema?: string;
  readonly view?: boolean;
  /** The properties of its primary key. */
  readonly key?: readonly string[];
  /** The properties of each other key that is unique over the whole table. */
  readonly unique?: readonly (readonly string[])[];
  /** The property that every write raises. */
  readonly version?: string;
  /** Whether a write may have effects that its own statement does not report. */
  readonly triggers?: boolean;
  /** Those of `unique` in which one null equals another. */
  readonly equalNulls?: readonly (readonly string[])[];
  /** Whether it also gives the rows of tables that inherit from it, which its keys do not cover. */
  readonly inherited?: boolean;
  /** In SQLite, whether deleting a row may delete others of the table. */
  readonly cascadesToItself?: boolean;
  readonly columns: Readonly<Record<string, ColumnDefinition>>;
  readonly associations?: Readonly<Record<string, AssociationDefinition>>;
}

/** `generated` marks one that has a default. */
export interface ParameterDefinition extends ColumnDefinition {
  /** Only a procedure lists its `out` parameters, for which a caller gives nothing. */
  readonly mode?: "out" | "variadic";
}

/** It has at most one of `returns`, `columns` and `table`, and with none it gives nothing. */
export interface RoutineDefinition {
  readonly name: string;
  readonly schema?: string;
  readonly procedure?: boolean;
  readonly parameters: readonly ParameterDefinition[];
  /** Whether it gives a set of its results. */
  readonly many?: boolean;
  readonly returns?: ColumnDefinition;
  readonly columns?: Readonly<Record<string, ColumnDefinition>>;
  /** The property of the table whose rows it gives. */
  readonly table?: string;
}

/** A database's tables, views and routines, by the property that each becomes. */
export interface Model {
  readonly version: number;
  /** The kind of database that it was read from. */
  readonly dialect: Dialect;
  /** A PostgreSQL collation under which `upper` and `lower` know all of Unicode. */
  readonly caseCollation?: string;
  readonly tables: Readonly<Record<string, TableDefinition>>;
  readonly routines?: Readonly<Record<string, RoutineDefinition>>;
}

export interface ModelTable {
  readonly model: Model;
  readonly definition: TableDefinition;
}

const tables = new WeakMap<TableDefinition, ModelTable>();

/** The same object for every connection, so that they share their translations. */
export function tableOf(model: Model, property: string): ModelTable {
  const definition = model.tables[property]!;
  let table = tables.get(definition);
  if (table?.model !== model) tables.set(definition, (table = { model, definition }));
  return table;
}

export class ModelError extends Error {
  constructor(fault: string) {
    super(`This model cannot be used: ${fault}`);
  }
}

const checked = new WeakSet<Model>();

/** Models can be edited by hand, and can come from a later release. */
export function checkModel(model: Model): void {
  if (checked.has(model)) return;
  const fault = faultOf(model);
  if (fault) throw new ModelError(fault);
  checked.add(model);
}

function faultOf(model: Model): string | undefined {
  const again = "Run 'linqua scaffold' again.";
  if (!Number.isInteger(model?.version) || !model.tables) return `it has no version or no tables. ${again}`;
  if (model.version > MODEL_VERSION) {
    return `it has format ${model.version}, and this release of Linqua reads formats up to ${MODEL_VERSION}. Update Linqua.`;
  }
  const has = (table: string, names: readonly string[]): boolean =>
    names.every((name) => Object.hasOwn(model.tables[table]?.columns ?? {}, name));
  const joins = (from: string, on: AssociationDefinition["on"], to: string): boolean =>
    Object.keys(on).length > 0 && has(from, Object.keys(on)) && has(to, Object.values(on));
  for (const [property, table] of Object.entries(model.tables)) {
    const { columns, key = [], unique = [], version, associations = {} } = table;
    for (const [name, { type, items = type }] of Object.entries(columns)) {
      const unknown = [type, items].find((it) => !COLUMN_TYPES.includes(it));
      if (unknown !== undefined || !type) return `'${property}.${name}' has the unknown type '${unknown}'. ${again}`;
    }
    if (!has(property, [...key, ...unique.flat()])) return `the key of '${property}' is not among its columns.`;
    if (version !== undefined && !has(property, [version]))
      return `the version of '${property}' is not among its columns.`;
    for (const [name, { table: other, on, through }] of Object.entries(associations)) {
      if (!joins(property, on, through?.table ?? other) || (through && !joins(through.table, through.on, other)))
        return `the association '${property}.${name}' names a table or a column that is not in it. ${again}`;
    }
  }
  for (const [name, { table }] of Object.entries(model.routines ?? {})) {
    if (table !== undefined && !Object.hasOwn(model.tables, table))
      return `the routine '${name}' gives rows of a table that is not in it. ${again}`;
  }
  return undefined;
}
