// A translation depends on outside values only through the questions that it asked of them. So the cache is a decision
// tree: an execution asks the same questions, and where it gets the same answers it finds the same plan.
import { identityOf, type Recipe, type Request } from "./recipe.js";
import type { Target } from "./statement/print.js";
import type { Run } from "./statement/sql.js";
import { toPlan, type Plan } from "./translate/plan.js";
import { Recorder, type Step } from "./values/outside.js";

interface Branch {
  step?: Step;
  next?: Map<unknown, Branch>;
  plan?: Plan;
}

/** A template whose holes keep changing shape starts afresh, and does not grow without end. */
const MOST_PLANS = 256;

function originOf(recipe: Recipe): object {
  let origin = recipe;
  while ("source" in origin) origin = origin.source;
  return identityOf(origin) as object;
}

export class PlanCache {
  private static readonly byTarget = new Map<string, PlanCache>();
  private readonly trees = new WeakMap<object, Branch & { plans: number }>();

  private constructor(private readonly target: Target) {}

  static of(target: Target): PlanCache {
    const key = JSON.stringify([target.dialect, target.schema, target.caseCollation]);
    if (!this.byTarget.has(key)) this.byTarget.set(key, new PlanCache(target));
    return this.byTarget.get(key)!;
  }

  /** The plan, and the outside values that it will read. */
  prepare(request: Request): { plan: Plan; run: Run } {
    const origin = originOf(request.recipe);
    const run: unknown[] = [request];
    let known: Branch | undefined = this.trees.get(origin);
    while (known?.step) known = known.next!.get(known.step(run));
    if (known?.plan) return { plan: known.plan, run };

    const recorder = new Recorder(run);
    const plan = toPlan(recorder.outside(), this.target);
    recorder.release();
    let root = this.trees.get(origin);
    if (!root || root.plans >= MOST_PLANS) this.trees.set(origin, (root = { plans: 0 }));
    root.plans++;
    let branch: Branch = root;
    for (const { step, answer } of recorder.steps) {
      branch.step ??= step;
      const next = (branch.next ??= new Map());
      if (!next.has(answer)) next.set(answer, {});
      branch = next.get(answer)!;
    }
    branch.plan = plan;
    return { plan, run };
  }
}
