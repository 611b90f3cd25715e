import type { Template } from "../../compiler/templates.js";
import type { CheckContext, Problem } from "../checks/problem.js";

/** What cannot be translated in a `linq.sql` template that has no other error. */
export async function sqlProblems(_template: Template, _context: CheckContext): Promise<Problem[]> {
  return [];
}
