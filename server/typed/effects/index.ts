// Lends a rewrite what types say of effects.
import { Effect, Effects, type Use, type ValueKind } from "../../../compiler/refactor/effects.js";
import type { Span } from "../../../grammar/index.js";
import { TypesUnavailable } from "../../engine/installation.js";
import type { WithTypes } from "../typed-file.js";
import { effectOf } from "./search.js";
import { valueKindOf } from "./sequences.js";

/**
 * The checker answers later, and rewrites ask as they go. So `decide` is run with hopeful answers, and again once its
 * questions have true ones, until it asks nothing new. It must change nothing. If it asks nothing, it costs no types.
 */
export async function withEffects<Result>(withTypes: WithTypes, decide: (effects: Effects) => Result): Promise<Result> {
  const [effects, kinds] = [new Map<string, number>(), new Map<string, ValueKind>()];
  const open = new Map<string, { readonly use: Use | "kind"; readonly span: Span }>();
  const answer = <Answer>(known: Map<string, Answer>, use: Use | "kind", span: Span): Answer | undefined => {
    const key = `${use} ${span.start} ${span.end}`;
    if (!known.has(key)) open.set(key, { use, span });
    return known.get(key);
  };
  const asking = new Effects({
    effectOf: (use, span) => answer(effects, use, span) ?? Effect.None,
    kindOf: (span) => answer(kinds, "kind", span) ?? "primitive",
  });

  let result = decide(asking);
  if (open.size === 0) return result;
  try {
    return await withTypes(async (typed) => {
      while (open.size > 0) {
        const answering = [...open].map(async ([key, { use, span }]) => {
          if (use === "kind") kinds.set(key, await valueKindOf((await typed.typesOf([span]))[0]));
          else effects.set(key, await effectOf(use, span, typed));
        });
        open.clear();
        await Promise.all(answering);
        result = decide(asking);
      }
      return result;
    });
  } catch (error) {
    if (error instanceof TypesUnavailable) return decide(new Effects());
    throw error;
  }
}
