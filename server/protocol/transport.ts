import {
  createServerPipeTransport,
  createServerSocketTransport,
  IPCMessageReader,
  IPCMessageWriter,
  type MessageReader,
  type MessageWriter,
} from "vscode-languageserver/node";
import { PromptWriter } from "./writer.js";

/** The first of `--stdio`, `--node-ipc`, `--socket=PORT` and `--pipe=NAME` counts. A value may be the next argument. */
export function transportOf(args: readonly string[]): [MessageReader, MessageWriter] {
  const index = args.findIndex((it) => /^--(?:stdio$|node-ipc$|(?:socket|pipe)(?:=|$))/.test(it));
  const [flag, value = args[index + 1]] = args[index]?.split(/=(.*)/s) ?? [];
  if (flag === "--node-ipc") return [new IPCMessageReader(process), new IPCMessageWriter(process)];
  if (flag === "--socket") {
    if (!/^[1-9]\d*$/.test(value ?? "")) throw new Error("'--socket' needs the number of a port.");
    return createServerSocketTransport(Number(value));
  }
  if (flag === "--pipe") {
    if (!value) throw new Error("'--pipe' needs the name of a pipe.");
    return createServerPipeTransport(value);
  }
  // Given the stream itself, the library exits when it closes.
  return [process.stdin as never, new PromptWriter(process.stdout)];
}
