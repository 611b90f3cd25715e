import { removalOf, triedEdits } from "../../compiler/refactor/edit-query.js";
import { Effect } from "../../compiler/refactor/effects.js";
import { renameVariable } from "../../compiler/rename-variable.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { boundNames, pathTo, type Fix, type RangeVariable } from "../../grammar/index.js";
import { withEffects } from "../typed/effects/index.js";
import { fixOf, type Warning } from "./warning.js";

export const unusedLet: Warning = {
  code: "LQ5004",
  name: "unused-let",
  severity: "warning",
  async find({ sound, file, withTypes }) {
    const unused = sound.flatMap((template) =>
      template.query.scopes.variables.filter(isUnused).map((variable) => ({ variable, template })),
    );
    if (unused.length === 0) return [];
    const idle = await withEffects(withTypes, (effects) =>
      unused.map(({ variable, template }) => !(effects.of(variable.clause, template) & (Effect.Acts | Effect.Fails))),
    );
    return unused.map(({ variable, template }, index) => ({
      ...shifted(variable.declaration, template.body.start),
      message: `'${variable.name}' is declared but never used.`,
      hint: "Remove it, or start its name with '_'.",
      tag: "unnecessary" as const,
      fix: () => fixFor(variable, idle[index]!, template, file),
    }));
  },
};

/** In `{ secret, ...rest }`, a name has its use in being left out of the rest. */
function isUnused({ clause, references, name, declaration }: RangeVariable): boolean {
  if (clause.kind !== "Let" || references.length > 0 || name.startsWith("_")) return false;
  const [pattern, element] = pathTo(clause.binding, declaration.start).slice(-3);
  const rest = pattern?.kind === "ObjectPattern" ? pattern.elements.find((it) => it.rest) : undefined;
  return rest === undefined || rest === element;
}

function fixFor(variable: RangeVariable, isIdle: boolean, template: Template, file: SourceFile): Fix | undefined {
  const { clause, name } = variable;
  const { query } = template;
  const names = clause.kind === "Let" ? boundNames(clause.binding) : [];
  const canGo = isIdle && names.every((it) => query.scopes.variableOf.get(it)!.references.length === 0);
  const removal = canGo ? triedEdits([removalOf(clause, query)], template, file) : undefined;
  if (removal) return fixOf("Remove the unused 'let'", removal);
  const renaming = renameVariable(variable, `_${name}`, template);
  return "edits" in renaming ? fixOf(`Rename to '_${name}'`, renaming.edits) : undefined;
}
