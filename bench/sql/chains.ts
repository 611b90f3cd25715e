// Method chains. They capture variables, so this file is compiled by the esbuild plugin before it is run.
import type { Table } from "../../sql/index.js";

export interface Tables {
  readonly customers: Table<any>;
  readonly orders: Table<any>;
  readonly events: Table<any>;
}

export const orderById = ({ orders }: Tables, id: number): Promise<unknown> => orders.first((o) => o.id === id);

export const largeOrders = ({ orders }: Tables, city: string, least: number): Promise<unknown> =>
  orders
    .where((o) => o.quantity > least && o.customer.city === city)
    .orderByDescending((o) => o.price)
    .thenBy((o) => o.id)
    .select((o) => ({ id: o.id, customer: o.customer.name, price: o.price }))
    .take(50)
    .toArray();

export const customersWithOrders = ({ customers }: Tables, most: number): Promise<unknown> =>
  customers
    .where((c) => c.id <= most)
    .orderBy((c) => c.id)
    .include({ orders: true } as never)
    .toArray();

export const ranks = ({ events }: Tables, most: number): Promise<unknown> =>
  events
    .where((e) => e.id <= most)
    .orderByDescending((e) => e.score)
    .thenBy((e) => e.id)
    .select((e, rank) => ({ id: e.id, rank }))
    .toArray();
