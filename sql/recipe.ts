// What a SqlQuery is made of, as the translator reads it.
import type { ExpressionNode, QueryNode, QueryTree } from "../runtime/providers/index.js";
import type { ModelTable } from "./model.js";
import type { Refusal } from "./values/refusal.js";

export type SetOperation = "concat" | "union" | "intersect" | "except";

/** Lets a query be translated from types alone. */
export interface Rehearsal {
  /** A value of the type that an outside expression has. */
  standIn(node: ExpressionNode): unknown;
  /** Takes a refusal, after which the translation goes on. */
  report(refusal: Refusal): void;
}

/** In a rehearsal, a query of which only the type of its rows is known. */
export interface StandIn {
  readonly kind: "standIn";
  readonly label: string;
  readonly row: unknown;
}

export type Recipe =
  | { readonly kind: "table"; readonly table: ModelTable }
  | { readonly kind: "tree"; readonly tree: QueryTree; readonly rehearsal?: Rehearsal }
  | StandIn
  | { readonly kind: "skip" | "take"; readonly source: Recipe; readonly argument: number }
  | { readonly kind: "distinct"; readonly source: Recipe }
  | { readonly kind: SetOperation; readonly source: Recipe; readonly argument: unknown };

/** What is the same in every execution of one table, one template or one operator. */
export function identityOf(
  recipe: Recipe,
): ModelTable | QueryNode | StandIn | "skip" | "take" | "distinct" | SetOperation {
  if (recipe.kind === "table") return recipe.table;
  return recipe.kind === "tree" ? recipe.tree.query : recipe.kind === "standIn" ? recipe : recipe.kind;
}

/** Registered, so that a program which loads both the ES module and the CommonJS build can mix their queries. */
export const PARTS: unique symbol = Symbol.for("linqua.sql.parts");

export interface QueryParts {
  readonly recipe: Recipe;
  /** Only queries with the same one can be combined. */
  readonly connection: unknown;
}

export function partsOf(value: unknown): QueryParts | undefined {
  return (value as { [PARTS]?: QueryParts } | null | undefined)?.[PARTS];
}

/** What is wanted of a query. */
export type Goal = "rows" | "first" | "single" | "count" | "any" | "contains" | "sum" | "min" | "max" | "average";

export interface Request extends QueryParts {
  readonly goal: Goal;
  readonly argument?: unknown;
}

/** Stands in for a value whose type says nothing. Whatever is done with it is allowed. */
export const ANYTHING = Symbol("anything");

/** Stands in for a table's row, with its associations. */
export class RowStandIn {
  constructor(readonly table: ModelTable) {}
}
