// What TypeScript gets wrong about Vue and Svelte components, which only their own tools understand in full.
import { COMPONENT_EXTENSION } from "../../compiler/source/components.js";
import { covers } from "../../compiler/source/spans.js";
import { UNRESOLVED, unresolvedImportProblems } from "../workspace/project-problems.js";
import type { CheckContext, Problem } from "./problem.js";

/** The framework orders a component's statements, and markup can give its variables their values and types. */
const UNKNOWABLE = /^TS(?:2448|2454|70[0-5]\d)$/;
/** A module that only a pattern such as `*.vue` declares lacks the component's own exports. */
const NO_SUCH_EXPORT = new Set(["TS2305", "TS2614", "TS2724"]);
const UNUSED_DIRECTIVE = "TS2578";

/** Leaves out false errors on the import of a component, and in a component all that is not about a query. */
export function allowingForComponents(problems: readonly Problem[], context: CheckContext): readonly Problem[] {
  const { checked } = context;
  if (!checked.source.blocks && !/\.(?:vue|svelte)["']/.test(checked.source.text)) return problems;
  const standing = problems.filter((problem) => !isAboutImport(problem, context));
  if (!checked.source.blocks) return standing;
  const isAboutQuery = (problem: Problem): boolean =>
    !problem.outside && (problem.code === "LQ5030" || checked.templates.some((template) => covers(template, problem)));
  return [
    ...standing.filter((problem) => isAboutQuery(problem) && !UNKNOWABLE.test(problem.code)),
    ...unresolvedImportProblems(checked, standing),
  ];
}

function isAboutImport(problem: Problem, { checked: { source }, files }: CheckContext): boolean {
  const { code, message, start } = problem;
  if (NO_SUCH_EXPORT.has(code)) return /"\*\.(?:vue|svelte)"/.test(message);
  if (!UNRESOLVED.has(code) && code !== UNUSED_DIRECTIVE) return false;
  const line = source.lines.lineAt(start);
  const place = code === UNUSED_DIRECTIVE ? source.lines.spanOfLine(line + 1) : problem;
  const specifier = /["']([^"']+)["']/.exec(source.slice(place))?.[1];
  return specifier !== undefined && COMPONENT_EXTENSION.test(files.resolver.resolve(specifier, source.path) ?? "");
}
