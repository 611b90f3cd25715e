import { SymbolFlags } from "typescript/async";
import { shifted } from "../../compiler/source/spans.js";
import type { Expression } from "../../grammar/index.js";
import type { Scene } from "./suspects.js";

/** Whether a value's type would have null or undefined in it, if the value could be either. */
export function typeSaysIfAbsent(value: Expression, scene: Scene): Promise<boolean> {
  return scene.typed(async ({ checker, checked, project }) => {
    const { strict = true, strictNullChecks = strict } = project.program.getCompilerOptions();
    if (!strictNullChecks || value.kind !== "Member") return strictNullChecks;
    // What an index signature gives is typed as there, whether it is or not.
    const position = checked.toGenerated(shifted(value.name, scene.template.body.start).start);
    const symbol = position === undefined ? undefined : await checker.getSymbolAtPosition(checked.path, position);
    return symbol?.name === value.name.name && (symbol.flags & SymbolFlags.ClassMember) !== 0;
  });
}
