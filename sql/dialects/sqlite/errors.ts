import type { ConstraintKind } from "../constraints.js";
import { SCAFFOLD_AGAIN, type DriverError } from "../engine.js";

export function explain(error: DriverError): Error {
  if (/no such function: linqua_/.test(error.message)) {
    const remedy = "Pass the better-sqlite3 database to 'addSqliteFunctions' of 'linqua/sql', or connect by URL.";
    return new Error(`This query needs a function that the SQLite connection lacks. ${remedy}`, { cause: error });
  }
  if (/^no such (table|column)/.test(error.message)) error.message += `. ${SCAFFOLD_AGAIN}`;
  return error;
}

const KINDS = new Map<string | undefined, ConstraintKind | "value">([
  ["SQLITE_CONSTRAINT_UNIQUE", "unique"],
  ["SQLITE_CONSTRAINT_PRIMARYKEY", "unique"],
  ["SQLITE_CONSTRAINT_ROWID", "unique"],
  ["SQLITE_CONSTRAINT_NOTNULL", "notNull"],
  ["SQLITE_CONSTRAINT_DATATYPE", "value"],
  ["SQLITE_MISMATCH", "value"],
]);

export function faultOf({ code, message }: DriverError): ConstraintKind | "value" | undefined {
  if (KINDS.has(code) || !code?.startsWith("SQLITE_CONSTRAINT")) return KINDS.get(code);
  // `on delete restrict` has the code of a trigger's refusal.
  return message.startsWith("FOREIGN KEY") ? "foreignKey" : "check";
}
