// What one would write for speed alone: no intermediate arrays, totals kept as they come, no sort for the top ten.
import type { Customer, Order } from "../data.js";
import type { Contestant } from "../workloads.js";

export default {
  project({ orders }) {
    const rows = [];
    for (let i = 0; i < orders.length; i++) {
      const o = orders[i]!;
      if (o.freight > 500) rows.push({ id: o.id, freight: o.freight });
    }
    return rows;
  },
  sum({ orders }) {
    let total = 0;
    for (let i = 0; i < orders.length; i++) {
      const o = orders[i]!;
      if (o.year >= 2010) total += o.freight;
    }
    return total;
  },
  flatten({ orders }) {
    const rows = [];
    for (let i = 0; i < orders.length; i++) {
      const { id, lines } = orders[i]!;
      for (let j = 0; j < lines.length; j++) rows.push({ id, product: lines[j]!.product });
    }
    return rows;
  },
  join({ orders, customers }) {
    const byId = new Map<number, Customer>();
    for (let i = 0; i < customers.length; i++) byId.set(customers[i]!.id, customers[i]!);
    const rows = [];
    for (let i = 0; i < orders.length; i++) {
      const o = orders[i]!;
      const c = byId.get(o.customerId);
      if (c) rows.push({ id: o.id, name: c.name });
    }
    return rows;
  },
  group({ orders }) {
    const totals = new Map<number, { customer: number; total: number }>();
    for (let i = 0; i < orders.length; i++) {
      const o = orders[i]!;
      const row = totals.get(o.customerId);
      if (row) row.total += o.freight;
      else totals.set(o.customerId, { customer: o.customerId, total: o.freight });
    }
    return [...totals.values()];
  },
  sort({ orders }) {
    const sorted = orders
      .slice()
      .sort((a, b) => (a.country < b.country ? -1 : a.country > b.country ? 1 : b.freight - a.freight));
    const ids = [];
    for (let i = 0; i < sorted.length; i++) ids.push(sorted[i]!.id);
    return ids;
  },
  top({ orders }) {
    const best: Order[] = [];
    for (let i = 0; i < orders.length; i++) {
      const o = orders[i]!;
      if (best.length === 10 && o.freight <= best[9]!.freight) continue;
      let at = Math.min(best.length, 9);
      for (; at > 0 && best[at - 1]!.freight < o.freight; at--) best[at] = best[at - 1]!;
      best[at] = o;
    }
    return best.map((o) => o.id);
  },
  composite({ orders }) {
    const byCountry = new Map<string, Map<number, { count: number }>>();
    const rows = [];
    for (let i = 0; i < orders.length; i++) {
      const { country, year } = orders[i]!;
      let byYear = byCountry.get(country);
      if (!byYear) byCountry.set(country, (byYear = new Map()));
      const row = byYear.get(year);
      if (row) row.count++;
      else {
        const first = { country, year, count: 1 };
        byYear.set(year, first);
        rows.push(first);
      }
    }
    return rows;
  },
} satisfies Contestant;
