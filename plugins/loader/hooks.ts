// The hooks for `module.register`, which run on a thread of their own.
import type { LoadHook, ResolveHook } from "node:module";
import { loadImport, resolveImport, type Steps } from "./imports.js";

export const resolve: ResolveHook = (specifier, context, next) =>
  follow(resolveImport(specifier, context), (asked) => next(asked, context));

export const load: LoadHook = (url, context, next) => follow(loadImport(url, context), (asked) => next(asked, context));

async function follow<Answer>(steps: Steps<Answer>, ask: (asked: string) => Answer | Promise<Answer>): Promise<Answer> {
  let step = steps.next();
  while (!step.done) {
    step = await Promise.resolve(ask(step.value)).then(
      (answer) => steps.next(answer),
      (error) => steps.throw(error),
    );
  }
  return step.value;
}
