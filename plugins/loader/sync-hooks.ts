// The hooks for `module.registerHooks`, which run on the program's thread. They see `require` too, and leave it be.
import type { LoadFnOutput, LoadHookContext, ResolveFnOutput, ResolveHookContext } from "node:module";
import { loadImport, resolveImport, type Steps } from "./imports.js";

export const resolve = hook<ResolveHookContext, ResolveFnOutput>(resolveImport);
export const load = hook<LoadHookContext, LoadFnOutput>(loadImport);

function hook<Context extends { conditions: string[] }, Answer>(
  start: (asked: string, context: Context) => Steps<Answer>,
) {
  return (first: string, context: Context, next: (asked: string, context: Context) => Answer): Answer => {
    if (context.conditions.includes("require")) return next(first, context);
    const steps = start(first, context);
    let step = steps.next();
    while (!step.done) {
      let answer: Answer;
      try {
        answer = next(step.value, context);
      } catch (error) {
        step = steps.throw(error);
        continue;
      }
      step = steps.next(answer);
    }
    return step.value;
  };
}
