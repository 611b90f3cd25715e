import { fstatSync } from "node:fs";
import { CommandError } from "../command.js";
import { FORMATS, type Format } from "./formats.js";
import type { Headings } from "./headings.js";
import type { Progress } from "./progress.js";

const PIECE_LENGTH = 64 * 1024;
/** Rows that come slowly are not kept waiting for a piece to fill. */
const LONGEST_WAIT_MS = 100;

/** Reads rows no faster than they are taken, and no more once the reader has gone. */
export async function printRows(
  rows: AsyncIterable<unknown>,
  format: Format,
  headings: Headings,
  progress: Progress,
): Promise<void> {
  const { stdout } = process;
  const printer = FORMATS[format](headings);
  const isFile = fstatSync(stdout.fd).isFile();
  let pending = "";
  let count = 0;
  let failure: NodeJS.ErrnoException | undefined;

  async function send(): Promise<void> {
    const text = pending;
    pending = "";
    if (text === "" || failure) return;
    // The rows show that work goes on, and may reach the same terminal through another program.
    if (!isFile) progress.stop();
    await new Promise<void>((resolve) => stdout.write(text, (error) => resolve(void (failure ??= error ?? undefined))));
  }

  // The command line's own listener would throw, where `send` can tell the cause.
  stdout.removeAllListeners("error").on("error", () => undefined);
  const timer = setInterval(send, LONGEST_WAIT_MS);
  try {
    for await (const row of rows) {
      pending += printer.row(row);
      if (++count % 1000 === 0) progress.show(`Gave ${count.toLocaleString("en")} rows`);
      if (pending.length >= PIECE_LENGTH) await send();
      if (failure) break;
    }
    pending += printer.flush() + printer.end(count);
  } catch (error) {
    pending += printer.flush();
    throw error;
  } finally {
    clearInterval(timer);
    progress.stop();
    await send();
  }
  if (failure && failure.code !== "EPIPE") throw new CommandError(`Cannot write the rows: ${failure.message}`);
}
