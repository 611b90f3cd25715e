import { from } from "linqua";
import type { Contestant } from "../workloads.js";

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
      .selectMany(
        (o) => o.lines,
        (o, l) => ({ id: o.id, product: l.product }),
      )
      .toArray(),
  join: ({ orders, customers }) =>
    from(orders)
      .join(
        customers,
        (o) => o.customerId,
        (c) => c.id,
        (o, c) => ({ id: o.id, name: c.name }),
      )
      .toArray(),
  group: ({ orders }) =>
    from(orders)
      .groupBy((o) => o.customerId)
      .select((g) => ({ customer: g.key, total: g.sum((o) => o.freight) }))
      .toArray(),
  sort: ({ orders }) =>
    from(orders)
      .orderBy((o) => o.country)
      .thenByDescending((o) => o.freight)
      .select((o) => o.id)
      .toArray(),
  top: ({ orders }) =>
    from(orders)
      .orderByDescending((o) => o.freight)
      .select((o) => o.id)
      .take(10)
      .toArray(),
  composite: ({ orders }) =>
    from(orders)
      .groupBy((o) => ({ country: o.country, year: o.year }))
      .select((g) => ({ country: g.key.country, year: g.key.year, count: g.count() }))
      .toArray(),
} satisfies Contestant;
