// The names in the text of a `sqlFunction` do not capture its arguments.
import { describe, expect, test } from "vitest";
import { linq } from "../../runtime/index.js";
import { sqlFunction } from "../../sql/index.js";
import { ATTACHED, toLambdaSite } from "../../compiler/tree/lambda.js";
import { dialects, useDatabase } from "./databases.js";

/** A function that calls `f`, with its tree as the plugins would attach it. */
const calling = (text, f) =>
  Object.assign(new Function("f", `return ${text}`)(f), {
    [Symbol.for(ATTACHED)]: [JSON.stringify(toLambdaSite(text)), () => f],
  });

describe.each(dialects)("%s", (dialect) => {
  const db = useDatabase(
    dialect,
    "create table orders (id integer primary key, place integer); insert into orders values (1, 7), (2, 7), (3, 7);",
  );

  test.each([
    "select count(*) from orders o where o.id < $1",
    "select count(*) from orders O where O.id < $1",
    'select count(*) from orders as "o" where id < $1',
    "select count(*) from orders where orders.id < $1",
    "select count(*) from orders o join orders o2 on o2.id = o.id, (select 1 as id) t where o.id < $1",
    "with o as (select id from orders) select count(*) from o where id < $1",
  ])("%s", async (text) => {
    const before = sqlFunction("integer", `(${text})`);
    for (const query of [
      linq.sql`from o in ${db.orders} orderby o.id select ${before}(o.id)`,
      linq.sql`from orders in ${db.orders} orderby orders.id select ${before}(orders.id)`,
      linq.sql`from o in ${db.orders.orderBy((o) => o.id).take(3)} where o.id > 0 select ${before}(o.id)`,
      linq.sql`from o in ${db.orders} orderby o.id select ${before}(${before}(o.id) + 1)`,
      linq.sql`from o in ${db.orders} orderby o.id select ${before}(${db.orders}.count(x => x.id <= o.id))`,
    ])
      expect(await query.toArray()).toEqual([0, 1, 2]);

    const places = db.orders.orderBy((o) => o.id).select((o) => o.place);
    await db.orders.where((o) => o.id > 0).update(calling("(o) => ({ place: f(o.id) })", before));
    expect(await places.toArray()).toEqual([0, 1, 2]);
    await db.orders.where(calling("(o) => f(o.id) === 1", before)).update({ place: 9 });
    expect(await places.toArray()).toEqual([0, 9, 2]);
  });

  test("a `with` may not hide a table that an argument reads", async () => {
    const counted = (name) => {
      const same = sqlFunction("integer", `(with ${name} (id) as (select 1) select $1 from ${name})`);
      return linq.sql`from o in ${db.orders} select ${same}(${db.orders}.count(x => x.id > o.id))`.max();
    };
    await expect(async () => counted("orders")).rejects.toThrow(/hides the table 'orders'/);
    expect(await counted("one")).toBe(2);
  });
});
