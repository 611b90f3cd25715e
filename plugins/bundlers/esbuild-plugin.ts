import { readFile } from "node:fs/promises";
import { basename, dirname, extname } from "node:path";
import type { Loader, Plugin } from "esbuild";
import { DiskHost } from "../../compiler/modules/disk-host.js";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";
import type { Options } from "../options.js";
import { faultsOf } from "../transform/faults.js";
import { throughOwnMap, withInlineMap } from "../transform/inline-map.js";
import { filterOf } from "./filter.js";
import { transformModule } from "./transform-module.js";

export function esbuildPlugin(options: Options): Plugin {
  const isWanted = filterOf(options);
  return {
    name: "linqua",
    setup(build) {
      let disk = new DiskHost();
      build.onStart(() => void (disk = new DiskHost()));
      const resolve = async (specifier: string, importer: string): Promise<string> =>
        (await build.resolve(specifier, { kind: "import-statement", importer, resolveDir: dirname(importer) })).path;

      // A file with no query is left to esbuild and to other plugins.
      build.onLoad({ filter: new RegExp(SCRIPT_EXTENSION.source), namespace: "file" }, async (module) => {
        const { path } = module;
        const loader = loaderOf(path, build.initialOptions.loader);
        // A script that is loaded as text or as a file stays as it was written.
        if (module.with?.type || !/^[jt]sx?$/.test(loader) || !isWanted(path)) return undefined;
        const text = await readFile(path, "utf8").catch(() => "");
        const watchFiles: string[] = [];
        try {
          const watch = (other: string): void => void watchFiles.push(other);
          const result = await transformModule(text, path, { disk, resolve, watch }, { debug: options.debug });
          if (!result) return { watchFiles };
          // esbuild reads only the last map of a file, which is now this one.
          return { contents: withInlineMap(result.code, throughOwnMap(result.map)), loader, watchFiles };
        } catch (error) {
          if (!faultsOf(error)) throw error;
          // esbuild would print the plugin's own stack under an error that is thrown.
          return { errors: [{ text: (error as Error).message }], watchFiles: [path, ...watchFiles] };
        }
      });
    },
  };
}

/** As in esbuild, the longest extension that has a loader wins: `.txt.js` before `.js`. */
export function loaderOf(path: string, loaders: Readonly<Record<string, string>> = {}): Loader {
  const name = basename(path);
  const extensions = Array.from(name.matchAll(/\./g), ({ index }) => name.slice(index));
  const chosen = extensions.map((extension) => loaders[extension]).find(Boolean);
  return (chosen && chosen !== "default" ? chosen : extname(path).replace(/^\.[cm]?/, "")) as Loader;
}
