import type { Engine } from "../engine.js";
import { readCatalog } from "./catalog.js";
import { open } from "./driver.js";
import { explain } from "./errors.js";

export const postgres: Engine = {
  dialect: "postgres",
  urls: /^postgres(ql)?:\/\//,
  firstParameter: "$1",
  open,
  readCatalog,
  explain,
};
