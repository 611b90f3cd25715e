import { applyEdits } from "../../compiler/code.js";
import { formatQueries } from "../../compiler/format/index.js";
import { canonicalPath, isFolder } from "../../compiler/modules/paths.js";
import { findTemplates } from "../../compiler/templates.js";
import { Files } from "../../server/workspace/files.js";
import { scriptsMentioning } from "../../server/workspace/search.js";
import { CommandError, ExitCode, parseArguments, type Command } from "../command.js";
import { counted, formatFinding, shownPath } from "../report.js";
import { openForRewriting } from "../source-files.js";
import { syntaxFindings } from "../syntax-findings.js";

export const format: Command = {
  help: `Usage: linqua format [--check] [FILE | FOLDER]...

Lays out the queries of files, one clause a line. The code around them stays as it is. A folder (by default the current
one) stands for the scripts under it, but for those in node_modules and in hidden folders.

Options:
  --check  Change nothing, and list the files that would change

A file with a syntax error is reported and left as it is. Exits with 0 if every file was done, 1 if one had a syntax
error or with '--check' would change, and 2 if one could not be read or written.`,

  async run(args) {
    const { values, positionals } = parseArguments(args, { check: { type: "boolean", default: false } });
    const files = new Files({ redirectImports: false, thorough: true });
    const tally = { changed: 0, formatted: 0, faulty: 0, failed: 0 };
    for (const path of await scriptsAt(positionals.length > 0 ? positionals : ["."], files)) {
      try {
        const outcome = formatFile(path, files, values.check);
        if (outcome === "changed") console.log(shownPath(path));
        if (outcome) tally[outcome]++;
      } catch (error) {
        if (!(error instanceof CommandError)) throw error;
        console.error(`linqua: ${error.message}`);
        tally.failed++;
      }
    }

    const total = `${counted(tally.changed + tally.formatted + tally.faulty, "file")} with queries`;
    const summary = values.check ? `${tally.changed} of ${total} would change` : `Changed ${tally.changed} of ${total}`;
    console.log(`${summary}${tally.faulty > 0 ? `; ${tally.faulty} could not be parsed` : ""}.`);
    if (tally.failed > 0) return ExitCode.Failure;
    return tally.faulty > 0 || (values.check && tally.changed > 0) ? ExitCode.Problems : ExitCode.Clean;
  },
};

/** A file that is named is taken as it is, so that a wrong name is an error. */
async function scriptsAt(given: readonly string[], files: Files): Promise<Set<string>> {
  const paths: string[] = [];
  for (const path of given.map((it) => canonicalPath(it))) {
    if (!isFolder(path)) paths.push(path);
    else for await (const script of scriptsMentioning("`", path)) if (files.withQueries(script)) paths.push(script);
  }
  return new Set(paths.sort());
}

/** Undefined for a file without queries. */
function formatFile(path: string, files: Files, onlyChecks: boolean): "changed" | "formatted" | "faulty" | undefined {
  const { source, write } = openForRewriting(path);
  const templates = findTemplates(source, files);
  if (templates.length === 0) return undefined;
  const findings = syntaxFindings(source, templates);
  for (const finding of findings) console.error(formatFinding(finding, process.stderr));
  if (findings.length > 0) return "faulty";
  const edits = formatQueries(source, templates);
  if (edits.length === 0) return "formatted";
  if (!onlyChecks) write(applyEdits(source.text, edits));
  return "changed";
}
