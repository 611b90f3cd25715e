// After `npm run build`: node dist/cli.js run examples/sql/write.ts
import { readFileSync } from "node:fs";
import { sql } from "kysely";
import { ValidationError } from "linqua/sql";
import { connect } from "./model.js";

const db = await connect("sqlite::memory:", {
  rules: { orders: (order) => (order.freight > 500 ? "Freight over 500 needs a quote." : undefined) },
});
const statements = readFileSync(new URL("shop.sql", import.meta.url), "utf8").match(/[^;]+;/g) ?? [];
for (const statement of statements) await sql.raw(statement).execute(db.kysely);
const placedOn = new Date("2025-03-01");

// Commands write at once.
await db.$transaction(async (tx) => {
  const order = await tx.orders.insert({ customerId: 2, placedOn, freight: 12 });
  console.log(`Inserted order ${order.id}.`);
  const count = await tx.orders.where((o) => o.freight > 100).update((o) => ({ freight: o.freight * 0.9 }));
  console.log(`Discounted ${count} order.`);
});

// A unit of work writes what has been done to its objects.
const work = db.$track();
const harbour = await work.customers.include({ orders: true }).single((c) => c.id === 1);
harbour.city = "Porto";
work.orders.remove(harbour.orders[0]!);
const added = work.customers.add({ name: "Cedar Paper", orders: [{ placedOn, freight: 3 }] });
await work.$submit();
console.log(`Added customer ${added.id}, with order ${added.orders[0]!.id}.`);

try {
  await db.orders.where(() => true).update((o) => ({ freight: o.freight * 10 }));
} catch (error) {
  if (!(error instanceof ValidationError)) throw error;
  console.log(error.message);
}
await db.close();
