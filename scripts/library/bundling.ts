// What the steps of the build have in common.
import { fileURLToPath } from "node:url";
import type { BuildOptions } from "esbuild";

export const root = fileURLToPath(new URL("../..", import.meta.url));

export const FOR_NODE: BuildOptions = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20",
  // jsonc-parser's CommonJS build requires its parts in a way that no bundler can follow.
  mainFields: ["module", "main"],
};

export const AS_COMMONJS: BuildOptions = {
  format: "cjs",
  define: { "import.meta.url": "moduleUrl" },
  banner: { js: '"use strict";\nconst moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
};

/** esbuild leaves regular expressions as they are, and one wide character makes the engine read a whole file as wide. */
export function inAscii(code: string): string {
  return code.replace(/[\u0080-\uffff]/g, (wide) => `\\u${wide.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
