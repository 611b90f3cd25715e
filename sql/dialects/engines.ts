import type { Engine } from "./engine.js";
import { postgres } from "./postgres/engine.js";
import { sqlite } from "./sqlite/engine.js";

export const ENGINES: readonly Engine[] = [sqlite, postgres];
