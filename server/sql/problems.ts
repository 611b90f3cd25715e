import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import type { Span } from "../../grammar/index.js";
import { UNTRANSLATABLE } from "../../sql/errors.js";
import type { CheckContext, Problem } from "../checks/problem.js";
import { translateTemplate } from "./translate.js";

const NO_TABLE = "LQ4002";

/** What cannot be translated in a `linq.sql` template that has no other error. */
export async function sqlProblems(template: Template, { withTypes }: CheckContext): Promise<Problem[]> {
  const { refusals, hasTable, isCertain } = await withTypes((typed) => translateTemplate(template, typed));
  const [first] = template.query.tree.clauses;
  const error = (span: Span, code: string, message: string, hint: string | undefined): Problem => ({
    ...shifted({ start: span.start, end: span.end }, template.body.start),
    code,
    severity: "error",
    message,
    ...(hint && { hint }),
  });
  if (isCertain && !hasTable && first?.kind === "From") {
    const message = "A linq.sql query needs a table or a query of a database, but none of its sources is one.";
    return [error(first.source, NO_TABLE, message, "For collections, use the tag 'linq'.")];
  }
  return refusals.map(({ place, message, hint }) => error(place ?? first!, UNTRANSLATABLE, message, hint));
}
