// Apart from the engines, so that the editor can translate an update without loading a driver.
import type { Dialect } from "./dialect.js";
import { writing as postgres } from "./postgres/writing.js";
import { writing as sqlite } from "./sqlite/writing.js";
import type { Writing } from "./writing.js";

export const WRITINGS: Readonly<Record<Dialect, Writing>> = { sqlite, postgres };
