// The plugin for Rollup, and for Vite and Rolldown, which take the same hooks.
import type { Plugin } from "rollup";
import { DiskHost } from "../../compiler/modules/disk-host.js";
import { readText } from "../../compiler/modules/encoding.js";
import { dialectOf } from "../../compiler/source/dialect.js";
import type { Options } from "../options.js";
import { mayNeedTransform, type TransformOptions } from "../transform.js";
import { filterOf } from "./filter.js";
import { scriptOf } from "./module-id.js";
import { transformModule } from "./transform-module.js";

export interface RollupState {
  /** Vite knows these only after the plugin is made. */
  defaults: Pick<TransformOptions, "debug" | "coverage">;
  /** For each module, the other files that decided how it is compiled. */
  readonly consultedBy: Map<string, Set<string>>;
}

export function rollupPlugin(options: Options, state: RollupState = { defaults: {}, consultedBy: new Map() }): Plugin {
  const isWanted = filterOf(options);
  let disk = new DiskHost();
  const forgetFiles = (): void => void (disk = new DiskHost());
  return {
    name: "linqua",
    buildStart: forgetFiles,
    watchChange: forgetFiles,
    transform: {
      // Before TypeScript is stripped, which would drop the imports that only queries use.
      order: "pre",
      async handler(code, id) {
        const script = scriptOf(id);
        if (!script || !mayNeedTransform(code) || !isWanted(script.path)) return undefined;
        const { path, isFile } = script;
        const consulted = new Set<string>();
        state.consultedBy.set(id, consulted);
        const resolve = async (specifier: string, importer: string): Promise<string | undefined> =>
          (await this.resolve(specifier, importer))?.id;
        const watch = (other: string): void => {
          consulted.add(other);
          this.addWatchFile(other);
        };
        // Another plugin may have compiled TypeScript as it loaded it.
        const written = isFile && dialectOf(path).types ? readText(path) : undefined;
        const { debug = state.defaults.debug } = options;
        return transformModule(code, path, { disk, resolve, watch }, { ...state.defaults, debug, written });
      },
    },
  };
}
