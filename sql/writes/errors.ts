// No message here repeats a value, since any column may hold a password.

export interface ValidationIssue {
  /** The model's name for it. */
  readonly table: string;
  readonly column?: string;
  readonly row: any;
  readonly message: string;
}

export interface Conflict {
  readonly table: string;
  /** The tracked object. */
  readonly row: any;
  /** The row as it is now. There is none if it has been deleted. */
  readonly database?: any;
}

const MOST_SHOWN = 5;

function summary(lines: readonly string[]): string {
  const distinct = [...new Set(lines)];
  const more = distinct.length > MOST_SHOWN ? [`And ${distinct.length - MOST_SHOWN} more.`] : [];
  return [...distinct.slice(0, MOST_SHOWN), ...more].join("\n");
}

/** A value does not suit its column, or a rule refused a row. Nothing was written. */
export class ValidationError extends Error {
  override readonly name = "ValidationError";

  constructor(
    readonly issues: readonly ValidationIssue[],
    options?: ErrorOptions,
  ) {
    const place = ({ table, column }: ValidationIssue): string => (column === undefined ? table : `${table}.${column}`);
    super(summary(issues.map((issue) => `${place(issue)}: ${issue.message}`)), options);
  }
}

/** Someone else changed or deleted rows after they were read. Nothing was written. */
export class ConflictError extends Error {
  override readonly name = "ConflictError";

  constructor(readonly conflicts: readonly Conflict[]) {
    const lines = conflicts.map(
      ({ table, database }) => `A row of '${table}' has been ${database ? "changed" : "deleted"} since it was read.`,
    );
    super(`${summary(lines)} Settle each of 'conflicts' with '$refresh', and submit again.`);
  }
}

export function throwIfAny(issues: readonly ValidationIssue[]): void {
  if (issues.length > 0) throw new ValidationError(issues);
}

export const sameKeys = (table: string): Error =>
  new Error(`Two rows of '${table}' have keys that are read as the same value.`);
