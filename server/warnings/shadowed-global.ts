import { bareNamesOf, namesToHoles } from "../../compiler/refactor/names-to-holes.js";
import { declarationOf } from "../../compiler/source/lexical-scope.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { shifted } from "../../compiler/source/spans.js";
import { nodesAround, spanOf } from "../../compiler/source/syntax-tree.js";
import { GLOBALS } from "../../runtime/tag/analyze.js";
import { lambdaNames } from "./lambda-names.js";
import { fixOf, type Finding, type Warning, type WarningContext } from "./warning.js";

export const shadowedGlobal: Warning = {
  code: "LQ5017",
  name: "shadowed-global",
  severity: "warning",
  find: async (context) => [
    ...inTemplates(context),
    ...(await lambdaNames(context, ({ name, start }) => hidesGlobal(name, start, context.file))).map(
      ({ name, ...span }) => ({ ...span, message: shadowMessage(name), hint: "Give it another name." }),
    ),
  ],
};

function inTemplates(context: WarningContext): Finding[] {
  return context.sound.flatMap((template) => {
    if (!template.query.scopes.outsideNames.some(({ name }) => GLOBALS.has(name))) return [];
    const uses = bareNamesOf(template, context)
      .filter((use) => use.kind === "Identifier")
      .filter(({ name }) => hidesGlobal(name, template.start, context.file));
    return uses.map((use): Finding => ({
      ...shifted(use, template.body.start),
      message: shadowMessage(use.name),
      hint: `Pass it through a hole, as \${${use.name}}.`,
      fix() {
        const same = uses.filter(({ name }) => name === use.name);
        return fixOf(`Pass '${use.name}' through a hole`, namesToHoles(same, template, context, true));
      },
    }));
  });
}

function shadowMessage(name: string): string {
  return `Without a build step, '${name}' here is the global of that name, and not the one that this file declares.`;
}

/** A type, a `declare` and an import from Node itself leave the value as it is. */
function hidesGlobal(name: string, at: number, file: SourceFile): boolean {
  const program = GLOBALS.has(name) ? file.parsed.program : undefined;
  const declared = program && declarationOf(program, name, at);
  if (!declared) return false;
  return !nodesAround(program, spanOf(declared.name)).some((node) => {
    if (node.type === "ImportDeclaration" && /^(?:node:)?(?:url|console)$/.test(node.source.value)) return true;
    if (node.type === "VariableDeclarator" && node.init && node.id.end! >= declared.name.end!)
      return new RegExp(`^(?:globalThis(?:\\.${name})?|require\\(["'](?:node:)?url["']\\))$`).test(
        file.slice(spanOf(node.init)),
      );
    return ("declare" in node && node.declare) || ("importKind" in node && node.importKind === "type");
  });
}
