// Tells from TypeScript's diagnostics whether it has checked a file's queries at all.
import type { CheckedFile } from "../../compiler/checked-file.js";
import { isFunction } from "../../compiler/source/lexical-scope.js";
import { covers } from "../../compiler/source/spans.js";
import { nodesAround, spanOf } from "../../compiler/source/syntax-tree.js";
import type { EngineDiagnostic } from "../typed/diagnostics.js";
import type { CheckContext } from "./problem.js";

const TOO_MUCH_CONTROL_FLOW = 2563;

/** Undefined if it has. */
export async function whyUnchecked(
  { checked, withTypes }: CheckContext,
  diagnostics: readonly EngineDiagnostic[],
): Promise<string | undefined> {
  const reachedEnd = diagnostics.some((it) => checked.isCanary(it));
  if (diagnostics.some((it) => it.code === TOO_MUCH_CONTROL_FLOW && (!reachedEnd || isNearQuery(it, checked))))
    return "A function or a query has too many conditions and assignments for TypeScript to follow. Split it.";
  if (reachedEnd) return undefined;
  if (checked.source.parsed.fault) return "A syntax error hides the end of the file.";
  if (diagnostics.some((it) => checked.isPastEnd(it) && it.message.includes("checking.js")))
    return "TypeScript cannot read Linqua's declarations. Install Linqua again.";
  if (await withTypes(async ({ project }) => project.program.getCompilerOptions().noCheck))
    return "TypeScript is told not to check it, by the option 'noCheck'.";
  // A checker that gives up while it infers a function's result does not recover for the files that follow.
  return "TypeScript has skipped it, as it does after a function of another file with too many conditions (TS2563).";
}

/** Where TypeScript stops following a function's flow, every variable is `any` up to the end of that function. */
function isNearQuery(diagnostic: EngineDiagnostic, checked: CheckedFile): boolean {
  const place = checked.toCopiedSource(diagnostic);
  const { program } = checked.source.parsed;
  if (!place || !program) return true;
  const outermost = nodesAround(program, place).find((node) => isFunction(node) || node.type === "TSModuleBlock");
  return checked.templates.some((it) => covers(it, place) || covers(spanOf(outermost ?? program), it));
}
