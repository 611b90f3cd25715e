// A translation depends on outside values only through the questions that it asked of them. So the cache is a decision
// tree: an execution asks the same questions, and where it gets the same answers it finds the same plan.
import { lambdaOf, type Plan, type Request } from "./recipe.js";
import type { Target } from "./statement/print.js";
import type { Run } from "./statement/sql.js";
import { identityOf } from "./translate/captured.js";
import { toPlan } from "./translate/plan.js";
import { Recorder, type Step } from "./values/outside.js";

interface Branch {
  step?: Step;
  next?: Map<unknown, Branch>;
  plan?: Plan;
}

/** A template whose holes keep changing shape starts afresh, and does not grow without end. */
const MOST_PLANS = 256;

/** Something of the place in the program that made the request, so that each place has a cache of its own. */
function originOf({ recipe, arguments: given, argument }: Request): object {
  let lambda = lambdaOf(given?.[0] ?? argument);
  let origin = recipe;
  for (; !lambda && origin.kind === "method"; origin = origin.source) lambda = lambdaOf(origin.arguments[0]);
  return lambda?.lambda ?? (identityOf(origin) as object);
}

export class PlanCache {
  private static readonly byTarget = new Map<string, PlanCache>();
  private static readonly byObject = new WeakMap<Target, PlanCache>();
  private readonly trees = new WeakMap<object, Branch & { plans: number }>();

  private constructor(private readonly target: Target) {}

  static of(target: Target): PlanCache {
    const known = this.byObject.get(target);
    if (known) return known;
    const key = JSON.stringify([target.dialect, target.schema, target.caseCollation, target.distrustsFormats]);
    if (!this.byTarget.has(key)) this.byTarget.set(key, new PlanCache(target));
    this.byObject.set(target, this.byTarget.get(key)!);
    return this.byTarget.get(key)!;
  }

  /** The plan, and the outside values that it will read. */
  prepare(request: Request): { plan: Plan; run: Run } {
    const origin = originOf(request);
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
