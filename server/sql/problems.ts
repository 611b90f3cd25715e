import { covers, shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { UNTRANSLATABLE } from "../../sql/errors.js";
import type { CheckContext, Problem } from "../checks/problem.js";
import type { MethodCall } from "./candidates.js";
import { candidatesIn, chainsIn, type Chain } from "./chains.js";
import { translateChain, translateTemplate, type Fault } from "./translate.js";

const NO_TABLE = "LQ4002";

function toProblem({ hint, ...fault }: Fault, code = UNTRANSLATABLE): Problem {
  return { ...fault, code, severity: "error", ...(hint && { hint }) };
}

/** What cannot be translated in a `linq.sql` template that has no other error. */
export async function sqlProblems(template: Template, { withTypes }: CheckContext): Promise<Problem[]> {
  const { faults, hasTable, isCertain } = await withTypes((typed) => translateTemplate(template, typed));
  const [first] = template.query.tree.clauses;
  if (isCertain && !hasTable && first?.kind === "From") {
    const message = "A linq.sql query needs a table or a query of a database, but none of its sources is one.";
    const hint = "For collections, use the tag 'linq'.";
    return [toProblem({ ...shifted(first.source, template.body.start), message, hint }, NO_TABLE)];
  }
  return faults.map((fault) => toProblem(fault));
}

/** These add nothing that could lack SQL. */
function isHarmless({ name: { name }, call }: MethodCall): boolean {
  if (/^(?:toArray|stream|toSql|skip|take)$/.test(name)) return true;
  return call.arguments.length === 0 && /^(?:any|count|(?:first|single)(?:OrDefault)?)$/.test(name);
}

/** What cannot be translated in the chains of a file. Those that have one of the errors in `found` are passed over. */
export async function chainProblems(
  { checked, withTypes }: CheckContext,
  found: readonly Problem[],
): Promise<Problem[]> {
  if (candidatesIn(checked.source).calls.every(isHarmless)) return [];
  const isWorthChecking = (chain: Chain): boolean =>
    !chain.calls.every(isHarmless) &&
    !chain.calls.some(({ call }) => call.arguments.some(({ type }) => type === "SpreadElement")) &&
    !found.some((it) => it.severity === "error" && it.code !== UNTRANSLATABLE && covers(chain, it));
  return withTypes(async (typed) => {
    const chains = (await chainsIn(typed)).filter(isWorthChecking);
    const translations = await Promise.all(chains.map((chain) => translateChain(chain, typed)));
    return translations.flatMap(({ faults }) => faults.map((fault) => toProblem(fault)));
  });
}
