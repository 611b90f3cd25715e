import type { Plugin } from "rollup";
import { rollupPlugin } from "./bundlers/rollup-plugin.js";
import type { Options } from "./options.js";

/**
 * Compiles queries as Rollup builds.
 * @example
 * import linqua from "linqua/rollup";
 * export default { input: "main.js", plugins: [linqua()] };
 */
export default function linqua(options: Options = {}): Plugin {
  return rollupPlugin(options);
}
