import type { AnalyzedQuery } from "../../grammar/index.js";
import { BUILD_STEP, framed } from "./analyze.js";

/** The value of a script that was made from the text of `query`. It sees only globals. */
export function evaluate<T>(script: string, query: AnalyzedQuery): T {
  // `new Function` would put two lines of its own before the script's first.
  // oxlint-disable-next-line no-eval
  return compiling(query, () => globalThis.eval(script));
}

/** Says in the query's terms why its code could not be compiled. */
export function compiling<T>(query: AnalyzedQuery, compile: () => T): T {
  try {
    return compile();
  } catch (cause) {
    if (cause instanceof EvalError) {
      throw new EvalError(
        "A query cannot be compiled here, since a Content Security Policy or the like forbids making code from text. " +
          `Use method syntax, or add ${BUILD_STEP}.`,
        { cause },
      );
    }
    if (!(cause instanceof SyntaxError)) throw cause;
    // The engine knows rules that the grammar leaves to it, such as those of regular expressions, but gives no place.
    const { start, end } = query.tree;
    const message = `This query is not valid JavaScript: ${cause.message.replace(/ \(\d+:\d+\)$/, "")}.`;
    throw new SyntaxError(framed(message, query.source.text, { start, end }), { cause });
  }
}
