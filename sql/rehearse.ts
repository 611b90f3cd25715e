// Translates a query with stand-ins for its outside values. It runs none of the query's code, and needs no database.
import type { ExpressionNode, QueryNode } from "../runtime/providers/index.js";
import { PARTS, type Recipe, type Request } from "./recipe.js";
import type { Target } from "./statement/print.js";
import { toPlan } from "./translate/plan.js";
import { Recorder } from "./values/outside.js";
import { Refusal } from "./values/refusal.js";

export interface Rehearsed {
  /** There is none if anything was refused. */
  readonly sql: string | undefined;
  readonly refusals: readonly Refusal[];
}

const NO_CONNECTION = null;

export function queryStandIn(recipe: Recipe): unknown {
  return { [PARTS]: { recipe, connection: NO_CONNECTION } };
}

export function rehearse(
  query: QueryNode,
  text: string,
  standIn: (node: ExpressionNode) => unknown,
  target: Target,
): Rehearsed {
  const refusals: Refusal[] = [];
  const rehearsal = { standIn, report: (refusal: Refusal) => refusals.push(refusal) };
  const recipe: Recipe = { kind: "tree", tree: { query, text, values: [], outside: {} }, rehearsal };
  const request: Request = { recipe, connection: NO_CONNECTION, goal: "rows" };
  try {
    const plan = toPlan(new Recorder([request]).outside(), target);
    return { sql: refusals.length === 0 ? plan.text : undefined, refusals };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { sql: undefined, refusals: [...refusals, error] };
  }
}
