import { describe, expect, test } from "vitest";
import { linq } from "../../../runtime/index.js";
import { dialects } from "../databases.js";
import { column, useShop } from "./shop.js";

describe.each(dialects)("%s", { timeout: 10_000 }, (dialect) => {
  describe("a query with tables from several places", () => {
    const db = useShop(dialect);
    const ordersOfBo = (first, second): any =>
      linq.sql`from c in ${first.customers} join o in ${second.orders} on c.id equals o.customerId where c.id === 2 select o`;

    test("tracks its rows in the unit of work that it starts from", async () => {
      const work = db.$track();
      const order = await ordersOfBo(work, work).single();
      expect(await ordersOfBo(work, db).single()).toBe(order);
      order.note = "edited";
      await work.$submit();
      expect(await column(db.orders, "note")).toEqual([null, null, "edited"]);
    });

    test.each(["the database", "another unit of work"])("is refused a tracked table after one of %s", async (start) => {
      const [first, work] = [start === "the database" ? db : db.$track(), db.$track()];
      const joined = (second) =>
        first.customers.join(
          second.orders,
          (c) => c.id,
          (o) => o.customerId,
          (_, o) => o,
        );
      for (const query of [(second) => ordersOfBo(first, second), joined]) {
        expect(await query(first).toArray()).not.toEqual([]);
        await expect(query(work).toArray()).rejects.toThrow(/unit of work that the query does not start from/);
      }
    });

    test("may mix them in a write, which gives no rows", async () => {
      expect(await ordersOfBo(db, db.$track()).update({ note: "a" })).toBe(1);
    });
  });
});
