// What the page can ask for. Each function gives a status and a body.
import { linq, PageError, toPage } from "linqua";
import { ConflictError, ConstraintError, ValidationError } from "linqua/sql";
import { db } from "./database.js";
import type { Product } from "./model.js";

export type Reply = [status: number, body: unknown];

export async function listCategories(): Promise<Reply> {
  return [200, await linq.sql`from c in ${db.categories} orderby c.name select c`.toArray()];
}

/** The database filters, sorts and counts. A request can name only the columns that are listed here. */
export async function listProducts(parameters: URLSearchParams): Promise<Reply> {
  try {
    const page = await toPage(db.products, parameters, {
      sort: ["name", "price", "unitsOnOrder"],
      filter: { categoryId: "number" },
      defaultSize: 10,
    });
    return [200, page];
  } catch (error) {
    if (error instanceof PageError) return [400, { message: error.message }];
    throw error;
  }
}

/** Writes what differs from `original`, if the database still has `original`. */
export async function saveProduct(edited: Product, original: Product): Promise<Reply> {
  const work = db.$track();
  try {
    const product = work.products.attach({ ...edited, id: original.id }, original);
    await work.$submit();
    return [200, product];
  } catch (error) {
    if (error instanceof ValidationError)
      return [422, { issues: error.issues.map(({ column, message }) => ({ column, message })) }];
    if (error instanceof ConstraintError) return [400, { message: error.message }];
    if (!(error instanceof ConflictError)) throw error;

    const { row, database } = error.conflicts[0]!;
    if (!database) return [404, { message: "This product has been deleted." }];
    // The row now has this user's changes on top of the other's. Nothing is written until the user has chosen.
    await work.$refresh(row, "keepChanges");
    return [409, { mine: row, theirs: database }];
  }
}
