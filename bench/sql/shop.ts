// The benchmark's database: 100,000 orders of 5,000 customers, the same in both dialects.
import { sql, type Kysely } from "kysely";

export const ORDERS = 100_000;
const CUSTOMERS = 5_000;

export interface Shop {
  customers: { id: number; name: string; city: string };
  orders: { id: number; customer_id: number; product: string; quantity: number; price: number };
}

const upTo = (count: number): string =>
  `with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < ${count})`;

export async function fill(kysely: Kysely<any>): Promise<void> {
  const statements = [
    "create table customers (id integer primary key, name text not null, city text not null)",
    `create table orders (id integer primary key, customer_id integer not null references customers (id),
       product text not null, quantity integer not null, price double precision not null)`,
    `insert into customers ${upTo(CUSTOMERS)} select n, 'Customer ' || n, 'City ' || (n % 50) from numbers`,
    `insert into orders ${upTo(ORDERS)}
       select n, n * 7919 % ${CUSTOMERS} + 1, 'Product ' || (n % 199), n % 13 + 1, (n * 31 % 1009) / 4.0 from numbers`,
    "create index orders_by_customer on orders (customer_id)",
    "analyze",
  ];
  for (const statement of statements) await sql.raw(statement).execute(kysely);
}
