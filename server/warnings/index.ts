import type { Template } from "../../compiler/templates.js";
import type { CheckContext, Problem } from "../checks/problem.js";

/** The warnings about those of a file's templates that have no error. */
export async function warningsOf(_templates: readonly Template[], _context: CheckContext): Promise<Problem[]> {
  return [];
}
