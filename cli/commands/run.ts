// The program runs in this very process, so its signals, streams and exit code need no passing on.
import Module, { createRequire, syncBuiltinESMExports } from "node:module";
import { resolve } from "node:path";
import threads from "node:worker_threads";
import { isFile } from "../../compiler/modules/paths.js";
import { ModuleResolver } from "../../compiler/modules/resolver.js";
import { LineIndex } from "../../compiler/source/lines.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { faultsOf } from "../../plugins/transform/faults.js";
import { CommandError, ExitCode, UsageError, type Command } from "../command.js";
import { formatFinding } from "../report.js";

export const run: Command = {
  help: `Usage: linqua run FILE [ARG...]

Runs a TypeScript or JavaScript file as node would, with its queries compiled, so that they can use bare names.
Types are stripped, not checked. Everything after FILE goes to the program.

To give node options of its own, such as --watch or --inspect, write:

  node OPTION... --import linqua/register FILE [ARG...]`,

  async run(args) {
    const [file, ...programArgs] = args[0] === "--" ? args.slice(1) : args;
    if (file === undefined) throw new UsageError("Name the file to run.");
    if (args[0] !== "--" && file.startsWith("-"))
      throw new UsageError(
        `Unknown option '${file}'. If it is node's, write: node ${file} --import linqua/register FILE`,
      );
    const path = findProgram(file);

    const register = import.meta.resolve("linqua/register");
    await import(register);
    passOn(["--import", register]);
    process.argv = [process.execPath, path, ...programArgs];
    // Started once this command has ended, so that the exit code, a closed pipe and any uncaught error are the program's own.
    setImmediate(() => {
      process.exitCode = undefined;
      process.stdout.removeAllListeners("error");
      process.on("uncaughtExceptionMonitor", reportMalformedFile);
      Module.runMain(path);
    });
    return 0;
  },
};

/** In place of Node's report, unless the program handles such errors itself. */
function reportMalformedFile(error: unknown): void {
  const malformed = faultsOf(error);
  if (!malformed || process.listenerCount("uncaughtException") > 0 || process.hasUncaughtExceptionCaptureCallback())
    return;
  const { path, text, faults } = malformed;
  // All that a report reads. A whole `SourceFile` would load a parser at the start of every program.
  const file = { path, text, lines: new LineIndex(text) } as SourceFile;
  for (const { code = "LQ1001", ...fault } of faults)
    console.error(formatFinding({ file, problem: { ...fault, code, severity: "error" } }, process.stderr));
  process.exit(ExitCode.Problems);
}

/** As with node, the extension may be left out, and a folder stands for its main file. */
function findProgram(file: string): string {
  const path = resolve(file);
  if (isFile(path)) return path;
  try {
    return createRequire(path).resolve(path);
  } catch {
    const source = new ModuleResolver().resolve(path, path);
    if (!source) throw new CommandError(`There is no file '${file}'.`);
    return source;
  }
}

/** Forked processes and worker threads get the loader, as they would had node been started with it. */
function passOn(options: readonly string[]): void {
  threads.Worker = class Worker extends threads.Worker {
    constructor(file: string | URL, given?: threads.WorkerOptions) {
      super(file, { ...given, execArgv: given?.execArgv ?? [...options] });
    }
  };
  syncBuiltinESMExports();
  process.execArgv.push(...options);
}
