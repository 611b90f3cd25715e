// Translates a query with stand-ins for its outside values. It runs none of the query's code, and needs no database.
import { isEvaluable, type ExpressionNode } from "../runtime/providers/index.js";
import { PARTS, type Recipe } from "./recipe.js";
import { map } from "./relations/sequences.js";
import type { Target } from "./statement/print.js";
import { Arguments } from "./translate/arguments.js";
import { argumentsOf } from "./translate/calls.js";
import { sourceOf, translateQuery } from "./translate/clauses.js";
import { isForDatabase } from "./translate/functions.js";
import { GOALS, planOf, withinStack } from "./translate/plan.js";
import { scopeOf, type Scope } from "./translate/scope.js";
import { Recorder } from "./values/outside.js";
import { at, Refusal } from "./values/refusal.js";
import type { Sequence } from "./values/values.js";

export interface Rehearsed {
  /** There is none if anything was refused. */
  readonly sql: string | undefined;
  readonly refusals: readonly Refusal[];
}

const NO_CONNECTION = null;

export function queryStandIn(recipe: Recipe): unknown {
  return { [PARTS]: { recipe, connection: NO_CONNECTION } };
}

/** `root` is a query, or a chain of methods with or without the one that is awaited. */
export function rehearse(
  root: ExpressionNode,
  text: string,
  standIn: (node: ExpressionNode) => unknown,
  target: Target,
): Rehearsed {
  const refusals: Refusal[] = [];
  const rehearsal = { standIn, report: (refusal: Refusal) => refusals.push(refusal) };
  const request = { connection: NO_CONNECTION, tree: { text, values: [], outside: {} }, rehearsal };
  try {
    const sql = withinStack(() => statementOf(root, scopeOf(new Recorder([request]).outside()), target));
    return { sql: refusals.length === 0 ? sql : undefined, refusals };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { sql: undefined, refusals: [...refusals, error] };
  }
}

function statementOf(root: ExpressionNode, scope: Scope, target: Target): string | undefined {
  const rowsOf = (node: ExpressionNode): Sequence =>
    node.kind === "query" ? translateQuery(node, scope) : sourceOf(node, scope);
  const allRows = (node: ExpressionNode): string =>
    planOf(rowsOf(node), Arguments.written("toArray", [], scope), target).text;
  if (root.kind !== "call" || root.callee.kind !== "member" || root.callee.key.kind !== "literal") return allRows(root);
  const { object, key } = root.callee;
  const method = String(key.value);
  if (["toArray", "stream", "toSql"].includes(method)) return allRows(object);
  if (method === "update" || method === "delete") {
    // The statement is a write's, and all that is wanted here is what cannot be translated.
    const given = argumentsOf(method, root, scope);
    const changes = root.arguments[0]?.kind === "lambda" ? map(rowsOf(object), given.selector(0)) : rowsOf(object);
    planOf(changes, Arguments.written("toArray", [], scope), target);
    return undefined;
  }
  const goal = method.replace(/OrDefault$/, "");
  if (!GOALS.includes(goal)) return allRows(root);
  const isPredicate = (node: (typeof root.arguments)[number]): boolean =>
    node.kind === "lambda" || (node.kind !== "spread" && isEvaluable(node) && scope.probe(node, isForDatabase));
  const isDefault = (index: number): boolean =>
    goal !== method && (index > 0 || (root.arguments.length === 1 && !isPredicate(root.arguments[0]!)));
  const call = { ...root, arguments: root.arguments.filter((_, index) => !isDefault(index)) };
  return at(
    { start: key.start, end: root.end },
    scope.text,
    () => planOf(rowsOf(object), argumentsOf(goal, call, scope), target).text,
  );
}
