import type { SqlDialect } from "../dialect.js";
import { functions } from "./functions.js";
import { limits } from "./limits.js";
import { storage } from "./storage.js";
import { syntax } from "./syntax.js";

export const postgres: SqlDialect = { name: "postgres", functions, storage, syntax, limits };
