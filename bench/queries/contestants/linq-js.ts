import Enumerable from "linq";
import type { Line } from "../data.js";
import type { Contestant } from "../workloads.js";

export default {
  project: ({ orders }) =>
    Enumerable.from(orders)
      .where((o) => o.freight > 500)
      .select((o) => ({ id: o.id, freight: o.freight }))
      .toArray(),
  sum: ({ orders }) =>
    Enumerable.from(orders)
      .where((o) => o.year >= 2010)
      .sum((o) => o.freight),
  flatten: ({ orders }) =>
    Enumerable.from(orders)
      .selectMany(
        (o) => o.lines,
        (o, l: Line) => ({ id: o.id, product: l.product }),
      )
      .toArray(),
  join: ({ orders, customers }) =>
    Enumerable.from(orders)
      .join(
        customers,
        (o) => o.customerId,
        (c) => c.id,
        (o, c) => ({ id: o.id, name: c.name }),
      )
      .toArray(),
  group: ({ orders }) =>
    Enumerable.from(orders)
      .groupBy((o) => o.customerId)
      .select((g) => ({ customer: g.key(), total: g.sum((o) => o.freight) }))
      .toArray(),
  sort: ({ orders }) =>
    Enumerable.from(orders)
      .orderBy((o) => o.country)
      .thenByDescending((o) => o.freight)
      .select((o) => o.id)
      .toArray(),
  top: ({ orders }) =>
    Enumerable.from(orders)
      .orderByDescending((o) => o.freight)
      .select((o) => o.id)
      .take(10)
      .toArray(),
  composite: ({ orders }) =>
    Enumerable.from(orders)
      .groupBy((o) => `${o.country}|${o.year}`)
      .select((g) => ({ country: g.first().country, year: g.first().year, count: g.count() }))
      .toArray(),
} satisfies Contestant;
