// Written by `linqua scaffold`. Running it again replaces this file.
import type { Kysely } from "kysely";
import type * as sql from "linqua/sql";
import { connectModel, type Fetched, type KyselyTables, type Row, type Table } from "linqua/sql";

/** Takes a URL, `sqlite:PATH` or `postgres://…`, or a Kysely instance or transaction. */
export function connect(target: string | Kysely<any>, options?: sql.ConnectOptions<Database>): Promise<Database> {
  return connectModel(model, target, options);
}

export interface Database extends sql.DatabaseMembers {
  readonly categories: Table<Category>;
  readonly products: Table<Product>;
  /** For SQL of your own. It uses the database's names and the driver's values. */
  readonly kysely: Kysely<KyselyTables<typeof model>>;
  /** Closes a connection that was opened from a URL. */
  close(): Promise<void>;
}

// Each table has two types: a row as it arrives, and a row as a query sees it, with its associations.

export interface Category extends Fetched<CategoryRow> {
  id: number;
  name: string;
}
declare class CategoryRow extends Row<Category, typeof model, "categories"> {
  get products(): readonly ProductRow[];
}

export interface Product extends Fetched<ProductRow> {
  id: number;
  name: string;
  categoryId: number;
  price: number;
  unitsOnOrder: number;
  discontinued: boolean;
}
declare class ProductRow extends Row<Product, typeof model, "products"> {
  get category(): CategoryRow;
}

export type { CategoryRow, ProductRow };

const model = {
  version: 2,
  dialect: "sqlite",
  tables: {
    categories: {
      name: "categories",
      key: ["id"],
      unique: [["name"]],
      columns: {
        id: { name: "id", type: "integer", declared: "integer", generated: true },
        name: { name: "name", type: "text", declared: "text" },
      },
      associations: {
        products: { table: "products", many: true, on: { id: "categoryId" } },
      },
    },
    products: {
      name: "products",
      key: ["id"],
      columns: {
        id: { name: "id", type: "integer", declared: "integer", generated: true },
        name: { name: "name", type: "text", declared: "text" },
        categoryId: { name: "category_id", type: "integer", declared: "integer" },
        price: { name: "price", type: "float", declared: "real" },
        unitsOnOrder: { name: "units_on_order", type: "integer", declared: "integer" },
        discontinued: { name: "discontinued", type: "boolean", declared: "boolean" },
      },
      associations: {
        category: { table: "categories", on: { categoryId: "id" } },
      },
    },
  },
} as const;
