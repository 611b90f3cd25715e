import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import { Kysely, PostgresDialect, sql, SqliteDialect } from "kysely";
import pg from "pg";
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { connectModel } from "../../../sql/index.js";
import { connectWithoutModel } from "../../../sql/scaffold/live.js";
import { dialects } from "../databases.js";
import { column, failure, useShop } from "./shop.js";

const instanceOf = (dialect, url) =>
  new Kysely({
    dialect:
      dialect === "sqlite"
        ? new SqliteDialect({ database: new Sqlite(url.slice("sqlite:".length)) })
        : new PostgresDialect({ pool: new pg.Pool({ connectionString: url, max: 2 }) }),
  });

const numbers = (db, count) =>
  db.notes.fromSql(
    sql`with recursive n (rank) as (select 1 union all select rank + 1 from n where rank < ${count}) select cast(null as text) as body, rank from n`,
  );

describe.each(dialects)("%s", (dialect) => {
  const shop = useShop(dialect);
  const names = () => column(shop.tags, "name").then((all) => all.slice(2));

  describe.each(["a URL", "an instance of one's own"])("through %s", (kind) => {
    let db;
    beforeAll(async () => {
      db = await connectModel(shop.model, kind === "a URL" ? shop.url : instanceOf(dialect, shop.url));
      if (dialect === "sqlite") await sql`pragma synchronous = off`.execute(db.kysely);
    });
    afterAll(() => db.kysely.destroy());

    test("a transaction commits or rolls back, Kysely's statements included, and then has ended", async () => {
      const ended = await db.$transaction(async (tx) => {
        await tx.tags.insert({ name: "a" });
        await tx.kysely.insertInto("tags").values({ name: "b" }).execute();
        return tx;
      });
      const failing = db.$transaction(async (tx) => {
        await tx.tags.where(() => true).update({ name: "c" });
        throw new Error("mine");
      });
      await expect(failing).rejects.toThrow("mine");
      for (const use of [
        () => ended.tags.count(),
        () => ended.tags.insert([{ name: "d" }, { name: "e" }]),
        () => ended.$transaction(() => {}),
        () => sql`select 1`.execute(ended.kysely),
      ])
        await expect(use()).rejects.toThrow(/has ended/);
      expect(await names()).toEqual(["a", "b"]);
    });

    test("savepoints that are started together run in turn, and one that fails undoes only its own", async () => {
      await db.$transaction((tx) =>
        Promise.allSettled([
          tx.$transaction(async (inner) => {
            await inner.tags.insert({ name: "undone" });
            await sleep(20);
            await tx.tags.insert({ name: "undone too" });
            await inner.customers.insert({ name: "Ann" });
          }),
          tx.$transaction((inner) => inner.$transaction((deeper) => deeper.tags.insert({ name: "a" }))),
          tx.tags.insert({ name: "b" }),
        ]),
      );
      expect((await names()).sort()).toEqual(["a", "b"]);
    });

    test.each([
      ["the model", (tx) => tx.customers.insert({ name: "Ann" })],
      ["Kysely", (tx) => tx.kysely.insertInto("customers").values({ name: "Ann" }).execute()],
    ])("a failure through %s that is swallowed never looks committed when it was not", async (_, fail) => {
      const outcome = db.$transaction(async (tx) => {
        await tx.tags.insert({ name: "a" });
        await fail(tx).catch(() => {});
      });
      if (dialect === "sqlite") await outcome;
      else await expect(outcome).rejects.toThrow(/rolled back.*duplicate key/);
      expect(await names()).toEqual(dialect === "sqlite" ? ["a"] : []);
    });

    test("nothing is written after the database has ended the transaction", async () => {
      const ending =
        dialect === "sqlite" ? sql`insert or rollback into customers (name) values ('Ann')` : sql`rollback`;
      const outcome = db.$transaction(async (tx) => {
        await tx.tags.insert({ name: "a" });
        await ending.execute(tx.kysely).catch(() => {});
        await tx.tags.insert({ name: "b" }).catch(() => {});
      });
      await expect(outcome).rejects.toThrow(/rolled back|ended/);
      expect(await names()).toEqual([]);
    });

    test("a query from outside is not drawn into a transaction", async () => {
      let failing;
      await new Promise((written) => {
        const work = async (tx) => {
          written(await tx.tags.insert({ name: "inside" }));
          await sleep(60);
          throw new Error("undone");
        };
        failing = failure(db.$transaction(work));
      });
      expect(
        await Promise.all([db.tags.count((t) => t.name === "inside"), db.notes.insert({ rank: 1 }), failing]),
      ).toMatchObject([0, {}, {}]);
      expect([await names(), await db.notes.count()]).toEqual([[], 1]);
    });

    test("a query on the database inside its transaction works or rejects", async () => {
      const counting = db.$transaction(() => db.tags.count());
      if (dialect === "sqlite") await expect(counting).rejects.toThrow(/would wait forever/);
      else expect(await counting).toBe(2);
    });

    test("a write in Kysely's transaction is all or nothing, and is part of it", async () => {
      const work = db.kysely.transaction().execute(async (transaction) => {
        const inside: any = await connectModel(shop.model, transaction);
        await failure(inside.customers.insert([{ name: "New" }, { name: "Ann" }]));
        await inside.$transaction(async (tx) => [
          await tx.tags.insert({ name: "a" }),
          await sql`select 1`.execute(transaction),
        ]);
        throw new Error(`${await inside.customers.count()} ${await inside.tags.count()}`);
      });
      await expect(work).rejects.toThrow("3 3");
      expect(await names()).toEqual([]);
    });

    test("a stream gives every row, whatever its loop does", async () => {
      let sum = 0;
      for await (const { rank } of numbers(db, 12_500).stream()) {
        sum += rank;
        if (rank === 2) await db.$transaction((tx) => tx.tags.insert({ name: "a" }));
        if (rank === 3)
          for await (const _ of numbers(db, 1500).stream()) if (_.rank === 1) sum += await db.tags.count();
      }
      expect(sum).toBe((12_500 * 12_501) / 2 + 3);
    });

    test("a stream that is left gives its connection back, and one in a transaction ends with it", async () => {
      for (let count = 0; count < 12; count++) expect((await numbers(db, 2000).stream().first()).rank).toBe(1);
      const left = await db.$transaction(async (tx) => {
        for await (const { rank } of numbers(tx, 1500).stream())
          if (rank % 500 === 0) await tx.tags.insert({ name: `n${rank}` });
        const rows = numbers(tx, 1500).stream()[Symbol.asyncIterator]();
        await rows.next();
        return rows;
      });
      await expect(
        (async () => {
          while (!(await left.next()).done);
        })(),
      ).rejects.toThrow(/has ended/);
      expect(await names()).toEqual(["n500", "n1000", "n1500"]);
    });

    test.runIf(dialect === "postgres")("an abort stops the statement in the database", async () => {
      const slow = db.tags.fromSql(sql`select tags.* from tags, pg_sleep(60)`);
      await expect(slow.toArray({ signal: AbortSignal.timeout(100) })).rejects.toMatchObject({ name: "TimeoutError" });
      await expect(slow.stream({ signal: AbortSignal.timeout(100) }).toArray()).rejects.toMatchObject({
        name: "TimeoutError",
      });
      const sleeping = "select 1 from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()";
      await vi.waitFor(async () => expect(await shop.raw(sleeping)).toEqual([]), 20_000);
      expect(await db.tags.count()).toBe(2);
    });
  });

  test("a lock is waited for, without stopping the process", async () => {
    const other = await shop.connect();
    let waiting;
    await other.$transaction(async (tx) => {
      await tx.products.where(() => true).update({ stock: 10 });
      waiting = shop.products.where(() => true).update((p) => ({ stock: p.stock + 1 }));
      await sleep(150);
    });
    await waiting;
    expect(await column(shop.products, "stock")).toEqual([11, 11]);
  });

  test.runIf(dialect === "postgres")("transactions that each need two more connections do not starve", async () => {
    const db = await shop.connect();
    // All ten have their connection before any goes deeper.
    let arrived = 0;
    const gathered = async (count) => {
      arrived++;
      while (arrived < count) await sleep(5);
    };
    const deep = () =>
      db.$transaction(async () => {
        await gathered(10);
        return db.$transaction(() => gathered(20).then(() => db.tags.count()));
      });
    expect(await Promise.all(Array.from({ length: 10 }, deep))).toEqual(Array(10).fill(2));
  });

  test("Kysely's own transaction does not look committed either", async () => {
    const outcome = shop.kysely.transaction().execute(async (transaction) => {
      await transaction.insertInto("tags").values({ name: "a" }).execute();
      await sql
        .raw(`insert ${dialect === "sqlite" ? "or rollback" : ""} into customers (name) values ('Ann')`)
        .execute(transaction)
        .catch(() => {});
    });
    await expect(outcome).rejects.toThrow(/rolled back/);
    expect(await names()).toEqual([]);
  });

  describe("read-only", () => {
    afterEach(() => vi.unstubAllEnvs());
    const refuses = async (db) => {
      await expect(db.tags.insert({ name: "a" })).rejects.toThrow(/read.?only/);
      await expect(db.$transaction((tx) => tx.kysely.deleteFrom("notes").execute())).rejects.toThrow(/read.?only/);
      expect(await db.$transaction((tx) => tx.tags.count())).toBe(2);
    };

    test("with a model that is only in memory", async () => {
      const { db } = await connectWithoutModel(shop.url);
      await refuses(db).finally(db.close);
    });

    test("for every connection of a process", async () => {
      vi.stubEnv("LINQUA_READ_ONLY", "1");
      await refuses(await shop.connect());
      const instance = instanceOf(dialect, shop.url);
      await refuses(await connectModel(shop.model, instance)).finally(() => instance.destroy());
    });
  });

  describe.runIf(dialect === "postgres")("when the server ends a connection", () => {
    const end = (tx) =>
      sql`select pg_backend_pid() as id`
        .execute(tx.kysely ?? tx)
        .then(({ rows }) => shop.raw(`select pg_terminate_backend(${rows[0].id}, 5000)`));

    test.each([
      [
        "between statements",
        (db) => db.$transaction(async (tx) => [await tx.tags.insert({ name: "a" }), await end(tx), await sleep(20)]),
      ],
      [
        "in a statement",
        (db) => db.$transaction((tx) => sql`select pg_terminate_backend(pg_backend_pid())`.execute(tx.kysely)),
      ],
      [
        "in Kysely's transaction",
        (db) => db.kysely.transaction().execute(async (tx) => [await end(tx), await sql`select 1`.execute(tx)]),
      ],
    ])("%s, the call rejects and the next one works", async (_, work) => {
      const db = await shop.connect();
      await expect(work(db)).rejects.toThrow(/terminat/);
      expect(await db.tags.count()).toBe(2);
    });
  });

  test.runIf(dialect === "postgres")("floats keep every digit where the server would drop some", async () => {
    await shop.things.insert({ ratio: 0.1 + 0.2 });
    const url = `${shop.url}?options=-c%20extra_float_digits%3D0`;
    for (const target of [url, instanceOf(dialect, url)]) {
      const db: any = await connectModel(shop.model, target);
      const read = (from) => from.things.select((t) => t.ratio).single();
      const inTransaction = await db.kysely
        .transaction()
        .execute(async (tx) => read(await connectModel(shop.model, tx)));
      expect([inTransaction, await read(db)]).toEqual([0.1 + 0.2, 0.1 + 0.2]);
      await db.kysely.destroy();
    }
  });
});
