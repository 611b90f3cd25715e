import type { Engine } from "../engine.js";
import { readCatalog } from "./catalog.js";
import { open } from "./driver.js";
import { explain, faultOf } from "./errors.js";
import { begin, canCommit, cursor, setUp } from "./session.js";
import { writing } from "./writing.js";

export const sqlite: Engine = {
  dialect: "sqlite",
  urls: /^sqlite:/,
  firstParameter: "?",
  hasOneConnection: true,
  kyselyParts: (kysely) => ({
    createAdapter: () => new kysely.SqliteAdapter(),
    createQueryCompiler: () => new kysely.SqliteQueryCompiler(),
    createIntrospector: (instance) => new kysely.SqliteIntrospector(instance),
  }),
  open,
  setUp,
  begin,
  canCommit,
  cursor,
  explain,
  faultOf,
  readCatalog,
  writing,
};
