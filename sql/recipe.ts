// What a SqlQuery is made of, as the translator reads it.
import type { LambdaTree } from "../runtime/lambdas/index.js";
import type { ExpressionNode, QueryTree, SqlStatement } from "../runtime/providers/index.js";
import type { Dialect } from "./dialects/dialect.js";
import type { Model, ModelTable, RoutineDefinition } from "./model.js";
import type { ResultType } from "./relations/native.js";
import type { Decoder } from "./relations/results.js";
import type { Target } from "./statement/print.js";
import type { Parameter, Sql } from "./statement/sql.js";
import type { Outside } from "./values/outside.js";
import type { Refusal } from "./values/refusal.js";
import { ANYTHING, type Composite, type Sequence } from "./values/values.js";

export { ANYTHING };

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
  | { readonly kind: "sql"; readonly table: ModelTable; readonly statement: SqlStatement }
  | { readonly kind: "routine"; readonly routine: Routine; readonly arguments: readonly unknown[] }
  | { readonly kind: "method"; readonly name: string; readonly source: Recipe; readonly arguments: readonly unknown[] };

/** A function that was passed to a method of a query, and so needs no `quote`. */
export interface Lambda {
  readonly [LAMBDA]: LambdaTree;
}

// Registered, so that a program which loads both the ES module and the CommonJS build can mix their values.
export const PARTS: unique symbol = Symbol.for("linqua.sql.parts");
export const LAMBDA: unique symbol = Symbol.for("linqua.sql.lambda");
export const NATIVE: unique symbol = Symbol.for("linqua.sql.native");

export interface QueryParts {
  readonly recipe: Recipe;
  /** Only queries with the same one can be combined. */
  readonly connection: unknown;
}

export function partsOf(value: unknown): QueryParts | undefined {
  return (value as { [PARTS]?: QueryParts } | null | undefined)?.[PARTS];
}

export function lambdaOf(value: unknown): LambdaTree | undefined {
  return (value as Partial<Lambda> | null | undefined)?.[LAMBDA];
}

/** What `sqlFunction` was given. One object stands for equal ones, since it is a key of cached plans. */
export interface SqlText {
  readonly kind: "text";
  readonly result: ResultType;
  readonly texts: Readonly<Partial<Record<Dialect, string>>>;
}

export interface Routine {
  readonly kind: "routine";
  readonly model: Model;
  readonly definition: RoutineDefinition;
}

/** What a function stands for, if it is one that only the database can run. */
export function nativeOf(value: unknown): SqlText | Routine | undefined {
  return typeof value === "function" ? (value as { [NATIVE]?: SqlText | Routine })[NATIVE] : undefined;
}

/** Sees each whole row of a table that a query gives, children first, and gives the object to use for it. */
export interface RowTracker {
  /** What else to select of the row. It is a key of cached plans, so it must be the same function each time. */
  readonly extraColumns?: (row: Composite) => readonly Sql[];
  /** `read` is the same object for all the rows of one execution. */
  adopt(table: ModelTable, row: object, extras: unknown[], included: readonly string[], read: object): object;
}

export interface Plan {
  readonly text: string;
  readonly parameters: readonly Parameter[];
  readonly decode: Decoder;
}

/** Makes a statement of another kind from a query. It is a key of cached plans. */
export type Planner = (source: Sequence, request: Outside, target: Target) => Plan;

export interface Request extends QueryParts {
  /** The method that was awaited, such as "toArray" or "count". */
  readonly goal: string | Planner;
  readonly arguments?: readonly unknown[];
  /** For a planner. */
  readonly argument?: unknown;
  readonly tracker?: RowTracker | undefined;
}

/** Stands in for a table's row, with its associations. */
export class RowStandIn {
  constructor(readonly table: ModelTable) {}
}
