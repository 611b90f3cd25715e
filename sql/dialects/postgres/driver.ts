import type { CompiledQuery, DatabaseConnection, QueryResult } from "kysely";
import type { CustomTypesConfig, Pool as ClientPool, PoolClient } from "pg";
import type { DriverError, Pool } from "../engine.js";
import { missing } from "../peers.js";
import { askerOf } from "../statements.js";
import { dateText, parseDate } from "./dates.js";
import { setUp } from "./session.js";

type Pg = typeof import("pg").default;

const MOST_CONNECTIONS = 10;
const MALFORMED = "The PostgreSQL URL is malformed. In its password, percent-encode characters such as / ? # and @.";

export async function open(url: string): Promise<Pool> {
  const { default: pg } = await import("pg").catch(missing("pg", "PostgreSQL"));
  // After an unescaped / ? or #, the parts of a password would be taken for a host or a database, and be named in errors.
  if (/^[^/]*\/\/[^/?#]*:[^/?#@]*[/?#][^=]*@/.test(url)) throw new Error(MALFORMED);

  const settings = { connectionString: url, allowExitOnIdle: true, max: MOST_CONNECTIONS, types: typesInUtc(pg) };
  // A pool drops an idle connection that fails. With no listener, it would end the process as well.
  const newPool = (): ClientPool => new pg.Pool(settings).on("error", () => {});
  const main = newPool();
  // One for each depth of nesting, so that those who fill a pool never wait for that same pool.
  const spares: (ClientPool | undefined)[] = [];
  const connections = new WeakMap<PoolClient, Connection>();

  const pool: Pool = {
    async acquire(depth) {
      const isFull = main.totalCount - main.idleCount + main.waitingCount >= MOST_CONNECTIONS;
      let connection: Connection | undefined;
      try {
        const client = await (depth > 0 && isFull && !main.ending ? (spares[depth] ??= newPool()) : main).connect();
        if (connections.has(client)) return connections.get(client)!;
        connection = new Connection(client);
        await setUp(askerOf(connection), { readOnly: false, inTransaction: false });
        connections.set(client, connection);
        return connection;
      } catch (error) {
        connection?.client.release(true);
        throw cannotConnect(error as DriverError, url);
      }
    },
    release: (connection) => (connection as Connection).client.release((connection as Connection).isBroken),
    close: async () => void (await Promise.all([main, ...spares].map((it) => it?.end()))),
  };
  try {
    pool.release(await pool.acquire(0));
    return pool;
  } catch (error) {
    await pool.close().catch(() => {});
    throw error;
  }
}

class Connection implements DatabaseConnection {
  isBroken = false;
  private ending: Error | undefined;

  constructor(readonly client: PoolClient) {
    // The pool listens only while a connection is idle, and the server may end one between two statements.
    client.on("error", (error) => {
      this.isBroken = true;
      this.ending ??= error;
    });
  }

  async executeQuery<Row>({ sql, parameters }: CompiledQuery): Promise<QueryResult<Row>> {
    if (this.ending) throw this.ending;
    try {
      const { command, rowCount, rows = [] } = await this.client.query<any>(sql, parameters.map(inUtc));
      return /^(INSERT|UPDATE|DELETE|MERGE)$/.test(command) ? { rows, numAffectedRows: BigInt(rowCount!) } : { rows };
    } catch (error) {
      // The error arrives before the socket closes, and the pool would hand the connection out again meanwhile.
      const isFatal = /^(57P|08|25P03)/.test((error as DriverError).code ?? "");
      this.isBroken ||= isFatal || sql === "rollback";
      if (error instanceof Error) Error.captureStackTrace(error);
      throw error;
    }
  }

  streamQuery(): never {
    throw new Error("Kysely's 'stream' needs a PostgreSQL instance of your own. Use 'stream()' of a Linqua query.");
  }
}

/** `pg` would write a date in the local zone, and a column with no zone would keep that day and hour. */
function inUtc(value: unknown): unknown {
  if (typeof value !== "object") return value;
  if (value instanceof Date) return dateText(value);
  return Array.isArray(value) && value.some((item) => typeof item === "object") ? value.map(inUtc) : value;
}

const [DATE, TIMESTAMP, DATE_ARRAY, TIMESTAMP_ARRAY, TEXT_ARRAY] = [1082, 1114, 1182, 1115, 1009];

/** Likewise it would read them in the local zone. A parser that the program has set for itself still holds. */
function typesInUtc({ types }: Pg): CustomTypesConfig {
  const getTypeParser = (type: number, format?: "text"): ((text: string) => unknown) => {
    const usual = types.getTypeParser(type, format);
    const mended = (parsed: unknown, text: any): unknown =>
      Array.isArray(parsed)
        ? parsed.map((item, index) => mended(item, text[index]))
        : parsed instanceof Date
          ? (parseDate(text) ?? parsed)
          : parsed;
    if (type === DATE || type === TIMESTAMP) return (text) => mended(usual(text), text);
    if (type !== DATE_ARRAY && type !== TIMESTAMP_ARRAY) return usual;
    return (text) => mended(usual(text), types.getTypeParser(TEXT_ARRAY as number)(text));
  };
  return { getTypeParser } as CustomTypesConfig;
}

/** It has no `cause`, since a driver's error may carry the URL. */
function cannotConnect(error: DriverError, url: string): Error {
  const { code, message } = error;
  if (code === "ERR_INVALID_URL" || error instanceof URIError) return new Error(MALFORMED);
  const reason = withoutPasswords(message || String(code), url);
  return Object.assign(new Error(`Cannot connect to PostgreSQL: ${reason}`), { code });
}

function withoutPasswords(message: string, url: string): string {
  const written = [/^[^/]*\/\/[^:/]*:(.+)@/.exec(url)?.[1], /[?&]password=([^&]+)/.exec(url)?.[1]];
  const forms = written.flatMap((password) =>
    password ? [password, new URLSearchParams(`p=${password}`).get("p")!] : [],
  );
  return forms.reduce((text, password) => (password ? text.replaceAll(password, "***") : text), message);
}
