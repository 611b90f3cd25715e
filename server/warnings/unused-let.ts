import { removalOf, triedEdits } from "../../compiler/refactor/edit-query.js";
import { Effects } from "../../compiler/refactor/effects.js";
import { renameVariable } from "../../compiler/rename-variable.js";
import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { boundNames, pathTo, type Fix, type RangeVariable } from "../../grammar/index.js";
import { fixOf, type Warning, type WarningContext } from "./warning.js";

export const unusedLet: Warning = {
  code: "LQ5004",
  name: "unused-let",
  severity: "warning",
  find: (context) =>
    context.sound.flatMap((template) =>
      template.query.scopes.variables.filter(isUnused).map((variable) => ({
        ...shifted(variable.declaration, template.body.start),
        message: `'${variable.name}' is declared but never used.`,
        hint: "Remove it, or start its name with '_'.",
        tag: "unnecessary" as const,
        fix: () => fixFor(variable, template, context),
      })),
    ),
};

/** In `{ secret, ...rest }`, a name has its use in being left out of the rest. */
function isUnused({ clause, references, name, declaration }: RangeVariable): boolean {
  if (clause.kind !== "Let" || references.length > 0 || name.startsWith("_")) return false;
  const [pattern, element] = pathTo(clause.binding, declaration.start).slice(-3);
  const rest = pattern?.kind === "ObjectPattern" ? pattern.elements.find((it) => it.rest) : undefined;
  return rest === undefined || rest === element;
}

function fixFor(variable: RangeVariable, template: Template, { file, host }: WarningContext): Fix | undefined {
  const { clause, name } = variable;
  const { query } = template;
  const names = clause.kind === "Let" ? boundNames(clause.binding) : [];
  const isIdle =
    names.every((it) => query.scopes.variableOf.get(it)!.references.length === 0) &&
    !new Effects(file, host).mayAct(clause, template);
  const removal = isIdle ? triedEdits([removalOf(clause, query)], template, file) : undefined;
  if (removal) return fixOf("Remove the unused 'let'", removal);
  const renaming = renameVariable(variable, `_${name}`, template);
  return "edits" in renaming ? fixOf(`Rename to '_${name}'`, renaming.edits) : undefined;
}
