import { SCAFFOLD_AGAIN, type DriverError } from "../engine.js";

export function explain(error: DriverError): Error {
  if (/no such function: linqua_/.test(error.message)) {
    const remedy = "Pass the better-sqlite3 database to 'addSqliteFunctions' of 'linqua/sql', or connect by URL.";
    return new Error(`This query needs a function that the SQLite connection lacks. ${remedy}`, { cause: error });
  }
  if (/^no such (table|column)/.test(error.message)) error.message += `. ${SCAFFOLD_AGAIN}`;
  return error;
}
