// What checks queries: a script, ESLint and the editor.
import manifest from "../../package.json" with { type: "json" };
import { ConfigScript, mentions } from "./config-script.js";
import { parseJson, Unsafe, withJsonValue, type Plan } from "./plan.js";

export function addCheckScript(plan: Plan): void {
  const { scripts } = plan;
  if (Object.values(scripts).some((script) => /\blinqua check\b/.test(script))) return;
  plan.edit("package.json", "check queries", '"check": "linqua check"', (text) => {
    const name = ["check", "check:queries"].find((free) => !(free in scripts));
    if (!name) throw new Unsafe("it has other scripts of that name");
    return withJsonValue(text!, ["scripts", name], "linqua check");
  });
}

const ESLINT_LINES =
  'import linqua from "linqua/eslint";\n\nexport default [/* your configs */, linqua.configs.recommended];';
/** The helpers that take any number of configs. */
const JOINS_CONFIGS = /^(?:defineConfig\w*|\w+\.config|withNuxt)$/;

export function addEslintConfig(plan: Plan): void {
  const [name] = plan.configs("eslint.config");
  if (!name) {
    if (plan.dependsOn("eslint"))
      plan.advise(
        "There is no eslint.config.js here. To let ESLint 9 see into queries, add to its config:",
        ESLINT_LINES,
      );
    return;
  }
  plan.edit(name, "let ESLint see into queries", ESLINT_LINES, (text = "") => {
    if (mentions(name, text, "linqua/eslint")) return text;
    const script = new ConfigScript(name, text);
    const list = script.valueOf(script.exported);
    if (
      list.type !== "ArrayExpression" &&
      !(list.type === "CallExpression" && JOINS_CONFIGS.test(script.textOf(list.callee)))
    )
      throw new Unsafe("its list of configs is computed");
    script.addImport("linqua", "linqua/eslint");
    script.prepend(list, "linqua.configs.recommended");
    return script.result;
  });
}

const EXTENSION = `${manifest.publisher}.${manifest.name}`;

export function recommendExtension(plan: Plan): void {
  const lines = `"recommendations": ["${EXTENSION}"]`;
  plan.edit(".vscode/extensions.json", "recommend the extension", lines, (text) => {
    if (!text?.trim()) return `{\n  ${lines}\n}\n`;
    const { recommendations = [], unwantedRecommendations } = parseJson(text);
    if ([recommendations, unwantedRecommendations].flat().some((id) => String(id).toLowerCase() === EXTENSION))
      return text;
    return withJsonValue(text, ["recommendations", -1], EXTENSION);
  });
}
