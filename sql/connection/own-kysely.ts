// The Kysely instance of a database that was opened by its URL. Unlike Kysely's own drivers, this one never waits for a
// connection forever, and never lets a transaction that was rolled back look committed.
import type { CompiledQuery, DatabaseConnection, Driver, Kysely, TransactionBuilder } from "kysely";
import type { Engine, Pool, TransactionSettings } from "../dialects/engine.js";
import { quoted } from "../dialects/names.js";
import { loadKysely } from "../dialects/peers.js";
import { compiled } from "../dialects/statements.js";
import { depthIn, within } from "./frames.js";
import { Gate, Patience } from "./gate.js";
import type { Log } from "./log-entry.js";
import { logging, readingOnly, TransactionGuard, type AbortOptions } from "./wrappers.js";

export interface OpenOptions {
  readonly readOnly?: boolean | undefined;
  readonly log?: Log | undefined;
  /** May give another statement in place of one that Kysely built. */
  adapt?(query: CompiledQuery, connection: DatabaseConnection): Promise<CompiledQuery> | undefined;
}

/** The one object that an instance shares with all that are derived from it. */
export const identityOf = (kysely: Kysely<any>): object => kysely.getExecutor().adapter;

const opened = new WeakSet<object>();
export const isOwn = (kysely: Kysely<any>): boolean => opened.has(identityOf(kysely));

export async function openKysely(engine: Engine, url: string, options: OpenOptions): Promise<Kysely<any>> {
  const module = await loadKysely();
  const parts = engine.kyselyParts(module);
  const adapter = parts.createAdapter();
  // Or Kysely 0.29 would put a queue of its own before the gate, and let a statement wait there forever.
  Object.defineProperty(adapter, "supportsMultipleConnections", { value: true });
  const driver = new OwnDriver(engine, await engine.open(url, options.readOnly ?? false), adapter, options);
  const kysely = new module.Kysely<any>({
    dialect: { ...parts, createAdapter: () => adapter, createDriver: () => driver },
  });
  const transaction = kysely.transaction.bind(kysely);
  kysely.transaction = () => framed(transaction(), adapter);
  opened.add(adapter);
  // Kysely closes only a driver that it has used.
  await kysely.connection().execute(async () => {});
  return kysely;
}

/** Lets a statement on the instance know that it is inside one of the instance's transactions. */
function framed(builder: TransactionBuilder<any>, identity: object): TransactionBuilder<any> {
  const methods: Pick<TransactionBuilder<any>, keyof TransactionBuilder<any>> = {
    setAccessMode: (mode) => framed(builder.setAccessMode(mode), identity),
    setIsolationLevel: (level) => framed(builder.setIsolationLevel(level), identity),
    execute: (callback) => builder.execute((inner) => within({ holds: [identity] }, () => callback(inner))),
  };
  return Object.setPrototypeOf(methods, Object.getPrototypeOf(builder));
}

/** One turn with a connection. */
class Lease implements DatabaseConnection {
  current: DatabaseConnection;

  constructor(
    readonly pooled: DatabaseConnection,
    readonly plain: DatabaseConnection,
    private readonly adapt: OpenOptions["adapt"],
  ) {
    this.current = plain;
  }

  executeQuery(query: CompiledQuery, ...options: AbortOptions): Promise<any> {
    const adapted = this.adapt?.(query, this.current);
    return adapted
      ? adapted.then((other) => this.current.executeQuery(other, ...options))
      : this.current.executeQuery(query, ...options);
  }

  async *streamQuery(query: CompiledQuery, size: number, ...options: AbortOptions): AsyncIterableIterator<any> {
    yield* this.current.streamQuery((await this.adapt?.(query, this.current)) ?? query, size, ...options);
  }

  async send(sql: string): Promise<void> {
    await this.current.executeQuery(compiled(sql));
  }
}

class OwnDriver implements Driver {
  private readonly gate: Gate | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly pool: Pool,
    private readonly identity: object,
    private readonly options: OpenOptions,
  ) {
    this.gate = engine.hasOneConnection ? new Gate() : undefined;
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<Lease> {
    const depth = depthIn(this.identity);
    await this.gate?.enter(depth > 0 ? Patience.insideTransaction : Patience.usual);
    const pooled = await this.pool.acquire(depth);
    const { readOnly, log, adapt } = this.options;
    const connection = readOnly ? readingOnly(pooled, this.engine) : pooled;
    return new Lease(pooled, logging(this.gate?.watching(connection) ?? connection, log), adapt);
  }

  async releaseConnection(lease: Lease): Promise<void> {
    this.pool.release(lease.pooled);
    this.gate?.leave();
  }

  async beginTransaction(lease: Lease, settings: TransactionSettings): Promise<void> {
    await lease.send(this.engine.begin(this.options.readOnly ? { ...settings, accessMode: "read only" } : settings));
    lease.current = new TransactionGuard(this.engine).guarding(lease.plain);
  }

  async commitTransaction(lease: Lease): Promise<void> {
    await lease.send("commit");
    lease.current = lease.plain;
  }

  /** It fails only where the transaction or the connection is gone already, and would hide the error that says why. */
  async rollbackTransaction(lease: Lease): Promise<void> {
    lease.current = lease.plain;
    await lease.send("rollback").catch(() => {});
  }

  savepoint(lease: Lease, name: string): Promise<void> {
    return lease.send(`savepoint ${quoted(name)}`);
  }

  rollbackToSavepoint(lease: Lease, name: string): Promise<void> {
    return lease.send(`rollback to ${quoted(name)}`);
  }

  releaseSavepoint(lease: Lease, name: string): Promise<void> {
    return lease.send(`release ${quoted(name)}`);
  }

  /** What is under way may finish, unless it has stalled. */
  async destroy(): Promise<void> {
    await this.gate?.enter(Patience.insideTransaction)?.catch(() => {});
    await this.pool.close();
    this.gate?.leave();
  }
}
