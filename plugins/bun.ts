// `linqua/bun`. Preloading it compiles queries as Bun runs files; its default export does so in `Bun.build`.
import { bunPlugin, registerWithBun } from "./bundlers/bun-plugin.js";
import type { Options } from "./options.js";

export interface BunPlugin {
  name: string;
  setup(build: any): void;
}

/**
 * Compiles queries as Bun builds.
 * @example
 * import linqua from "linqua/bun";
 * await Bun.build({ entrypoints: ["main.ts"], outdir: "out", plugins: [linqua()] });
 */
export default function linqua(options: Options = {}): BunPlugin {
  return bunPlugin(options);
}

registerWithBun();
