import type { Engine } from "../engine.js";
import { readCatalog } from "./catalog.js";
import { open } from "./driver.js";
import { explain, faultOf } from "./errors.js";
import { begin, canCommit, canceller, cursor, readOnlyTransaction, setUp } from "./session.js";
import { writing } from "./writing.js";

export const postgres: Engine = {
  dialect: "postgres",
  urls: /^postgres(ql)?:\/\//,
  firstParameter: "$1",
  hasOneConnection: false,
  kyselyParts: (kysely) => ({
    createAdapter: () => new kysely.PostgresAdapter(),
    createQueryCompiler: () => new kysely.PostgresQueryCompiler(),
    createIntrospector: (instance) => new kysely.PostgresIntrospector(instance),
  }),
  open,
  setUp,
  begin,
  canCommit,
  readOnlyTransaction,
  cursor,
  canceller,
  explain,
  faultOf,
  readCatalog,
  writing,
};
