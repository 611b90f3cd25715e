// The description of a database that `linqua scaffold` writes into a model. Users keep these files, so a change that
// an older reader would misread needs a new version, and every earlier version must go on being read.
import type { Dialect } from "./statement/sql.js";

export const MODEL_VERSION = 1;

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

export interface ColumnDefinition {
  /** As the database spells it. */
  readonly name: string;
  readonly type: ColumnType;
  readonly nullable?: boolean;
  /** Whether an insert may leave it out. */
  readonly generated?: boolean;
  /** An enum's labels. */
  readonly values?: readonly string[];
  /** The type of an array's items. */
  readonly items?: "text" | "integer" | "boolean";
}

export interface AssociationDefinition {
  /** The property of the table that it leads to. */
  readonly table: string;
  readonly many?: boolean;
  /** For each column of the key, this table's property and the other table's. */
  readonly on: Readonly<Record<string, string>>;
}

export interface TableDefinition {
  readonly name: string;
  readonly schema?: string;
  /** The properties of its primary key. */
  readonly key?: readonly string[];
  readonly columns: Readonly<Record<string, ColumnDefinition>>;
  readonly associations?: Readonly<Record<string, AssociationDefinition>>;
}

/** A database's tables and views, by the property that each becomes. */
export interface Model {
  readonly version: number;
  /** The kind of database that it was read from. */
  readonly dialect: Dialect;
  /** A PostgreSQL collation under which `upper` and `lower` know all of Unicode. */
  readonly caseCollation?: string;
  readonly tables: Readonly<Record<string, TableDefinition>>;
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
  for (const [property, { columns, key = [], associations = {} }] of Object.entries(model.tables)) {
    for (const [name, { type }] of Object.entries(columns)) {
      if (!COLUMN_TYPES.includes(type)) return `'${property}.${name}' has the unknown type '${type}'. ${again}`;
    }
    if (!key.every((name) => Object.hasOwn(columns, name))) return `the key of '${property}' is not among its columns.`;
    for (const [name, { table, on }] of Object.entries(associations)) {
      const others = model.tables[table]?.columns ?? {};
      const links = Object.entries(on);
      if (
        links.length === 0 ||
        !links.every(([own, other]) => Object.hasOwn(columns, own) && Object.hasOwn(others, other))
      ) {
        return `the association '${property}.${name}' names a table or a column that is not in it. ${again}`;
      }
    }
  }
  return undefined;
}
