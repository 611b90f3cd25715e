// A database reads a lambda's text, so the lambda's outside names reach it only through a build step.
import type { Node } from "../../grammar/index.js";
import { partsOfLambda, toMethodChain } from "../chain/translate.js";
import { textOf } from "../refactor/edit-query.js";
import { someIn } from "../refactor/effects.js";
import { isTagGlobal } from "../refactor/outside-values.js";
import type { Template } from "../templates.js";

export const BUILD_STEP_NOTE =
  "// A database reads the outside names of these lambdas only with one of Linqua's build steps.";

const LITERAL_HOLE = /^\$\{\s*(?:-?[\d._]+|"[^"]*"|'[^']*'|true|false|null)\s*\}$/;

/** Whether a database query runs without a build step, and its chain would not. */
export function newlyNeedsBuildStep({ kind, query }: Template): boolean {
  const { outsideNames, outsideContext } = query.scopes;
  if (kind !== "sql" || outsideContext.length > 0 || !outsideNames.every(({ name }) => isTagGlobal(name))) return false;
  // A nested query starts with the name `from`, or with that of a table.
  const becomesName = (node: Node): boolean =>
    node.kind === "Query" || (node.kind === "Hole" && !LITERAL_HOLE.test(textOf(query, node)));
  return toMethodChain(query.tree, query).calls.some((call) =>
    call.arguments.some((it) => it.kind === "lambda" && partsOfLambda(it).some((part) => someIn(part, becomesName))),
  );
}
