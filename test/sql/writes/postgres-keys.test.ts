import { describe, expect, test } from "vitest";
import { linq } from "../../../runtime/index.js";
import { server } from "../databases.js";
import { useShop } from "./shop.js";

describe.skipIf(!server)("keys in PostgreSQL", { timeout: 10_000 }, () => {
  describe("a table that another inherits from", () => {
    const db = useShop(
      "postgres",
      `create table bases (id integer primary key, v text);
       create table kids () inherits (bases);
       create table parts (id integer primary key) partition by hash (id);
       create table part partition of parts for values with (modulus 1, remainder 0)`,
      [
        "delete from bases",
        "delete from parts",
        "insert into bases values (1, 'base')",
        "insert into kids values (1, 'drop'), (1, 'kid')",
        "insert into parts values (1)",
      ],
      {},
    );
    const values = async () => (await db.raw("select v from bases order by v")).map(({ v }) => v);

    describe.each<[string, () => any]>([
      ["a page", () => db.bases.where((b) => b.v === "drop").take(1)],
      [
        "a join",
        () =>
          linq.sql`from p in ${db.parts} join b in ${db.bases} on p.id equals b.id where b.v === ${"drop"} select b`,
      ],
      [
        "a choice",
        () => linq.sql`from b in ${db.bases} where b.id === ${1} select b.v === ${"drop"} ? b : null`.take(9),
      ],
    ])("is written only in the rows of %s", (_, query) => {
      test("by delete", async () => {
        expect([await query().delete(), await values()]).toEqual([1, ["base", "kid"]]);
      });

      test("by update", async () => {
        expect([await query().update({ v: "new" }), await values()]).toEqual([1, ["base", "kid", "new"]]);
      });
    });

    test("is refused rows that are known only by their key, unlike a partitioned one", async () => {
      const drop = db.bases.where((b) => b.v === "drop");
      await expect(drop.union(drop).delete()).rejects.toThrow(/inherits from it may repeat a key/);
      expect(await values()).toEqual(["base", "drop", "kid"]);
      expect(await db.parts.union(db.parts).delete()).toBe(1);
    });
  });

  describe("an upsert with a null in its key", () => {
    const columns = "id serial primary key, a integer, b_part integer, v text";
    const db = useShop(
      "postgres",
      `create table alike (${columns}, unique nulls not distinct (a, b_part));
       create table apart (${columns}, unique (a, b_part));
       create table filled (id serial primary key, a integer default 7 unique nulls not distinct, v text)`,
      ["delete from alike", "delete from apart", "delete from filled"],
      {},
    );
    const on = ["a", "bPart"];
    const rows = (v) => [
      { a: 1, bPart: null, v },
      { a: null, bPart: null, v },
      { a: 2, v },
      { a: 1, bPart: 1, v },
    ];

    test("updates where nulls are not distinct", async () => {
      const first = await db.alike.upsert(rows("x"), { on });
      const second = await db.alike.upsert(rows("y"), { on });
      expect(second).toEqual(first.map((row) => ({ ...row, v: "y" })));
      expect(await db.alike.orderBy((row) => row.id).toArray()).toEqual(second);
    });

    test("inserts where they are", async () => {
      for (const v of ["x", "y"]) await db.apart.upsert(rows(v), { on });
      expect(await db.apart.count()).toBe(7);
    });

    test("is refused that key twice, whether or not it is stored", async () => {
      const [row] = rows("x");
      for (const count of [0, 1]) {
        await expect(db.alike.upsert([row, row], { on })).rejects.toThrow(/given twice/);
        expect(await db.alike.count()).toBe(count);
        await db.alike.upsert(row, { on });
      }
    });

    test("does not take a default for a null", async () => {
      await db.filled.insert({ a: null, v: "x" });
      expect(await db.filled.upsert({ v: "y" }, { on: ["a"] })).toMatchObject({ a: 7 });
      expect(await db.filled.count((row) => row.v === "x")).toBe(1);
    });
  });
});
