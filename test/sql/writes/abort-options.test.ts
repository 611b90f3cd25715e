// Kysely 0.29 gives a connection options after the usual arguments, and a driver of the program's may need them.
import Sqlite from "better-sqlite3";
import { Kysely, SqliteDialect } from "kysely";
import { describe, expect, test, vi } from "vitest";
import { openKysely } from "../../../sql/connection/own-kysely.js";
import { sqlite as engine } from "../../../sql/dialects/sqlite/engine.js";
import { connectModel } from "../../../sql/index.js";
import { useShop } from "./shop.js";

const options = { signal: new AbortController().signal };

const instance = () => new Kysely<any>({ dialect: new SqliteDialect({ database: new Sqlite(":memory:") }) });
const query = instance()
  .selectNoFrom((it) => it.lit(1).as("one"))
  .compile();

const send = (kysely) =>
  kysely.getExecutor().provideConnection(async (connection) => {
    const results = [await connection.executeQuery(query, options)];
    for await (const result of connection.streamQuery(query, 5, options)) results.push(result);
    expect(results).toMatchObject([{ rows: [{}] }, { rows: [{}] }]);
  });

describe("abort options reach the driver", () => {
  const shop = useShop("sqlite");

  test.each([false, true])("of a database opened by its URL (adapted: %s)", async (isAdapted) => {
    const pool = await engine.open(shop.url, false);
    const connection = await pool.acquire(0);
    const [execute, stream] = [vi.spyOn(connection, "executeQuery"), vi.spyOn(connection, "streamQuery")];
    const adapt = (given) => (isAdapted ? Promise.resolve(given) : undefined);
    const kysely = await openKysely({ ...engine, open: async () => pool }, shop.url, { log() {}, adapt });
    await kysely.transaction().execute(send);
    await kysely.destroy();
    expect(execute).toHaveBeenCalledWith(query, options);
    expect(stream).toHaveBeenCalledWith(query, 5, options);
  });

  test("of a transaction of one's own", async () => {
    const kysely = instance();
    const connection = await kysely.getExecutor().provideConnection(async (given) => given);
    const execute = vi.spyOn(connection, "executeQuery");
    let stream;
    await kysely.transaction().execute(async (own) => {
      // Kysely 0.28's executor would not pass them on.
      stream = vi.spyOn(Object.getPrototypeOf(own.getExecutor()), "stream");
      const db: any = await connectModel(shop.model, own);
      await db.$transaction((tx) => send(tx.kysely));
    });
    await kysely.destroy();
    expect(execute).toHaveBeenCalledWith(query, options);
    expect(stream).toHaveBeenCalledWith(query, 5, options);
    stream.mockRestore();
  });
});
