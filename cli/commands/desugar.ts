import type { Snapshot } from "typescript/async";
import { hasMethodChain } from "../../compiler/desugar/rewrite.js";
import { canonicalPath } from "../../compiler/modules/paths.js";
import { desugaredText } from "../../server/typed/desugar.js";
import { TypedFile } from "../../server/typed/typed-file.js";
import { Files } from "../../server/workspace/files.js";
import { CommandError, ExitCode, parseArguments, UsageError, type Command } from "../command.js";
import { openProjects, withEngine } from "../projects.js";
import { counted, formatFinding, shownPath } from "../report.js";
import { openForRewriting, type RewritableFile } from "../source-files.js";
import { syntaxFindings } from "../syntax-findings.js";

export const desugar: Command = {
  help: `Usage: linqua desugar [--write] FILE...

Turns the queries of files into method chains, and prints the result.

Options:
  -w, --write  Change the files instead

A file with a syntax error is reported and left as it is. Exits with 0 if every file was done, 1 if one had a
syntax error, and 2 if one could not be read or written.`,

  async run(args) {
    const { values, positionals } = parseArguments(args, { write: { type: "boolean", short: "w" } });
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
          const targets = templates.filter(hasMethodChain);
          if (!checked || targets.length === 0) return void results.push({ file, text: file.source.text, queries: 0 });
          const findings = syntaxFindings(checked.source, templates);
          const { program } = checked.source.parsed;
          for (const finding of findings) console.error(formatFinding(finding, process.stderr));
          if (findings.length > 0 || !program) return void (exitCode = Math.max(exitCode, ExitCode.Problems));
          const text = await desugaredText(
            { file: checked.source, program, host: files, templates, targets },
            files,
            async (use) => use(await TypedFile.in(await (snapshot ??= openProjects(api, files, { scripts })), checked)),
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
