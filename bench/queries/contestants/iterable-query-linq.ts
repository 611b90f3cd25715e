import { linq } from "iterable-query-linq";
import type { Contestant } from "../workloads.js";

// Its groups are plain iterables.
function summary(group: Iterable<{ country: string; year: number }>): unknown {
  const rows = [...group];
  return { country: rows[0]!.country, year: rows[0]!.year, count: rows.length };
}

function total(freights: Iterable<number>): number {
  let sum = 0;
  for (const freight of freights) sum += freight;
  return sum;
}

export default {
  project: ({ orders }) =>
    linq`from o of ${orders} where o.freight > 500 select { id: o.id, freight: o.freight }`.toArray(),
  sum: ({ orders }) => total(linq`from o of ${orders} where o.year >= 2010 select o.freight`),
  flatten: ({ orders }) =>
    linq`from o of ${orders} from l of o.lines select { id: o.id, product: l.product }`.toArray(),
  join: ({ orders, customers }) =>
    linq`from o of ${orders} join c of ${customers} on o.customerId equals c.id select { id: o.id, name: c.name }`.toArray(),
  group: ({ orders }) =>
    linq`from o of ${orders} group o.freight by o.customerId into g select { customer: g.key, total: ${total}(g) }`.toArray(),
  // Its `orderby` clause sorts by the last key first.
  sort: ({ orders }) =>
    linq`from o of ${orders} select o`
      .orderBy((o) => o.country)
      .thenByDescending((o) => o.freight)
      .select((o) => o.id)
      .toArray(),
  top: ({ orders }) => linq`from o of ${orders} orderby o.freight descending select o.id`.take(10).toArray(),
  composite: ({ orders }) =>
    linq`from o of ${orders} group o by o.country + "|" + o.year into g select ${summary}(g)`.toArray(),
} satisfies Contestant;
