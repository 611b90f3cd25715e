// How each database is spoken to. It holds no driver, since the editor translates without one.
import type { Dialect, SqlDialect } from "./dialect.js";
import { postgres } from "./postgres/index.js";
import { sqlite } from "./sqlite/index.js";

export const DIALECTS: Readonly<Record<Dialect, SqlDialect>> = { sqlite, postgres };
