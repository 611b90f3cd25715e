import type { Snapshot } from "typescript/async";
import { newlyNeedsBuildStep } from "../../compiler/desugar/build-step.js";
import { hasDatabaseChain, hasMethodChain } from "../../compiler/desugar/rewrite.js";
import { canonicalPath } from "../../compiler/modules/paths.js";
import type { Template } from "../../compiler/templates.js";
import { NoChain } from "../../server/typed/database-chains.js";
import { desugaredText } from "../../server/typed/desugar.js";
import { TypedFile, type WithTypes } from "../../server/typed/typed-file.js";
import { Files } from "../../server/workspace/files.js";
import { CommandError, ExitCode, parseArguments, UsageError, type Command } from "../command.js";
import { openProjects, withEngine } from "../projects.js";
import { counted, formatFinding, shownPath } from "../report.js";
import { openForRewriting, type RewritableFile } from "../source-files.js";
import { syntaxFindings } from "../syntax-findings.js";

export const desugar: Command = {
  help: `Usage: linqua desugar [--write] [--sql] FILE...

Turns the queries of files into method chains, and prints the result.

Options:
  -w, --write  Change the files instead
  --sql        Desugar database queries too, whose lambdas need a build step to read outside names

A file with a syntax error is reported and left as it is. Exits with 0 if every file was done, 1 if one had a
syntax error, and 2 if one could not be read or written.`,

  async run(args) {
    const { values, positionals } = parseArguments(args, {
      write: { type: "boolean", short: "w" },
      sql: { type: "boolean" },
    });
    if (positionals.length === 0) throw new UsageError("No file was given.");
    const paths = [...new Set(positionals.map((path) => canonicalPath(path)))];
    const files = new Files({ redirectImports: true, thorough: true });
    let exitCode: number = ExitCode.Clean;
    const attempt = async (work: () => Promise<void> | void): Promise<void> => {
      try {
        await work();
      } catch (error) {
        if (!(error instanceof CommandError)) throw error;
        console.error(`linqua: ${error.message}`);
        exitCode = ExitCode.Failure;
      }
    };

    // Nothing is written until all is worked out, since one file's types may come from another.
    const results: { file: RewritableFile; text: string; queries: number }[] = [];
    await withEngine(async (api) => {
      let snapshot: Promise<Snapshot> | undefined;
      const scripts = paths.filter((path) => files.withQueries(path));
      for (const path of paths) {
        await attempt(async () => {
          const file = openForRewriting(path);
          const checked = files.withQueries(path);
          const templates = checked?.templates ?? [];
          const targets = templates.filter((it) => hasMethodChain(it) || (values.sql && hasDatabaseChain(it)));
          if (!checked || targets.length === 0) return void results.push({ file, text: file.source.text, queries: 0 });
          const findings = syntaxFindings(checked.source, templates);
          const { program } = checked.source.parsed;
          for (const finding of findings) console.error(formatFinding(finding, process.stderr));
          if (findings.length > 0 || !program) return void (exitCode = Math.max(exitCode, ExitCode.Problems));
          const placeOf = ({ start }: Template): string =>
            `${shownPath(path)}:${checked.source.lines.lineAt(start) + 1}`;
          const withTypes: WithTypes = async (use) =>
            use(await TypedFile.in(await (snapshot ??= openProjects(api, files, { scripts })), checked));
          const job = { file: checked.source, program, host: files, templates, targets };
          const text = await desugaredText(job, files, withTypes).catch((error: unknown) => {
            throw error instanceof NoChain ? new CommandError(`${placeOf(error.template)}: ${error.message}`) : error;
          });
          for (const template of targets.filter(newlyNeedsBuildStep))
            console.error(
              `The chain at ${placeOf(template)} needs a build step, since its lambdas read outside names.`,
            );
          results.push({ file, text, queries: targets.length });
        });
      }
    });

    let queries = 0;
    for (const result of results) {
      if (!values.write)
        process.stdout.write(
          paths.length > 1 ? `// ${shownPath(result.file.source.path)}\n${result.text}\n` : result.text,
        );
      else {
        await attempt(() => {
          result.file.write(result.text);
          queries += result.queries;
        });
      }
    }
    if (values.write) console.log(`Desugared ${counted(queries, "query", "queries")}.`);
    return exitCode;
  },
};
