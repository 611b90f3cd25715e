// A file of its own, so that the formatter is loaded at the first hover and not when the server starts.
import { formatDialect, postgresql, sqlite } from "sql-formatter";
import type { Dialect } from "../../sql/statement/sql.js";

export function formatSql(sql: string, dialect: Dialect): string {
  return formatDialect(sql, { dialect: dialect === "sqlite" ? sqlite : postgresql, expressionWidth: 70 });
}
