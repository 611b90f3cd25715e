// Run twice: as it stands, by the tag, and as the bundler plugin compiles it.
import { linq } from "linqua";
import type { Contestant } from "../workloads.js";

export default {
  project: ({ orders }) =>
    linq`from o in ${orders} where o.freight > 500 select { id: o.id, freight: o.freight }`.toArray(),
  sum: ({ orders }) => linq`from o in ${orders} where o.year >= 2010 select o.freight`.sum(),
  flatten: ({ orders }) =>
    linq`from o in ${orders} from l in o.lines select { id: o.id, product: l.product }`.toArray(),
  join: ({ orders, customers }) =>
    linq`
      from o in ${orders}
      join c in ${customers} on o.customerId equals c.id
      select { id: o.id, name: c.name }
    `.toArray(),
  group: ({ orders }) =>
    linq`
      from o in ${orders}
      group o by o.customerId into g
      select { customer: g.key, total: g.sum(o => o.freight) }
    `.toArray(),
  sort: ({ orders }) => linq`from o in ${orders} orderby o.country, o.freight descending select o.id`.toArray(),
  top: ({ orders }) => linq`from o in ${orders} orderby o.freight descending select o.id`.take(10).toArray(),
  composite: ({ orders }) =>
    linq`
      from o in ${orders}
      group o by { country: o.country, year: o.year } into g
      select { country: g.key.country, year: g.key.year, count: g.count() }
    `.toArray(),
} satisfies Contestant;
