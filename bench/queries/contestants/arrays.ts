import type { Order } from "../data.js";
import type { Contestant } from "../workloads.js";

/** `Map.groupBy`, which Node 20 lacks. */
function groupBy<Key>(orders: Order[], keyOf: (order: Order) => Key): Order[][] {
  const groups = new Map<Key, Order[]>();
  orders.forEach((order) => {
    const key = keyOf(order);
    if (!groups.get(key)?.push(order)) groups.set(key, [order]);
  });
  return [...groups.values()];
}

export default {
  project: ({ orders }) => orders.filter((o) => o.freight > 500).map((o) => ({ id: o.id, freight: o.freight })),
  sum: ({ orders }) => orders.filter((o) => o.year >= 2010).reduce((total, o) => total + o.freight, 0),
  flatten: ({ orders }) => orders.flatMap((o) => o.lines.map((l) => ({ id: o.id, product: l.product }))),
  join({ orders, customers }) {
    const byId = new Map(customers.map((c) => [c.id, c]));
    return orders.filter((o) => byId.has(o.customerId)).map((o) => ({ id: o.id, name: byId.get(o.customerId)!.name }));
  },
  group: ({ orders }) =>
    groupBy(orders, (o) => o.customerId).map((g) => ({
      customer: g[0]!.customerId,
      total: g.reduce((total, o) => total + o.freight, 0),
    })),
  sort: ({ orders }) =>
    orders
      .toSorted((a, b) => (a.country < b.country ? -1 : a.country > b.country ? 1 : b.freight - a.freight))
      .map((o) => o.id),
  top: ({ orders }) =>
    orders
      .toSorted((a, b) => b.freight - a.freight)
      .slice(0, 10)
      .map((o) => o.id),
  composite: ({ orders }) =>
    groupBy(orders, (o) => `${o.country}|${o.year}`).map((g) => ({
      country: g[0]!.country,
      year: g[0]!.year,
      count: g.length,
    })),
} satisfies Contestant;
