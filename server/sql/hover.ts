import type { Template } from "../../compiler/templates.js";
import type { CheckContext } from "../checks/problem.js";

/** The formatted SQL of a `linq.sql` template, as plain text, if it translates. */
export async function sqlOf(_template: Template, _context: CheckContext): Promise<string | undefined> {
  return undefined;
}
