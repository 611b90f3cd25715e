import { applyEdits } from "../../compiler/code.js";
import { spareTheOptimizer } from "../../server/tuning.js";
import { fixFile, namesInLambdas } from "../../server/typed/fix-file.js";
import { Files } from "../../server/workspace/files.js";
import { checkProjects, type CheckResult } from "../check-projects.js";
import { CommandError, ExitCode, parseArguments, UsageError, type Command } from "../command.js";
import { findConfig, withEngine } from "../projects.js";
import { counted, findingsAsJson, formatFinding, shownPath } from "../report.js";
import { openForRewriting } from "../source-files.js";

interface ReportOptions {
  readonly format: string;
  readonly warnings: boolean;
}

export const check: Command = {
  help: `Usage: linqua check [OPTION...]

Type-checks a project as 'tsc --noEmit' does, and the queries in it.

Options:
  -p, --project PATH  A tsconfig.json or jsconfig.json, or its folder (default: the nearest)
  --format text|json  How to print problems (default: text)
  --warnings          List warnings too, where the text format only counts them
  --fix               First write each query's row type after its tag, or update one that no longer fits
  --holes             With '--fix', also turn bare names into holes, so that no tool needs a build step
  -w, --watch         Check again whenever a file changes, until interrupted

Exits with 0 if there is no error, 1 if there is one, and 2 if nothing could be checked.`,

  async run(args) {
    const { values, positionals } = parseArguments(args, {
      project: { type: "string", short: "p" },
      format: { type: "string", default: "text" },
      warnings: { type: "boolean", default: false },
      fix: { type: "boolean", default: false },
      holes: { type: "boolean", default: false },
      watch: { type: "boolean", short: "w", default: false },
    });
    if (positionals[0]) throw new UsageError(`'${positionals[0]}' is not an option. Name a project with '-p'.`);
    if (!["text", "json"].includes(values.format)) throw new UsageError(`'${values.format}' is not a format.`);
    if (values.watch && values.fix)
      throw new UsageError("'--fix' would rewrite files as you edit them with '--watch'.");
    if (values.holes && !values.fix) throw new UsageError("'--holes' rewrites files, so it needs '--fix'.");
    const config = findConfig(values.project);
    spareTheOptimizer();
    if (values.watch) {
      const { watchProjects } = await import("../watch-projects.js");
      return watchProjects(config, (signal) =>
        checking(
          config,
          async (result) => ({
            sources: [...result.scripts, ...result.data],
            print: () => report(result, config, values),
          }),
          signal,
        ),
      );
    }
    const isFixed = !values.fix || (await checking(config, (result, files) => fixAll(result, files, values.holes)));
    const code = await checking(config, async (result) => report(result, config, values));
    return code === ExitCode.Clean && !isFixed ? ExitCode.Problems : code;
  },
};

function checking<Result>(
  config: string,
  use: (result: CheckResult, files: Files) => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const files = new Files({ redirectImports: false, thorough: true });
  return withEngine(async (api) => use(await checkProjects(api, files, config), files), signal);
}

/** Returns whether every file that needed it could be written. */
async function fixAll({ typed, withChains }: CheckResult, files: Files, holes: boolean): Promise<boolean> {
  const rewrites: (() => void)[] = [];
  const hasChains = new Set(holes ? withChains.map(({ checked }) => checked.path) : []);
  const hasQueries = new Set(typed.map(({ checked }) => checked.path));
  for (const file of [...typed, ...withChains.filter(({ checked }) => !hasQueries.has(checked.path))]) {
    const { source } = file.checked;
    const { edits, left } = hasQueries.has(file.checked.path)
      ? await fixFile(file, files, { holes })
      : { edits: [], left: [] };
    const inLambdas = hasChains.has(file.checked.path) ? await namesInLambdas(file) : [];
    for (const { at, say } of [...left, ...inLambdas]) {
      const line = applyEdits(source.text.slice(0, at), edits).split("\n").length;
      console.error(say(`${shownPath(source.path)}:${line}`));
    }
    if (edits.length === 0) continue;
    rewrites.push(() => {
      const target = openForRewriting(source.path);
      if (target.source.text !== source.text)
        throw new CommandError(`${shownPath(source.path)} has changed since it was read.`);
      target.write(applyEdits(source.text, edits));
    });
  }
  let written = 0;
  for (const rewrite of rewrites) {
    try {
      rewrite();
      written++;
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      console.error(error.message);
    }
  }
  if (written > 0) console.error(`Wrote ${holes ? "holes and " : ""}query types in ${counted(written, "file")}.`);
  return written === rewrites.length;
}

function report({ findings, scripts, typed }: CheckResult, config: string, options: ReportOptions): ExitCode {
  const errors = findings.filter(({ problem }) => problem.severity === "error");
  const warnings = findings.filter(({ problem }) => problem.severity === "warning");
  const all = findings.filter(({ problem }) => problem.severity === "error" || problem.severity === "warning");
  if (options.format === "json") console.log(findingsAsJson(all));
  else for (const finding of options.warnings ? all : errors) console.log(formatFinding(finding, process.stdout));
  if (scripts.size === 0)
    throw new CommandError(`${shownPath(config)} includes no TypeScript or JavaScript file, so nothing was checked.`);

  if (options.format === "text") {
    const queries = typed.reduce((total, { checked }) => total + checked.templates.length, 0);
    const hidden = options.warnings ? "" : ` (list ${warnings.length === 1 ? "it" : "them"} with '--warnings')`;
    const outcome = [errors.length > 0 ? counted(errors.length, "error") : "no errors"];
    if (warnings.length > 0) outcome.push(counted(warnings.length, "warning") + hidden);
    console.log(
      `Checked ${counted(queries, "query", "queries")} in ${counted(scripts.size, "file")}: ${outcome.join(", ")}.`,
    );
  }
  return errors.length > 0 ? ExitCode.Problems : ExitCode.Clean;
}
