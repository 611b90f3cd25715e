// Written by `linqua scaffold`. Running it again replaces this file.
import type { Kysely } from "kysely";
import type * as sql from "linqua/sql";
import { connectModel, type Fetched, type KyselyTables, type Row, type Table } from "linqua/sql";

/** Takes a URL, `sqlite:PATH` or `postgres://…`, or a Kysely instance or transaction. */
export function connect(target: string | Kysely<any>, options?: sql.ConnectOptions<Database>): Promise<Database> {
  return connectModel(model, target, options);
}

export interface Database extends sql.DatabaseMembers {
  readonly customers: Table<Customer>;
  readonly orders: Table<Order>;
  /** For SQL of your own. It uses the database's names and the driver's values. */
  readonly kysely: Kysely<KyselyTables<typeof model>>;
  /** Closes a connection that was opened from a URL. */
  close(): Promise<void>;
}

// Each table has two types: a row as it arrives, and a row as a query sees it, with its associations.

export interface Customer extends Fetched<CustomerRow> {
  id: number;
  name: string;
  city: string | null;
}
declare class CustomerRow extends Row<Customer, typeof model, "customers"> {
  get orders(): readonly OrderRow[];
}

export interface Order extends Fetched<OrderRow> {
  id: number;
  customerId: number;
  placedOn: Date;
  freight: number;
}
declare class OrderRow extends Row<Order, typeof model, "orders"> {
  get customer(): CustomerRow;
}

export type { CustomerRow, OrderRow };

const model = {
  version: 2,
  dialect: "sqlite",
  tables: {
    customers: {
      name: "customers",
      key: ["id"],
      columns: {
        id: { name: "id", type: "integer", declared: "integer", generated: true },
        name: { name: "name", type: "text", declared: "text" },
        city: { name: "city", type: "text", declared: "text", nullable: true },
      },
      associations: {
        orders: { table: "orders", many: true, on: { id: "customerId" } },
      },
    },
    orders: {
      name: "orders",
      key: ["id"],
      columns: {
        id: { name: "id", type: "integer", declared: "integer", generated: true },
        customerId: { name: "customer_id", type: "integer", declared: "integer" },
        placedOn: { name: "placed_on", type: "date", format: "2000-01-01", declared: "date" },
        freight: { name: "freight", type: "float", declared: "real" },
      },
      associations: {
        customer: { table: "customers", on: { customerId: "id" } },
      },
    },
  },
} as const;
