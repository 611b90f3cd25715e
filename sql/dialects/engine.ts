// What is needed of a database to run it, as opposed to translating for it. The editor needs none of this.
import type { Kysely } from "kysely";
import type { Model } from "../model.js";
import type { Ask, Catalog } from "./catalog.js";

export type DriverError = Error & { code?: string };

export interface Engine {
  readonly dialect: Model["dialect"];
  readonly urls: RegExp;
  /** How Kysely writes a statement's first parameter for it. */
  readonly firstParameter: string;
  open(url: string, readonly: boolean): Promise<Kysely<any>>;
  readCatalog(ask: Ask, schemas: readonly string[]): Promise<Catalog>;
  /** A driver's error, with what to do about it. */
  explain(error: DriverError): Error;
}

export const SCAFFOLD_AGAIN = "If the schema has changed, run 'linqua scaffold' again.";

export const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;
