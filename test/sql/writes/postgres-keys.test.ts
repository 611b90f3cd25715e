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
});
