// What is read from a database, under the database's own names.
import type { ColumnDefinition } from "../model.js";

export interface ForeignKey {
  readonly columns: readonly string[];
  readonly parent: CatalogTable;
  readonly parentColumns: readonly string[];
}

export interface CatalogTable {
  readonly name: string;
  readonly schema?: string;
  readonly key: readonly string[];
  readonly columns: readonly ColumnDefinition[];
  readonly foreignKeys: ForeignKey[];
}

export interface Catalog {
  readonly tables: readonly CatalogTable[];
  readonly caseCollation?: string;
  /** What was left out, and why. */
  readonly warnings: readonly string[];
}

export type Ask = <Row>(sql: string, ...parameters: unknown[]) => Promise<Row[]>;

/** A number holds every decimal of up to this many digits. */
export const EXACT_DIGITS = 15;
