import type { ConstraintKind } from "../constraints.js";
import { SCAFFOLD_AGAIN, type DriverError } from "../engine.js";

export function explain(error: DriverError): Error {
  if (error.code === "42P01" || error.code === "42703") error.message += `. ${SCAFFOLD_AGAIN}`;
  return error;
}

const KINDS = new Map<string, ConstraintKind>([
  ["23505", "unique"],
  ["23503", "foreignKey"],
  ["23001", "foreignKey"],
  ["23502", "notNull"],
]);

export function faultOf({ code = "" }: DriverError): ConstraintKind | "value" | undefined {
  if (/^23...$/.test(code)) return KINDS.get(code) ?? "check";
  return /^22...$/.test(code) ? "value" : undefined;
}
