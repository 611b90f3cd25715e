import type { Plugin } from "vite";
import { vitePlugin } from "./bundlers/vite-plugin.js";
import type { Options } from "./options.js";

/**
 * Compiles queries as Vite builds.
 * @example
 * import linqua from "linqua/vite";
 * export default defineConfig({ plugins: [linqua()] });
 */
export default function linqua(options: Options = {}): Plugin {
  return vitePlugin(options);
}
