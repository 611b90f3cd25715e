// Where statements go: a whole database, or one transaction or savepoint in it.
import type { CompiledQuery, DatabaseConnection, Kysely, QueryResult } from "kysely";
import type { Ask } from "../dialects/catalog.js";
import type { Engine } from "../dialects/engine.js";
import { askerOf, compiled } from "../dialects/statements.js";
import { cancellable, unlessAborted, type Borrow } from "./abort.js";
import { Cursor } from "./cursor.js";
import { explained } from "./errors.js";
import { frameHolding, within } from "./frames.js";
import { Gate, Patience } from "./gate.js";
import { TransactionGuard } from "./wrappers.js";

export type Use<Result> = (connection: DatabaseConnection) => Promise<Result>;

/** What all the sessions of one database, or of one transaction, have in common. It also stands for it in a frame. */
export interface Line {
  readonly cursors: Set<Cursor>;
  /** Only a transaction has one. */
  readonly guard?: TransactionGuard;
}

/** How long a cursor keeps a connection that another statement may be waiting for unseen, and one that is known to be. */
const CURSOR_IDLE = 1000;
const POOL_WAIT = 250;

export abstract class Session {
  abstract readonly kysely: Kysely<any>;
  /** What is held up while a transaction of this session is open. */
  protected abstract readonly holds: readonly object[];
  /** A second connection, if one can be had. */
  protected abstract readonly borrow: Borrow | undefined;

  constructor(
    readonly engine: Engine,
    readonly readOnly: boolean,
    protected readonly line: Line,
    protected readonly module: typeof import("kysely"),
  ) {}

  /** Waits for a connection. With `isShared`, a program's own use of it must not have to wait in turn. */
  protected abstract take<Result>(use: Use<Result>, isShared: boolean): Promise<Result>;

  async run(sql: string, parameters: readonly unknown[] = [], signal?: AbortSignal): Promise<QueryResult<any>> {
    signal?.throwIfAborted();
    const query = compiled(sql, parameters);
    try {
      if (!signal) return await this.execute(query);
      const use: Use<QueryResult<any>> = async (connection) =>
        (await cancellable(connection, this.engine, signal, this.borrow)).executeQuery(query);
      return await unlessAborted(this.hold(use), signal);
    } catch (error) {
      throw signal?.aborted ? signal.reason : explained(error, this.engine);
    }
  }

  readonly ask: Ask = async (sql, ...parameters) => (await this.run(sql, parameters)).rows;

  async *batches(sql: string, parameters: readonly unknown[], signal?: AbortSignal): AsyncGenerator<any[], void> {
    signal?.throwIfAborted();
    const session = await this.routed();
    const { cursors } = session.line;
    const cursor: Cursor = new Cursor(session.read(sql, parameters, signal, () => cursors.add(cursor)));
    let idle: NodeJS.Timeout | undefined;
    try {
      for (let rows; (rows = await unlessAborted(cursor.next(), signal));) {
        if (session.hasOneConnection) idle = setTimeout(() => cursor.giveWay(), CURSOR_IDLE);
        yield rows;
        clearTimeout(idle);
        signal?.throwIfAborted();
      }
    } catch (error) {
      throw signal?.aborted ? signal.reason : explained(error, this.engine);
    } finally {
      clearTimeout(idle);
      cursors.delete(cursor);
      const closed = cursor.close();
      if (signal?.aborted) closed.catch(() => {});
      else await closed;
    }
  }

  /** All of `body` or none: a transaction, or a savepoint inside one. No code of the program's may run in it unframed. */
  async atomically<Result>(body: (inner: Transaction) => Promise<Result>, isShared = false): Promise<Result> {
    const outer = frameHolding(this.line) ? await this.routed() : this;
    return outer.holdHere((connection) => outer.transact(connection, body), isShared);
  }

  /** For a callback of the program's. */
  transaction<Result>(callback: (inner: Session) => Result | Promise<Result>): Promise<Result> {
    return this.atomically((inner) => inner.framing(() => callback(inner)), true);
  }

  async closeCursors(reason: string): Promise<void> {
    if (this.line.cursors.size === 0) return;
    await Promise.allSettled([...this.line.cursors].map((cursor) => cursor.close(new Error(reason))));
  }

  protected execute(query: CompiledQuery): Promise<QueryResult<any>> {
    return this.hold((connection) => connection.executeQuery(query));
  }

  protected hold<Result>(use: Use<Result>): Promise<Result> {
    if (!frameHolding(this.line)) return this.holdHere(use, false);
    return this.routed().then((session) => session.holdHere(use, false));
  }

  private get hasOneConnection(): boolean {
    return this.engine.hasOneConnection || this.line.guard !== undefined;
  }

