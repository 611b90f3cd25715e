import { bareNamesOf, namesToHoles, spellingOf } from "../../compiler/refactor/names-to-holes.js";
import { shifted } from "../../compiler/source/spans.js";
import { GLOBALS } from "../../runtime/tag/analyze.js";
import { lambdaNames } from "./lambda-names.js";
import { fixOf, type Finding, type Warning, type WarningContext } from "./warning.js";

export const bareName: Warning = {
  code: "LQ5007",
  name: "bare-name",
  severity: "off",
  find: async (context) => [
    ...inTemplates(context),
    ...(await lambdaNames(context, ({ name }) => !GLOBALS.has(name))).map(({ name, ...span }) => ({
      ...span,
      message: `'${name}' is from outside the function, and a database query cannot see it without a build step.`,
      hint: "Write this part as a 'linq.sql' query, and pass it through a hole.",
    })),
  ],
};

function inTemplates(context: WarningContext): Finding[] {
  return context.sound.flatMap((template) => {
    const uses = bareNamesOf(template, context);
    return uses.map((use) => {
      const name = spellingOf(use);
      const same = (): typeof uses => uses.filter((it) => spellingOf(it) === name);
      return {
        ...shifted(use, template.body.start),
        message: `'${name}' is from outside the query, which cannot see it without a build step.`,
        hint: "Pass it through a hole.",
        fix: () => fixOf(`Pass '${name}' through a hole`, namesToHoles(same(), template, context, true)),
      };
    });
  });
}
