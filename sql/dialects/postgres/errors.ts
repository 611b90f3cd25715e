import { SCAFFOLD_AGAIN, type DriverError } from "../engine.js";

export function explain(error: DriverError): Error {
  if (error.code === "42P01" || error.code === "42703") error.message += `. ${SCAFFOLD_AGAIN}`;
  return error;
}
