import _ from "lodash";
import type { Contestant } from "../workloads.js";

export default {
  project: ({ orders }) =>
    _(orders)
      .filter((o) => o.freight > 500)
      .map((o) => ({ id: o.id, freight: o.freight }))
      .value(),
  sum: ({ orders }) =>
    _(orders)
      .filter((o) => o.year >= 2010)
      .sumBy((o) => o.freight),
  flatten: ({ orders }) => _.flatMap(orders, (o) => o.lines.map((l) => ({ id: o.id, product: l.product }))),
  join({ orders, customers }) {
    const byId = _.keyBy(customers, (c) => c.id);
    return _(orders)
      .filter((o) => o.customerId in byId)
      .map((o) => ({ id: o.id, name: byId[o.customerId]!.name }))
      .value();
  },
  group: ({ orders }) =>
    _(orders)
      .groupBy((o) => o.customerId)
      .map((g) => ({ customer: g[0]!.customerId, total: _.sumBy(g, (o) => o.freight) }))
      .value(),
  sort: ({ orders }) => _.orderBy(orders, [(o) => o.country, (o) => o.freight], ["asc", "desc"]).map((o) => o.id),
  top: ({ orders }) =>
    _(orders)
      .orderBy((o) => o.freight, "desc")
      .take(10)
      .map((o) => o.id)
      .value(),
  composite: ({ orders }) =>
    _(orders)
      .groupBy((o) => `${o.country}|${o.year}`)
      .map((g) => ({ country: g[0]!.country, year: g[0]!.year, count: g.length }))
      .value(),
} satisfies Contestant;
