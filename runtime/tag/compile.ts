import { transform } from "sucrase";
import { mayHaveTypeSyntax } from "../../compiler/loops/index.js";
import type { AnalyzedQuery } from "../../grammar/index.js";
import { BUILD_STEP, framed } from "./analyze.js";

/**
 * The value of `expression`, which is code made from the text of `query`. Each of `values` is in scope under its
 * name. Values are arguments, and never become code.
 */
export function compileExpression<T>(
  expression: string,
  query: AnalyzedQuery,
  values: Record<string, unknown> = {},
): T {
  let compiled: (...values: unknown[]) => T;
  try {
    const code = mayHaveTypeSyntax(query) ? stripTypes(`(${expression})`) : `(${expression})`;
    compiled = new Function(...Object.keys(values), `"use strict"; return ${code};`) as typeof compiled;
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
  return compiled(...Object.values(values));
}

function stripTypes(code: string): string {
  return transform(code, { transforms: ["typescript"], disableESTransforms: true }).code;
}
