// The session of a Kysely instance or transaction, whether Linqua opened it or was given it.
import type { CompiledQuery, DatabaseConnection, Kysely, QueryResult } from "kysely";
import type { Engine } from "../dialects/engine.js";
import { askerOf } from "../dialects/statements.js";
import type { Borrow } from "./abort.js";
import { ConstraintError } from "./constraint-error.js";
import { frameHolding, within } from "./frames.js";
import { Gate, Patience } from "./gate.js";
import { identityOf, isOwn } from "./own-kysely.js";
import { Session, type Line, type Use } from "./session.js";
import type { Log } from "./log-entry.js";
import { logging, readingOnly, TransactionGuard } from "./wrappers.js";

interface KyselyLine extends Line {
  /** Kysely's own queue would let a statement wait forever. */
  readonly gate: Gate | undefined;
  /** The connections that have been set up, for writing and for reading only. */
  readonly ready: readonly [WeakSet<object>, WeakSet<object>];
}

const lines = new WeakMap<object, KyselyLine>();

function lineOf(kysely: Kysely<any>, engine: Engine): KyselyLine {
  const { isTransaction } = kysely;
  const key = isTransaction ? kysely : identityOf(kysely);
  if (!lines.has(key)) {
    lines.set(key, {
      cursors: new Set(),
      gate: isTransaction || (engine.hasOneConnection && !isOwn(kysely)) ? new Gate() : undefined,
      ready: lines.get(identityOf(kysely))?.ready ?? [new WeakSet(), new WeakSet()],
      ...(isTransaction && { guard: new TransactionGuard(engine) }),
    });
  }
  return lines.get(key)!;
}

/** Kysely adds its log to each connection as a property of its own. Setting up is none of the program's statements. */
function unlogged(connection: DatabaseConnection): Pick<DatabaseConnection, "executeQuery"> {
  const { executeQuery = connection.executeQuery } = Object.getPrototypeOf(connection);
  return { executeQuery: executeQuery.bind(connection) };
}

export interface SessionOptions {
  readonly readOnly: boolean;
  readonly log: Log | undefined;
  /** Whether Linqua opened the instance with these options, so that its driver sees to them. */
  readonly isOpened: boolean;
}

export class KyselySession extends Session {
  protected readonly holds: readonly object[];
  protected readonly borrow: Borrow | undefined;
  declare protected readonly line: KyselyLine;
  private readonly needsSetUp: boolean;

  constructor(
    readonly kysely: Kysely<any>,
    engine: Engine,
    module: typeof import("kysely"),
    private readonly options: SessionOptions,
  ) {
    super(engine, options.readOnly, lineOf(kysely, engine), module);
    const identity = identityOf(kysely);
    this.holds = [this.line, identity];
    this.needsSetUp = !options.isOpened && (options.readOnly || !isOwn(kysely));
    if (!kysely.isTransaction) {
      this.borrow = (use) =>
        within({ holds: [identity] }, () => kysely.getExecutor().provideConnection((other) => use(askerOf(other))));
    }
  }

  protected take<Result>(use: Use<Result>, isShared: boolean): Promise<Result> {
    return this.options.isOpened ? this.kysely.getExecutor().provideConnection(use) : this.takeGiven(use, isShared);
  }

  protected override execute(query: CompiledQuery): Promise<QueryResult<any>> {
    const isPlain = this.options.isOpened && this.line.cursors.size === 0 && !frameHolding(this.line);
    return isPlain ? this.kysely.executeQuery(query) : super.execute(query);
  }

  private async takeGiven<Result>(use: Use<Result>, isShared: boolean): Promise<Result> {
    const { gate, guard } = this.line;
    const wrapped = (given: DatabaseConnection): DatabaseConnection => {
      const connection = logging(guard?.guarding(given) ?? given, this.options.log);
      return gate?.watching(connection) ?? connection;
    };
    await gate?.enter(frameHolding(this.line) ? Patience.insideTransaction : Patience.usual);
    try {
      return await (guard && isShared ? use(wrapped(this.shared())) : this.provide((given) => use(wrapped(given))));
    } finally {
      gate?.leave();
    }
  }

  /** A connection that is held for one statement at a time. */
  private shared(): DatabaseConnection {
    return {
      executeQuery: (query, ...options) => this.provide((connection) => connection.executeQuery(query, ...options)),
      streamQuery: (query, size, ...options) =>
        this.kysely
          .withoutPlugins()
          .getExecutor()
          .stream<any>(query, size ?? 100, ...options),
    };
  }

  private async provide<Result>(use: Use<Result>): Promise<Result> {
    let broken: ConstraintError | undefined;
    try {
      return await this.kysely.getExecutor().provideConnection(async (connection) => {
        if (this.needsSetUp) await this.setUp(connection);
        const isLimited = this.readOnly && !this.kysely.isTransaction;
        return use(isLimited ? readingOnly(connection, this.engine) : connection).catch((error) => {
          // It is by the driver's own error that Kysely learns that its transaction has been rolled back.
          throw error instanceof ConstraintError ? (broken = error).cause : error;
        });
      });
    } catch (error) {
      throw broken ?? error;
    }
  }

  private async setUp(connection: DatabaseConnection): Promise<void> {
    const ready = this.line.ready[this.readOnly ? 1 : 0];
    if (ready.has(connection)) return;
    const state = { readOnly: this.readOnly, inTransaction: this.kysely.isTransaction };
    if (await this.engine.setUp(askerOf(unlogged(connection)), state)) ready.add(connection);
  }
}
