import type { WebpackPluginInstance } from "webpack";
import { webpackRule } from "./bundlers/webpack-rule.js";
import type { Options } from "./options.js";

/**
 * Compiles queries as webpack builds.
 * @example
 * import linqua from "linqua/webpack";
 * export default { entry: "./main.js", plugins: [linqua()] };
 */
export default function linqua(options: Options = {}): WebpackPluginInstance {
  return { apply: (compiler) => void compiler.options.module.rules.push(webpackRule(options)) };
}
