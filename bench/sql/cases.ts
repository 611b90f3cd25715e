// Each query twice: under `linq.sql` with no build step or as a chain, and as one would write it in Kysely.
import { sql, type Kysely } from "kysely";
import * as postgres from "kysely/helpers/postgres";
import * as sqlite from "kysely/helpers/sqlite";
import type { linq as Linq } from "../../runtime/index.js";
import type { Dialect } from "../../sql/dialects/dialect.js";
import type * as Chains from "./chains.js";
import { ORDERS, type Shop } from "./shop.js";

export interface Case {
  readonly name: string;
  /** How many calls make one timing. */
  readonly calls: number;
  /** The greatest ratio that is allowed, if not the usual one. */
  readonly target?: number;
  linqua(call: number): Promise<unknown>;
  kysely(call: number): Promise<unknown>;
}

export function casesFor(
  linq: typeof Linq,
  chains: typeof Chains,
  db: Chains.Tables & { kysely: Kysely<Shop> },
  dialect: Dialect,
): Case[] {
  const { kysely } = db;
  const idOf = (call: number): number => ((call * 4099) % ORDERS) + 1;
  const jsonArrayFrom = (dialect === "sqlite" ? sqlite : postgres).jsonArrayFrom as typeof postgres.jsonArrayFrom;
  const orderById = (call: number): Promise<unknown> =>
    kysely
      .selectFrom("orders")
      .select(["id", "customer_id as customerId", "product", "quantity", "price"])
      .where("id", "=", idOf(call))
      .executeTakeFirstOrThrow();
  const withOrdersParsed = <Row extends { orders: unknown }>(rows: Row[]): Row[] => {
    if (dialect === "sqlite") for (const row of rows) row.orders = JSON.parse(row.orders as string);
    return rows;
  };
  return [
    {
      name: "lookup by key",
      calls: 1000,
      linqua: (call) => linq.sql`from o in ${db.orders} where o.id === ${idOf(call)} select o`.first(),
      kysely: orderById,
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
        return withOrdersParsed(rows);
      },
    },
    {
      name: "newest 20",
      calls: 200,
      linqua: () => linq.sql`from e in ${db.events} orderby e.at descending take ${20} select e`.toArray(),
      async kysely() {
        const rows = await kysely.selectFrom("events").selectAll().orderBy("at", "desc").limit(20).execute();
        if (dialect === "sqlite") for (const row of rows) row.at = new Date(`${(row.at as string).replace(" ", "T")}Z`);
        return rows;
      },
    },
    {
      name: "distinct count",
      calls: 1,
      linqua: () =>
        linq.sql`
          from e in ${db.events}
          group e by e.kind into g
          orderby g.key
          select { kind: g.key, visitors: g.select(e => e.visitor).distinct().count() }
        `.toArray(),
      async kysely() {
        const rows = await kysely
          .selectFrom("events")
          .groupBy("kind")
          .select((e) => ["kind", e.fn.count("visitor").distinct().as("visitors")])
          .orderBy("kind")
          .execute();
        for (const row of rows) row.visitors = Number(row.visitors);
        return rows;
      },
    },
    {
      name: "chain: rank",
      calls: 1,
      linqua: () => chains.ranks(db, 30_000),
      async kysely() {
        const rows = await kysely
          .selectFrom("events")
          .where("id", "<=", 30_000)
          .select(["id", sql<number>`row_number() over (order by score desc, id) - 1`.as("rank")])
          .orderBy("score", "desc")
          .orderBy("id")
          .execute();
        for (const row of rows) row.rank = Number(row.rank);
        return rows;
      },
    },
    {
      name: "chain: lookup by key",
      calls: 1000,
      linqua: (call) => chains.orderById(db, idOf(call)),
      kysely: orderById,
    },
    {
      name: "chain: top 50",
      calls: 3,
      linqua: (call) => chains.largeOrders(db, `City ${call}`, 3),
      kysely: (call) =>
        kysely
          .selectFrom("orders as o")
          .innerJoin("customers as c", "o.customer_id", "c.id")
          .where("o.quantity", ">", 3)
          .where("c.city", "=", `City ${call}`)
          .select(["o.id", "c.name as customer", "o.price"])
          .orderBy("o.price", "desc")
          .orderBy("o.id")
          .limit(50)
          .execute(),
    },
    {
      name: "chain: include",
      calls: 1,
      linqua: () => chains.customersWithOrders(db, 1000),
      async kysely() {
        const rows = await kysely
          .selectFrom("customers as c")
          .where("c.id", "<=", 1000)
          .selectAll("c")
          .select((e) =>
            jsonArrayFrom(
              e
                .selectFrom("orders as o")
                .select(["o.id", "o.customer_id as customerId", "o.product", "o.quantity", "o.price"])
                .whereRef("o.customer_id", "=", "c.id")
                .orderBy("o.id"),
            ).as("orders"),
          )
          .orderBy("c.id")
          .execute();
        return withOrdersParsed(rows);
      },
    },
  ];
}
