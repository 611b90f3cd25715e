import { readFileSync } from "node:fs";
import { sql } from "kysely";
import { z } from "zod";
import { connect } from "./model.js";

// A rule holds for every write through the model. The path of a schema's issue names the column.
const product = z
  .object({
    name: z.string().trim().min(1, "A product needs a name."),
    price: z.number().positive("The price must be above zero."),
    unitsOnOrder: z.number().min(0, "The units on order cannot be below zero."),
    discontinued: z.boolean(),
  })
  .refine((p) => !(p.discontinued && p.unitsOnOrder > 0), {
    path: ["discontinued"],
    message: "A product on order cannot be discontinued.",
  });

export const db = await connect("sqlite::memory:", { rules: { products: product } });

const statements = readFileSync(new URL("products.sql", import.meta.url), "utf8").match(/[^;]+;/g) ?? [];
for (const statement of statements) await sql.raw(statement).execute(db.kysely);
