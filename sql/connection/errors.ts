import type { ConstraintKind, DriverError, Engine } from "../dialects/engine.js";

/** The database refused a write, because it would break a constraint. `cause` is the driver's error. */
export class ConstraintError extends Error {
  override readonly name = "ConstraintError";
  /** The driver's code. */
  readonly code: string | undefined;

  constructor(
    readonly kind: ConstraintKind,
    cause: DriverError,
  ) {
    super(cause.message, { cause });
    this.code = cause.code;
  }
}

export function explained(error: unknown, engine: Engine): unknown {
  if (typeof (error as DriverError | undefined)?.code !== "string") return error;
  const fault = engine.faultOf(error as DriverError);
  return fault && fault !== "value"
    ? new ConstraintError(fault, error as DriverError)
    : engine.explain(error as DriverError);
}
