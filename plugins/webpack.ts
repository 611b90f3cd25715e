import type { WebpackPluginInstance } from "webpack";
import { createWebpackPlugin } from "unplugin";
import { plugin } from "./bundlers/plugin.js";
import type { Options } from "./options.js";

/**
 * Compiles queries as webpack builds.
 * @example
 * import linqua from "linqua/webpack";
 * export default { entry: "./main.js", plugins: [linqua()] };
 */
export default function linqua(options?: Options): WebpackPluginInstance {
  return createWebpackPlugin(plugin)(options);
}
