import type { SqlTable } from "../runtime/providers/types.js";

export type { Fetched, Row } from "../runtime/providers/types.js";
export { connectModel } from "./connect.js";
export { addSqliteFunctions } from "./dialects/sqlite/driver.js";
export { TranslationError } from "./errors.js";
export type { KyselyTables } from "./kysely-tables.js";
export { sqlFunction, type SqlFunction } from "./sql-function.js";
export type { Model } from "./model.js";

/** A table or a view. It is a source for `linq.sql`, and the query of all its rows. */
export interface Table<T> extends SqlTable<T> {}
