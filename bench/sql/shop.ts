// The benchmark's database: 100,000 orders of 5,000 customers, and 100,000 events a minute apart, the same in both dialects.
import { sql, type Kysely } from "kysely";
import type { Dialect } from "../../sql/dialects/dialect.js";

export const ORDERS = 100_000;
const CUSTOMERS = 5_000;

export interface Shop {
  customers: { id: number; name: string; city: string };
  orders: { id: number; customer_id: number; product: string; quantity: number; price: number };
  events: { id: number; at: string | Date; kind: number; visitor: number; score: number };
}

const upTo = (count: number): string =>
  `with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < ${count})`;

export async function fill(kysely: Kysely<any>, dialect: Dialect): Promise<void> {
  const minutesLater =
    dialect === "sqlite"
      ? "datetime('2024-01-01', n || ' minutes')"
      : "timestamptz '2024-01-01 00:00Z' + n * interval '1 minute'";
  const statements = [
    "create table customers (id integer primary key, name text not null, city text not null)",
    `create table orders (id integer primary key, customer_id integer not null references customers (id),
       product text not null, quantity integer not null, price double precision not null)`,
    `insert into customers ${upTo(CUSTOMERS)} select n, 'Customer ' || n, 'City ' || (n % 50) from numbers`,
    `insert into orders ${upTo(ORDERS)}
       select n, n * 7919 % ${CUSTOMERS} + 1, 'Product ' || (n % 199), n % 13 + 1, (n * 31 % 1009) / 4.0 from numbers`,
    "create index orders_by_customer on orders (customer_id)",
    "create table events (id integer primary key, at timestamptz not null, kind integer not null, visitor integer not null, score integer not null)",
    `insert into events ${upTo(ORDERS)} select n, ${minutesLater}, n % 200, n * 31 % 4999, n * 7919 % 10007 from numbers`,
    "create index events_by_time on events (at)",
    "analyze",
  ];
  for (const statement of statements) await sql.raw(statement).execute(kysely);
}
