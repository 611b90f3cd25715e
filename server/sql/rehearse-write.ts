// As `rehearse`, for a chain that ends in `update` or `delete`.
import type { ExpressionNode } from "../../runtime/providers/index.js";
import { LAMBDA, type Planner, type Rehearsal } from "../../sql/recipe.js";
import { rehearse, type Rehearsed } from "../../sql/rehearse.js";
import type { Target } from "../../sql/statement/print.js";
import { sourceOf } from "../../sql/translate/clauses.js";
import { withinStack } from "../../sql/translate/plan.js";
import { scopeOf } from "../../sql/translate/scope.js";
import { Recorder } from "../../sql/values/outside.js";
import { at, refuse, Refusal } from "../../sql/values/refusal.js";
import { UnwritableColumn } from "../../sql/writes/assignments.js";
import { planDelete, planTable, planUpdate } from "../../sql/writes/query-plans.js";

export function rehearseWithWrites(
  root: ExpressionNode,
  text: string,
  standIn: Rehearsal["standIn"],
  target: Target,
): Rehearsed {
  const callee = root.kind === "call" && root.callee.kind === "member" ? root.callee : undefined;
  const method = callee?.key.kind === "literal" && callee.key.value;
  if (root.kind !== "call" || !callee || (method !== "update" && method !== "delete"))
    return rehearse(root, text, standIn, target);

  const [given] = root.arguments;
  const attempt = (planner: Planner): Rehearsed => {
    const refusals: Refusal[] = [];
    const rehearsal = { standIn, report: (refusal: Refusal) => void refusals.push(refusal) };
    const tree = { text, values: [], outside: {}, rehearsal };
    const plan = (): string => {
      if (given?.kind === "opaque")
        at(given, text, () =>
          refuse(`SQL cannot run ${given.description}.`, "Write an arrow function of one expression."),
        );
      const argument =
        given?.kind === "lambda" ? { [LAMBDA]: { ...tree, lambda: given } } : given && standIn(given as ExpressionNode);
      const request = new Recorder([{ connection: null, tree, argument }]).outside();
      return planner(sourceOf(callee.object, scopeOf(request)), request, target).text;
    };
    try {
      const sql = at({ start: callee.key.start, end: root.end }, text, () => withinStack(plan));
      return { sql: (refusals.length === 0 && sql) || undefined, refusals };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // A rehearsal does not know a computed name, and leaves it empty.
      const isUnknown = error instanceof UnwritableColumn && error.property === "";
      return { sql: undefined, refusals: isUnknown ? refusals : [...refusals, error] };
    }
  };
  if (method === "delete") return attempt(planDelete);
  const whole = attempt(planUpdate);
  // The types have checked an object's values, and its stand-in has made-up ones.
  const isObject = given?.kind === "value" && typeof standIn(given) === "object";
  return isObject && whole.refusals.length > 0 ? attempt(planTable) : whole;
}
