// After `npm run build`: node dist/cli.js run examples/sql/report.ts
// model.ts is what `linqua scaffold` wrote for a database made from shop.sql.
import { readFileSync } from "node:fs";
import { sql } from "kysely";
import { linq } from "linqua";
import { connect } from "./model.js";

const db = await connect("sqlite::memory:");
const statements = readFileSync(new URL("shop.sql", import.meta.url), "utf8").match(/[^;]+;/g) ?? [];
for (const statement of statements) await sql.raw(statement).execute(db.kysely);

await db.orders.insert({ customerId: 2, placedOn: new Date("2025-03-01"), freight: 12 });

const since = new Date("2025-02-01");
const report = linq.sql`
  from c in ${db.customers}
  let recent = from o in c.orders where o.placedOn >= ${since} orderby o.placedOn select o
  orderby c.name
  select { name: c.name, freight: recent.sum(o => o.freight), days: recent.select(o => o.placedOn) }
`;

console.log(report.toSql().sql);
for await (const { name, freight, days } of report) {
  console.log(`${name}: ${freight.toFixed(2)} [${days.map((day: Date) => day.toISOString().slice(0, 10))}]`);
}
await db.close();
