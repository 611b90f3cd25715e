// `node --import linqua/register`: runs TypeScript, and compiles queries, as files are loaded.
import Module from "node:module";
import { extendRequire } from "./loader/requires.js";
import * as syncHooks from "./loader/sync-hooks.js";
import { feedTsx } from "./loader/tsx.js";
import { hasTsx } from "./node-options.js";

const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
// `registerHooks` is older, but until then it changed how CommonJS files were imported.
const hasSyncHooks = major > 25 || (major === 25 && minor >= 2) || (major === 24 && minor >= 12);

process.setSourceMapsEnabled(true);
if (hasTsx) feedTsx();
else extendRequire(hasSyncHooks);
if (hasSyncHooks) (Module as unknown as { registerHooks(hooks: object): void }).registerHooks(syncHooks);
else Module.register("./loader/hooks.js", import.meta.url);
