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

  describe("keys that are read as one value", () => {
    const db = useShop(
      dialect,
      `create table sensors (id integer primary key);
       create table readings (sensor_id integer not null references sensors, at timestamp not null, v integer,
         primary key (sensor_id, at))`,
      [
        "delete from readings",
        "delete from sensors",
        "insert into sensors values (1), (2)",
        `insert into readings values (1, '2024-01-01 10:00:00.123111', 1), (1, '2024-01-01 10:00:00.123456', 2),
           (2, '2024-01-01 10:00:00.123111', 3), (2, '2024-01-01 10:00:00.124456', 4)`,
      ],
      {},
    );
    const SAME = /Two rows of 'readings' have keys that are read as the same value/;
    const of = (work, id): any => linq.sql`from r in ${work.readings} where r.sensorId === ${id} select r`;
    const reads = {
      plainly: (work, id) => of(work, id).toArray(),
      "as a page": (work, id) =>
        of(work, id)
          .orderBy((r) => r.at)
          .take(5)
          .toArray(),
      "through a subquery": (work, id) =>
        of(work, id)
          .orderBy((r) => r.v)
          .take(5)
          .where((r) => r.v > 0)
          .toArray(),
      "after distinct": (work, id) => of(work, id).distinct().toArray(),
      "as keys of groups": (work, id) =>
        of(work, id)
          .groupBy((r) => r)
          .select((g) => g.key)
          .toArray(),
      "as a stream": (work, id) => of(work, id).stream().toArray(),
      "as children": async (work, id) =>
        (await linq.sql`from s in ${work.sensors.include({ readings: true })} where s.id === ${id} select s`.single())
          .readings,
      "one by one": async (work, id) => [await of(work, id).minBy((r) => r.v), await of(work, id).maxBy((r) => r.v)],
    };

    test.each(Object.entries(reads))("are refused when read %s", async (_, read) => {
      await expect(read(db.$track(), 1)).rejects.toThrow(SAME);
    });

    test("are not mistaken for one row that is read in many ways, or changed meanwhile", async () => {
      const work = db.$track();
      const rows = await of(work, 2).toArray();
      await db.raw("update readings set v = v + 10");
      for (const read of Object.values(reads))
        expect((await read(work, 2)).map((row) => rows.indexOf(row)).sort()).toEqual([0, 1]);
      const twice = linq.sql`from r in ${of(work, 2).distinct()} from s in ${work.sensors} select r`;
      expect(new Set(await twice.toArray()).size).toBe(2);
    });

    test("are not mistaken for a key that has been written", async () => {
      const work = db.$track();
      const row = await work.readings.single((r) => r.v === 3);
      row.at = new Date("2025-01-01");
      await work.$submit();
      expect(await work.readings.single((r) => r.v === 3)).toBe(row);
    });
  });
});
