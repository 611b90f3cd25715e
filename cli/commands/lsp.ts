import { createRequire } from "node:module";
import { ExitCode, parseArguments, UsageError, type Command } from "../command.js";

export const lsp: Command = {
  help: `Usage: linqua lsp --stdio

Starts the language server on standard input and output, for an editor to talk to.`,

  async run(args) {
    const { values, positionals } = parseArguments(args, {
      stdio: { type: "boolean" },
      clientProcessId: { type: "string" },
    });
    if (!values.stdio || positionals.length > 0) throw new UsageError("The server needs '--stdio', and nothing else.");
    // The extension's own bundle, which reads its transport from this process's arguments.
    createRequire(import.meta.url)("./server.cjs");
    return ExitCode.Clean;
  },
};
