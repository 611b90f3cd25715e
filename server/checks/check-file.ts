// All the problems of one file, for the server and for `linqua check`.
import { checkPragmaOf } from "../../compiler/source/pragmas.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { TypesUnavailable } from "../engine/installation.js";
import { mayUseDatabase } from "../sql/candidates.js";
import { chainProblems, sqlProblems } from "../sql/problems.js";
import type { EngineDiagnostic } from "../typed/diagnostics.js";
import { withHabitsNamed } from "../warnings/habits.js";
import { warningsOf } from "../warnings/index.js";
import { allowingForComponents } from "./components.js";
import { checksJavaScript } from "./javascript.js";
import { keptWarnings } from "./kept-warnings.js";
import { keyShapeProblems } from "./key-shapes.js";
import { withoutEqualKeys } from "./key-types.js";
import { versionProblems } from "./needed-version.js";
import { fixInFile, TypeCode, type CheckContext, type Problem } from "./problem.js";
import { typeProblems } from "./type-problems.js";
import { withoutExplainedTags } from "./unfollowed-tags.js";
import { whyUnchecked } from "./why-unchecked.js";

/** `diagnose` gives TypeScript's diagnostics of the generated text. */
export async function checkFile(
  context: CheckContext,
  diagnose: () => Promise<readonly EngineDiagnostic[]>,
): Promise<Problem[]> {
  const { checked } = context;
  const { templates } = checked;
  const usesDatabase = mayUseDatabase(checked.path, checked.source, context.files);
  const found = templates.flatMap(keyShapeProblems);
  for (const template of templates)
    found.push(...versionProblems(template, context.files.declarationsFor(template.importer).version));
  /** A check that fails says so, and leaves the others standing. */
  const attempt = async (what: string, check: () => Promise<readonly Problem[]>): Promise<boolean> => {
    try {
      found.push(...(await check()));
      return true;
    } catch (error) {
      if ((!templates[0] && !usesDatabase) || isCancellation(error)) throw error;
      const cause = error instanceof TypesUnavailable ? error.message : `An internal error occurred: ${String(error)}`;
      const { start, end } = templates[0]?.tag ?? { start: 0, end: 0 };
      found.push({
        start,
        end,
        code: TypeCode.NotChecked,
        severity: "error",
        message: `Queries in this file are not checked for ${what}. ${cause}`,
      });
      return false;
    }
  };

  let diagnostics: readonly EngineDiagnostic[] = [];
  const hasTypes = await attempt("types", async () => {
    diagnostics = await diagnose();
    const strict = typeProblems(checked, diagnostics, false);
    const mayBeLenient = checked.forcesCheck && strict.some(({ severity }) => severity === "error");
    const lenient = mayBeLenient && !(await context.withTypes(async (typed) => checksJavaScript(typed)));
    const located = await withoutEqualKeys(
      lenient ? typeProblems(checked, diagnostics, true) : strict,
      context.withTypes,
    );
    const problems = await withHabitsNamed(located, context);
    if (templates.length === 0 || checkPragmaOf(checked.source) === "nocheck") return problems;
    const cause = await whyUnchecked(context, diagnostics);
    if (cause === undefined) return problems;
    found.push(...problems.filter(({ outside }) => outside));
    throw new TypesUnavailable(cause);
  });
  if (hasTypes && (checked.options || usesDatabase)) {
    const isSound = ({ query, start, end }: Template): boolean =>
      query.errors.length === 0 && !found.some((it) => it.severity === "error" && start <= it.start && it.end <= end);
    const sound = templates.filter(isSound);
    const inDatabase = sound.filter(({ kind }) => kind === "sql");
    await attempt("SQL", async () => (await Promise.all(inDatabase.map((it) => sqlProblems(it, context)))).flat());
    if (usesDatabase) await attempt("SQL", () => chainProblems(context, found));
    const errors = [...templates.flatMap(syntaxProblems), ...found.filter(({ severity }) => severity === "error")];
    await attempt("warnings", () =>
      keptWarnings(context, sound, errors, () => warningsOf(sound, context, diagnostics)),
    );
  }
  const problems = withoutExplainedTags(
    allowingForComponents([...templates.flatMap(syntaxProblems), ...afterDirectives(found, context)], context),
  );
  const distinct = new Map(
    problems.toReversed().map((problem) => [`${problem.start} ${problem.end} ${problem.code}`, problem]),
  );
  return [...distinct.values()].sort((a, b) => a.start - b.start || a.end - b.end);
}

export function isCancellation(error: unknown): boolean {
  return error instanceof Error && "code" in error && (error.code === -32800 || error.code === -32802);
}

export function syntaxProblems(template: Template): Problem[] {
  const { query, body, closed } = template;
  const problems = query.errors.map((error): Problem => ({
    ...error,
    ...shifted(error, body.start),
    severity: "error",
    fix: error.fix && fixInFile(error.fix, template),
  }));
  if (closed) return problems;
  const backtick = { start: body.start - 1, end: body.start };
  return [
    { ...backtick, code: "TS1160", severity: "error", message: "Unterminated template literal.", outside: true },
    ...problems,
  ];
}

/** TypeScript applies `@ts-ignore` in ordinary code, but only to its own errors. */
function isIgnored({ code, start }: Problem, source: SourceFile): boolean {
  if (!code.startsWith("LQ") || code === TypeCode.NotChecked) return false;
  const line = source.lines.lineAt(start);
  return line > 0 && /^\s*\/[/*]+\s*@ts-ignore/.test(source.slice(source.lines.spanOfLine(line - 1)));
}

function afterDirectives(all: readonly Problem[], { checked }: CheckContext): readonly Problem[] {
  const { directives, source, templates } = checked;
  const problems = all.filter((problem) => !isIgnored(problem, source));
  if (directives.length === 0) return problems;
  const lineOf = (problem: Problem): number =>
    problem.code === TypeCode.NotChecked ? -1 : source.lines.lineAt(problem.start);
  const faultyLines = new Set(problems.filter(({ severity }) => severity !== "hint").map(lineOf));
  const canTell = !faultyLines.has(-1) && templates.every(({ query }) => query.errors.length === 0);
  const unused = directives
    .filter(({ expectsError, line }) => canTell && expectsError && !faultyLines.has(line))
    .map(({ start, end }): Problem => {
      const outside = !templates.some(({ body }) => body.start <= start && end <= body.end);
      return {
        start,
        end,
        code: "TS2578",
        severity: "error",
        message: "Unused '@ts-expect-error' directive.",
        outside,
      };
    });
  return [...problems.filter((problem) => !directives.some(({ line }) => line === lineOf(problem))), ...unused];
}
