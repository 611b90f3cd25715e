import { CSV_RULES, type CsvOptions } from "../../files/options.js";
import { CommandError, ExitCode, parseArguments, UsageError, type Command } from "../command.js";
import { checkQuery } from "../query/check.js";
import { openDatabase, type Database } from "../query/database.js";
import { FILE_FORMATS, flagOf, openFile } from "../query/files.js";
import { FORMATS, type Format } from "../query/formats.js";
import { headingsOf } from "../query/headings.js";
import { printRows } from "../query/output.js";
import { Progress } from "../query/progress.js";
import { planSources, type Source } from "../query/sources.js";
import { QueryText } from "../query/text.js";

export const query: Command = {
  help: `Usage: linqua query TEXT SOURCE... [OPTION...]

Type-checks a query, runs it and prints its rows:

  linqua query 'from o in orders where o.total > 100 select o' orders.csv

A SOURCE is one of:
  FILE       CSV, JSON, JSON Lines or XML, named after the file: order-lines.csv is orderLines
  -          Standard input, named stdin
  NAME=FILE  A file, or -, under a name of your choice
  URL        sqlite:PATH or postgres://…, opened read-only. Each table is a source.

Options:
  -f, --format table|json|jsonl|csv  How to print rows (default: table on a terminal, otherwise jsonl)
  --sql                              Print the database's statement, and do not run it
  --input csv|json|jsonl|xml         The format of standard input, and of files whose names do not tell

For a CSV file that does not show them itself:
  --delimiter TEXT, --decimal .|,, --date-order dmy|mdy, --encoding NAME, --header-line NUMBER

Exits with 0 if the query ran, 1 if it has an error or fails, and 2 if a source cannot be read.`,

  async run(args) {
    const { values, positionals } = parseArguments(args, {
      format: { type: "string", short: "f", default: process.stdout.isTTY ? "table" : "jsonl" },
      sql: { type: "boolean", default: false },
      input: { type: "string" },
      delimiter: { type: "string" },
      decimal: { type: "string" },
      "date-order": { type: "string" },
      encoding: { type: "string" },
      "header-line": { type: "string" },
    });
    const [written, ...given] = positionals;
    if (!written?.trim()) throw new UsageError("Give a query, and then its sources.");
    const format = oneOf(Object.keys(FORMATS) as Format[], values.format, "--format");
    const input = values.input === undefined ? undefined : oneOf(FILE_FORMATS, values.input, "--input");
    const csv = csvOptionsOf(values);
    const text = new QueryText(written);
    if (text.report(text.syntaxProblems())) return ExitCode.Problems;

    const { files, url, names } = planSources(given, text);
    if (values.sql && url === undefined) throw new UsageError("'--sql' needs a database among the sources.");
    const progress = new Progress();
    let database: Database | undefined;
    try {
      if (url !== undefined) database = await openDatabase(url, progress);
      const tables = database?.tables ?? [];
      const clash = tables.find(({ name }) => names.includes(name));
      if (clash) throw new UsageError(`A file and a table are both called '${clash.name}'. Write NAME=FILE.`);
      const sources: Source[] = tables.filter(({ name }) => text.uses(name));
      const inDatabase = sources.length > 0 || (database !== undefined && files.length === 0);
      if (values.sql && !inDatabase) throw new UsageError("The query reads no table, so it has no SQL.");
      for (const file of files) {
        const streams = !inDatabase && text.readsOnce(file.name);
        sources.push(await openFile(file, { text, streams, input, csv, progress }));
      }

      const tag = inDatabase ? "sql" : "async";
      progress.show("Checking the query");
      const known = [...names, ...tables.map(({ name }) => name)];
      const problems = await checkQuery(text, { tag, sources, known, model: database?.declarations });
      progress.clear();
      if (text.report(problems)) return ExitCode.Problems;

      const bound = new Map<string, unknown>();
      for (const { name, load } of sources) bound.set(name, await load());
      try {
        const result = text.evaluate(tag, bound);
        if (values.sql) console.log(await database!.describe(result.toSql()));
        else {
          // SQLite holds up the process while it works, so no timer could say this later.
          progress.show("Running the query", { now: inDatabase });
          await printRows(inDatabase ? result.stream() : result, format, headingsOf(text.query.tree), progress);
        }
        return ExitCode.Clean;
      } catch (error) {
        if (error instanceof CommandError) throw error;
        progress.clear();
        console.error(`linqua: The query failed. ${String(error)}`);
        return ExitCode.Problems;
      }
    } finally {
      progress.stop();
      await database?.close();
    }
  },
};

function oneOf<Choice extends string>(choices: readonly Choice[], value: string, flag: string): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new UsageError(`'${value}' is not a format. '${flag}' takes ${choices.join(", ")}.`);
}

function csvOptionsOf(values: Readonly<Record<string, unknown>>): CsvOptions {
  const options = Object.entries(CSV_RULES).flatMap(([option, [accepts, wanted]]) => {
    const written = values[flagOf(option).slice(2)];
    if (written === undefined) return [];
    const value = option === "headerLine" ? Number(written) : written === "\\t" ? "\t" : written;
    if (!accepts(value)) throw new UsageError(`'${flagOf(option)}' must be ${wanted}.`);
    return [[option, value]];
  });
  return Object.fromEntries(options);
}
