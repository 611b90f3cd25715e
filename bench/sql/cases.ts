// Each query twice: under `linq.sql` with no build step, and as one would write it in Kysely.
import type { Kysely } from "kysely";
import * as postgres from "kysely/helpers/postgres";
import * as sqlite from "kysely/helpers/sqlite";
import type { linq as Linq } from "../../runtime/index.js";
import type { Dialect } from "../../sql/statement/sql.js";
import { ORDERS, type Shop } from "./shop.js";

export interface Case {
  readonly name: string;
  /** How many calls make one timing. */
  readonly calls: number;
  linqua(call: number): Promise<unknown>;
  kysely(call: number): Promise<unknown>;
}

export function casesFor(
  linq: typeof Linq,
  db: { customers: unknown; orders: unknown; kysely: Kysely<Shop> },
  dialect: Dialect,
): Case[] {
  const { kysely } = db;
  const idOf = (call: number): number => ((call * 4099) % ORDERS) + 1;
  const jsonArrayFrom = (dialect === "sqlite" ? sqlite : postgres).jsonArrayFrom as typeof postgres.jsonArrayFrom;
  return [
    {
      name: "lookup by key",
      calls: 1000,
      linqua: (call) => linq.sql`from o in ${db.orders} where o.id === ${idOf(call)} select o`.first(),
      kysely: (call) =>
        kysely
          .selectFrom("orders")
          .select(["id", "customer_id as customerId", "product", "quantity", "price"])
          .where("id", "=", idOf(call))
          .executeTakeFirstOrThrow(),
    },
    {
      name: "join",
      calls: 1,
      linqua: () =>
        linq.sql`
          from o in ${db.orders}
          join c in ${db.customers} on o.customerId equals c.id
          where o.quantity > ${3}
          orderby o.id
          select { id: o.id, customer: c.name, total: o.quantity * o.price }
        `.toArray(),
      kysely: () =>
        kysely
          .selectFrom("orders as o")
          .innerJoin("customers as c", "o.customer_id", "c.id")
          .where("o.quantity", ">", 3)
          .select((e) => ["o.id", "c.name as customer", e("o.quantity", "*", e.ref("o.price")).as("total")])
          .orderBy("o.id")
          .execute(),
    },
    {
      name: "grouped report",
      calls: 1,
      linqua: () =>
        linq.sql`
          from o in ${db.orders}
          group o by o.customer.city into g
          orderby g.key
          select { city: g.key, orders: g.count(), revenue: g.sum(o => o.quantity * o.price), dearest: g.max(o => o.price) }
        `.toArray(),
      async kysely() {
        const rows = await kysely
          .selectFrom("orders as o")
          .innerJoin("customers as c", "o.customer_id", "c.id")
          .groupBy("c.city")
          .select((e) => [
            "c.city",
            e.fn.countAll().as("orders"),
            e.fn.sum(e("o.quantity", "*", e.ref("o.price"))).as("revenue"),
            e.fn.max("o.price").as("dearest"),
          ])
          .orderBy("c.city")
          .execute();
        return rows.map((row) => ({ ...row, orders: Number(row.orders) }));
      },
    },
    {
      name: "hierarchical result",
      calls: 1,
      linqua: () =>
        linq.sql`
          from c in ${db.customers}
          orderby c.id
          select { name: c.name, orders: from o in c.orders orderby o.id select { id: o.id, product: o.product, price: o.price } }
        `.toArray(),
      async kysely() {
        const rows = await kysely
          .selectFrom("customers as c")
          .select((e) => [
            "c.name",
            jsonArrayFrom(
              e
                .selectFrom("orders as o")
                .select(["o.id", "o.product", "o.price"])
                .whereRef("o.customer_id", "=", "c.id")
                .orderBy("o.id"),
            ).as("orders"),
          ])
          .orderBy("c.id")
          .execute();
        if (dialect === "sqlite") for (const row of rows) row.orders = JSON.parse(row.orders as unknown as string);
        return rows;
      },
    },
  ];
}
