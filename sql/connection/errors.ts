import type { DriverError, Engine } from "../dialects/engine.js";
import { ConstraintError } from "./constraint-error.js";

export function explained(error: unknown, engine: Engine): unknown {
  if (typeof (error as DriverError | undefined)?.code !== "string") return error;
  const fault = engine.faultOf(error as DriverError);
  return fault && fault !== "value"
    ? new ConstraintError(fault, error as DriverError)
    : engine.explain(error as DriverError);
}
