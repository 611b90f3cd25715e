// What is read from a database, under the database's own names.
import type { ColumnDefinition, ColumnType, ParameterDefinition } from "../model.js";

export interface CatalogColumn extends ColumnDefinition {
  /** The other types that it can be read as, if the settings say so. */
  readonly alternatives: readonly ColumnType[];
  /** Whether its type would have followed from a stored value, had there been one. */
  readonly isGuess?: boolean;
}

export interface ForeignKey {
  readonly columns: readonly string[];
  readonly parent: CatalogTable;
  readonly parentColumns: readonly string[];
}

export interface CatalogTable {
  readonly name: string;
  /** Only if the model is to name it. */
  readonly schema?: string;
  /** The schema that it is in, by which the settings may name it. */
  readonly home?: string;
  readonly view: boolean;
  readonly triggers: boolean;
  readonly inherited?: boolean;
  readonly cascadesToItself?: boolean;
  readonly equalNulls?: readonly (readonly string[])[];
  readonly key: readonly string[];
  readonly unique: readonly (readonly string[])[];
  readonly columns: readonly CatalogColumn[];
  readonly foreignKeys: ForeignKey[];
}

export interface CatalogRoutine {
  readonly name: string;
  readonly schema?: string;
  readonly procedure: boolean;
  readonly parameters: readonly (CatalogColumn & ParameterDefinition)[];
  readonly many: boolean;
  readonly returns?: CatalogColumn;
  readonly columns?: readonly CatalogColumn[];
  readonly table?: CatalogTable;
}

export interface Catalog {
  readonly tables: readonly CatalogTable[];
  readonly routines: readonly CatalogRoutine[];
  readonly caseCollation?: string;
  /** What was left out, and why. */
  readonly warnings: readonly string[];
}

export type Ask = <Row>(sql: string, ...parameters: unknown[]) => Promise<Row[]>;

export type IsWanted = (table: string, schema?: string) => boolean;

/** A number holds every decimal of up to this many digits. */
export const EXACT_DIGITS = 15;
