import manifest from "../package.json" with { type: "json" };
import { CommandError, ExitCode, UsageError, type Command } from "./command.js";

/** Each is loaded only when called, so that none pays for the others' start-up. */
const COMMANDS: Readonly<Record<string, { readonly summary: string; readonly load: () => Promise<Command> }>> = {
  init: {
    summary: "Set up a project's build, linter and editor for queries",
    load: async () => (await import("./commands/init.js")).init,
  },
  check: {
    summary: "Type-check a project and the queries in it",
    load: async () => (await import("./commands/check.js")).check,
  },
  desugar: {
    summary: "Turn the queries of files into method chains",
    load: async () => (await import("./commands/desugar.js")).desugar,
  },
  format: {
    summary: "Lay out the queries of files, one clause a line",
    load: async () => (await import("./commands/format.js")).format,
  },
  run: {
    summary: "Run a TypeScript or JavaScript file, with its queries compiled",
    load: async () => (await import("./commands/run.js")).run,
  },
  query: {
    summary: "Run a query over files or a database, and print its rows",
    load: async () => (await import("./commands/query.js")).query,
  },
  scaffold: {
    summary: "Write a model of a database's tables",
    load: async () => (await import("./commands/scaffold.js")).scaffold,
  },
  lsp: {
    summary: "Start the language server",
    load: async () => (await import("./commands/lsp.js")).lsp,
  },
};

const HELP = `Usage: linqua COMMAND [OPTION...]

LINQ for TypeScript.

Commands:
${Object.entries(COMMANDS)
  .map(([name, { summary }]) => `  ${name.padEnd(10)}${summary}`)
  .join("\n")}

Options:
  -h, --help     Show this help, or after a command its own
  -v, --version  Show the version`;

const isHelp = (argument: string | undefined): boolean => argument === "--help" || argument === "-h";

function print(text: string): number {
  console.log(text);
  return ExitCode.Clean;
}

async function main([name, ...args]: readonly string[]): Promise<number> {
  if (isHelp(name) || name === "help") return print(HELP);
  if (name === "--version" || name === "-v") return print(manifest.version);
  if (name === undefined) throw new CommandError(`No command was given.\n\n${HELP}`);
  if (!Object.hasOwn(COMMANDS, name)) throw new CommandError(`'${name}' is not a command. See 'linqua --help'.`);
  const command = await COMMANDS[name]!.load();
  // What follows the file of `linqua run` is the program's own.
  if (name === "run" ? isHelp(args[0]) : args.some(isHelp)) return print(command.help);
  try {
    return await command.run(args);
  } catch (error) {
    if (error instanceof UsageError) throw new CommandError(`${error.message} See 'linqua ${name} --help'.`);
    throw error;
  }
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  console.error(
    `linqua: ${error instanceof CommandError ? error.message : error instanceof Error ? error.stack : error}`,
  );
  process.exitCode = ExitCode.Failure;
}
