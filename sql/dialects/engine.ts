// What is needed of a database to run it, as opposed to translating for it. The editor needs none of this.
import type { DatabaseConnection, Dialect as KyselyDialect } from "kysely";
import type { Model } from "../model.js";
import type { Ask, Catalog, IsWanted } from "./catalog.js";
import type { ConstraintKind } from "./constraints.js";
import type { Writing } from "./writing.js";

export type DriverError = Error & { code?: string };

/** The connections to a database that was opened by its URL. */
export interface Pool {
  /** The caller is inside `depth` transactions, and must not queue behind those who may be waiting for it. */
  acquire(depth: number): Promise<DatabaseConnection>;
  release(connection: DatabaseConnection): void;
  close(): Promise<void>;
}

export interface TransactionSettings {
  readonly isolationLevel?: string | undefined;
  readonly accessMode?: string | undefined;
}

export interface Engine {
  readonly dialect: Model["dialect"];
  readonly urls: RegExp;
  /** How Kysely writes a statement's first parameter for it. */
  readonly firstParameter: string;
  /** Whether everything shares one connection, so that all else must wait for a transaction. */
  readonly hasOneConnection: boolean;

  open(url: string, readOnly: boolean): Promise<Pool>;
  kyselyParts(kysely: typeof import("kysely")): Omit<KyselyDialect, "createDriver">;
  /** Prepares a connection for Linqua. Gives false if that will not outlast the transaction that it is in. */
  setUp(ask: Ask, state: { readOnly: boolean; inTransaction: boolean }): Promise<boolean>;
  begin(settings: TransactionSettings): string;
  /** Only where a connection must not be made read-only as a whole, since a pooler may pass it on to other programs. */
  readonly readOnlyTransaction?: string;
  /** Whether a transaction is open and can still be committed. */
  canCommit(ask: Ask): Promise<boolean>;
  /** A statement's rows in batches. The connection is its own until it ends. */
  cursor(
    connection: DatabaseConnection,
    sql: string,
    parameters: readonly unknown[],
    inTransaction: boolean,
  ): AsyncGenerator<any[], void>;
  /** Gives the way to stop this connection's statement from another connection. */
  canceller?(ask: Ask): Promise<(other: Ask) => Promise<unknown>>;

  /** A driver's error, with what to do about it. */
  explain(error: DriverError): Error;
  /** The kind of constraint that was broken, or `value` if a value did not suit its type. */
  faultOf(error: DriverError): ConstraintKind | "value" | undefined;

  readCatalog(ask: Ask, schemas: readonly string[], isWanted: IsWanted): Promise<Catalog>;
  readonly writing: Writing;
}

export const SCAFFOLD_AGAIN = "If the schema has changed, run 'linqua scaffold' again.";

export const BATCH_ROWS = 1000;
