import type { ConstraintKind } from "../dialects/constraints.js";

/** The database refused a write, because it would break a constraint. `cause` is the driver's error. */
export class ConstraintError extends Error {
  override readonly name = "ConstraintError";
  /** The driver's code. */
  readonly code: string | undefined;

  constructor(
    readonly kind: ConstraintKind,
    cause: Error & { code?: string },
  ) {
    super(cause.message, { cause });
    this.code = cause.code;
  }
}