  /** Inside a savepoint, the enclosing transaction's statements belong to it. They could not run until it had ended. */
  private async routed(): Promise<Session> {
    const frame = frameHolding<Session>(this.line);
    if (!frame?.inner || !(this.line.guard || frame.lend)) return this;
    await frame.lend?.();
    return frame.inner;
  }

  private holdHere<Result>(use: Use<Result>, isShared: boolean): Promise<Result> {
    const { cursors } = this.line;
    if (cursors.size === 0) return this.take(use, isShared);
    const makeWay = (): void => cursors.forEach((cursor) => cursor.giveWay());
    if (this.hasOneConnection) makeWay();
    const timer = setInterval(makeWay, POOL_WAIT);
    return this.take((connection) => (clearInterval(timer), use(connection)), isShared).finally(() =>
      clearInterval(timer),
    );
  }

  protected async *read(
    sql: string,
    parameters: readonly unknown[],
    signal: AbortSignal | undefined,
    onHold: () => void,
  ): AsyncGenerator<any[], void> {
    let release!: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    const held = await new Promise<DatabaseConnection>((resolve, reject) => {
      this.holdHere((connection) => (onHold(), resolve(connection), released), false).catch(reject);
    });
    try {
      const connection = signal ? await cancellable(held, this.engine, signal, this.borrow) : held;
      yield* this.engine.cursor(connection, sql, parameters, this.line.guard !== undefined);
    } finally {
      release();
    }
  }

  protected async transact<Result>(
    held: DatabaseConnection,
    body: (inner: Transaction) => Promise<Result>,
  ): Promise<Result> {
    const isSavepoint = this.line.guard !== undefined;
    const guard = this.line.guard ?? new TransactionGuard(this.engine);
    const connection = isSavepoint ? held : guard.guarding(held);
    const ask = askerOf(connection);
    const send = (sql: string): Promise<unknown> =>
      ask(sql).catch((error) => Promise.reject(explained(error, this.engine)));
    const name = `linqua_${this.holds.length}`;
    await send(isSavepoint ? `savepoint ${name}` : this.engine.begin(this.readOnly ? { accessMode: "read only" } : {}));
    const inner = new Transaction(
      this,
      connection,
      { cursors: new Set(), guard },
      this.module,
      this.holds,
      this.borrow,
    );
    try {
      const result = await body(inner).finally(() => inner.end());
      await send(isSavepoint ? `release ${name}` : "commit");
      return result;
    } catch (error) {
      // Undoing fails only where the transaction or the connection is gone, and the first error says why.
      const undone = isSavepoint ? ask(`rollback to ${name}`).then(() => ask(`release ${name}`)) : ask("rollback");
      await undone.catch(() => guard.spoil(error));
      throw error;
    }
  }
}

const ENDED = "This transaction has ended. Await everything that uses it inside its callback.";

export class Transaction extends Session {
  protected readonly holds: readonly object[];
  private readonly gate = new Gate();
  private readonly connection: DatabaseConnection;
  private hasEnded = false;
  private instance: Kysely<any> | undefined;

  constructor(
    private readonly outer: Session,
    connection: DatabaseConnection,
    line: Line,
    module: typeof import("kysely"),
    private readonly enclosing: readonly object[],
    protected readonly borrow: Borrow | undefined,
  ) {
    super(outer.engine, outer.readOnly, line, module);
    this.holds = [line, ...enclosing];
    this.connection = this.gate.watching(connection);
  }

  /** Its statements take their turn with Linqua's, and the guard sees them fail. */
  get kysely(): Kysely<any> {
    const provider = { provideConnection: <Result>(use: Use<Result>) => this.hold(use) };
    return (this.instance ??= new this.module.Transaction<any>({
      executor: this.outer.kysely.getExecutor().withConnectionProvider(provider),
      dialect: this.engine.kyselyParts(this.module),
      config: {},
      driver: {},
    } as any));
  }

  /** Runs code of the program's. With `lend`, its statements from outside any transaction come here too. */
  framing<Result>(body: () => Result | Promise<Result>, lend?: () => Promise<unknown>): Promise<Result> {
    return within({ holds: this.enclosing, inner: this, lend }, body);
  }

  /** Lets what has been started finish. */
  async end(): Promise<void> {
    this.hasEnded = true;
    // A cursor that is still waiting for its turn comes to hold the connection later.
    const timer = setInterval(() => this.closeCursors(ENDED), POOL_WAIT);
    await this.closeCursors(ENDED);
    await this.gate.enter(Patience.endless);
    clearInterval(timer);
  }

  protected async take<Result>(use: Use<Result>): Promise<Result> {
    if (this.hasEnded) throw new Error(ENDED);
    await this.gate.enter(Patience.usual);
    try {
      return await use(this.connection);
    } finally {
      this.gate.leave();
    }
  }
}
