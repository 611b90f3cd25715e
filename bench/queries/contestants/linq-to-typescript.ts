import { from } from "linq-to-typescript";
import type { Contestant } from "../workloads.js";

// Its default order compares numbers as text.
const byNumber = (a: number, b: number): number => a - b;

export default {
  project: ({ orders }) =>
    from(orders)
      .where((o) => o.freight > 500)
      .select((o) => ({ id: o.id, freight: o.freight }))
      .toArray(),
  sum: ({ orders }) =>
    from(orders)
      .where((o) => o.year >= 2010)
      .sum((o) => o.freight),
  flatten: ({ orders }) =>
    from(orders)
      .selectMany((o) => o.lines.map((l) => ({ id: o.id, product: l.product })))
      .toArray(),
  // Its own `joinByKey` compares every pair of rows.
  join({ orders, customers }) {
    const byId = new Map(customers.map((c) => [c.id, c]));
    return from(orders)
      .where((o) => byId.has(o.customerId))
      .select((o) => ({ id: o.id, name: byId.get(o.customerId)!.name }))
      .toArray();
  },
  group: ({ orders }) =>
    from(orders)
      .groupBy((o) => o.customerId)
      .select((g) => ({ customer: g.key, total: g.sum((o) => o.freight) }))
      .toArray(),
  sort: ({ orders }) =>
    from(orders)
      .orderBy((o) => o.country)
      .thenByDescending((o) => o.freight, byNumber)
      .select((o) => o.id)
      .toArray(),
  top: ({ orders }) =>
    from(orders)
      .orderByDescending((o) => o.freight, byNumber)
      .select((o) => o.id)
      .take(10)
      .toArray(),
  composite: ({ orders }) =>
    from(orders)
      .groupBy((o) => `${o.country}|${o.year}`)
      .select((g) => ({ country: g.first().country, year: g.first().year, count: g.count() }))
      .toArray(),
} satisfies Contestant;
