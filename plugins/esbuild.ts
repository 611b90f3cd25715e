import type { Plugin } from "esbuild";
import { esbuildPlugin } from "./bundlers/esbuild-plugin.js";
import type { Options } from "./options.js";

/**
 * Compiles queries as esbuild builds.
 * @example
 * import linqua from "linqua/esbuild";
 * await build({ entryPoints: ["main.ts"], bundle: true, plugins: [linqua()] });
 */
export default function linqua(options: Options = {}): Plugin {
  return esbuildPlugin(options);
}
