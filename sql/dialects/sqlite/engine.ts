import type { Engine } from "../engine.js";
import { readCatalog } from "./catalog.js";
import { open } from "./driver.js";
import { explain } from "./errors.js";

export const sqlite: Engine = { dialect: "sqlite", urls: /^sqlite:/, firstParameter: "?", open, readCatalog, explain };
