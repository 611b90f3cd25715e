import { parseArgs, type ParseArgsConfig } from "node:util";

export const ExitCode = { Clean: 0, Problems: 1, Failure: 2 } as const;
export type ExitCode = (typeof ExitCode)[keyof typeof ExitCode];

export interface Command {
  /** What `linqua NAME --help` prints. */
  readonly help: string;
  /** Given the arguments after the command's name. */
  run(args: readonly string[]): Promise<number>;
}

/** A failure that is the user's to mend. It is printed without a stack trace, and the exit code is 2. */
export class CommandError extends Error {}

/** A command that was called wrongly. The user is also pointed to its help. */
export class UsageError extends CommandError {}

type Options = NonNullable<ParseArgsConfig["options"]>;

export function parseArguments<const O extends Options>(
  args: readonly string[],
  options: O,
): ReturnType<typeof parseArgs<{ options: O; allowPositionals: true }>> {
  try {
    return parseArgs({ args: [...args], options, allowPositionals: true });
  } catch (error) {
    // Node's message goes on with advice about `--` that fits no command here.
    throw new UsageError(`${(error as Error).message.split(/\.(?:\s|$)/)[0]}.`);
  }
}
