import type { Template } from "../../compiler/templates.js";
import type { CheckContext } from "../checks/problem.js";
import { translateTemplate } from "./translate.js";

/** The formatter takes seconds over more than this. */
const MOST_FORMATTED = 20_000;

/** The formatted SQL of a `linq.sql` template, as plain text, if it translates. */
export async function sqlOf(template: Template, { withTypes }: CheckContext): Promise<string | undefined> {
  const { sql, dialect, isCertain, hasTable } = await withTypes((typed) => translateTemplate(template, typed));
  if (!sql || !isCertain || !hasTable) return undefined;
  if (sql.length > MOST_FORMATTED) return `${sql.slice(0, MOST_FORMATTED)}…`;
  const { formatSql } = await import("./format.js");
  return formatSql(sql, dialect);
}
