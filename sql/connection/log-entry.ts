// Apart from the logging itself, so that the declarations of `linqua/sql` load without Kysely.

/** A statement that was sent, whether or not it succeeded. */
export interface LogEntry {
  readonly sql: string;
  readonly parameters: readonly unknown[];
  readonly milliseconds: number;
  readonly error?: unknown;
}

export type Log = (entry: LogEntry) => unknown;
