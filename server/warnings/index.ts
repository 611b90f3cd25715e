import { dirname, relative } from "node:path";
import { clearedBy } from "../../compiler/chain/probes.js";
import type { Template } from "../../compiler/templates.js";
import type { CheckContext, Problem } from "../checks/problem.js";
import { uncheckedQuery, uncompiledName } from "../checks/unfollowed-tags.js";
import { mayUseDatabase } from "../sql/candidates.js";
import type { EngineDiagnostic } from "../typed/diagnostics.js";
import type { WithTypes } from "../typed/typed-file.js";
import { assignment } from "./assignment.js";
import { bareName } from "./bare-name.js";
import { commaTuple } from "./comma-tuple.js";
import { conditionInKey } from "./condition-in-key.js";
import { constantCondition } from "./constant-condition.js";
import { constantKey } from "./constant-key.js";
import { droppedQuery } from "./dropped-query.js";
import { identityKey } from "./identity-key.js";
import { inCollection } from "./in-collection.js";
import { indexAsCondition } from "./index-as-condition.js";
import { overriddenOrderBy } from "./overridden-orderby.js";
import { preferAny } from "./prefer-any.js";
import { preferJoin } from "./prefer-join.js";
import { queryOnlyImport } from "./query-only-import.js";
import { settingsFor, type SettingsFault } from "./settings.js";
import { shadowedGlobal } from "./shadowed-global.js";
import { sharingTypes } from "./shared-types.js";
import { unawaitedPromise } from "./unawaited-promise.js";
import { unawaitedWrite } from "./unawaited-write.js";
import { unboundMethod } from "./unbound-method.js";
import { uncalledMethod } from "./uncalled-method.js";
import { unorderedKey } from "./unordered-key.js";
import { unusedLet } from "./unused-let.js";
import type { Warning } from "./warning.js";

export const WARNINGS: readonly Warning[] = [
  overriddenOrderBy,
  preferJoin,
  preferAny,
  unusedLet,
  droppedQuery,
  queryOnlyImport,
  bareName,
  assignment,
  inCollection,
  constantKey,
  unorderedKey,
  constantCondition,
  unawaitedPromise,
  unboundMethod,
  conditionInKey,
  identityKey,
  shadowedGlobal,
  commaTuple,
  uncalledMethod,
  unawaitedWrite,
  indexAsCondition,
  uncheckedQuery,
  uncompiledName,
];
export const BAD_SETTINGS = "LQ5900";

/**
 * The warnings about those of a file's templates that have no error. With TypeScript's `diagnostics` of the
 * generated text, most files need no types.
 */
export async function warningsOf(
  sound: readonly Template[],
  context: CheckContext,
  diagnostics?: readonly EngineDiagnostic[],
): Promise<Problem[]> {
  const { checked, files } = context;
  const { source: file, templates } = checked;
  const cleared = clearedBy(
    diagnostics?.filter(({ isSuggestion }) => !isSuggestion),
    checked,
  );
  const usesDatabase = mayUseDatabase(checked.path, file, files);
  const { levels, faults } = settingsFor(file.path, WARNINGS);
  const problemsOf = async (warning: Warning, withTypes: WithTypes): Promise<Problem[]> => {
    const severity = levels.get(warning.name) ?? warning.severity;
    if (severity === "off") return [];
    const findings = await warning.find({ file, host: files, templates, sound, usesDatabase, cleared, withTypes });
    return findings.map(({ fix, ...finding }) => ({
      ...finding,
      code: warning.code,
      severity,
      get fix() {
        return fix?.();
      },
    }));
  };
  const lists = await sharingTypes(
    context.withTypes,
    WARNINGS.map((warning) => (shared) => problemsOf(warning, shared)),
  );
  return [...settingsProblems(faults, context), ...lists.flat()];
}

/** Shown on a file's first tag, or at its start, since linqua.json need not be open. */
function settingsProblems(faults: readonly SettingsFault[], { checked }: CheckContext): Problem[] {
  const tag = checked.templates[0]?.tag ?? { start: 0, end: 0 };
  if (faults.length === 0) return [];
  const described = ({ path, line, message }: SettingsFault): string =>
    `${relative(dirname(checked.path), path).replaceAll("\\", "/")}, line ${line}: ${message}`;
  const [message, hint] = [faults.map(described), [...new Set(faults.map((it) => it.hint))]].map((it) => it.join("\n"));
  return [{ start: tag.start, end: tag.end, code: BAD_SETTINGS, severity: "error", message: message!, hint }];
}
