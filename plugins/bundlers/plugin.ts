// The one plugin behind `linqua/esbuild`, `linqua/rollup`, `linqua/vite` and `linqua/webpack`.
import { extname, resolve } from "node:path";
import type { Loader } from "esbuild";
import type { UnpluginBuildContext, UnpluginFactory } from "unplugin";
import { DiskHost } from "../../compiler/modules/disk-host.js";
import { findPackage } from "../../compiler/modules/packages.js";
import { canonicalPath, isInstalled } from "../../compiler/modules/paths.js";
import { dialectOf, SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";
import { PACKAGE } from "../../compiler/source/exports.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { mayHoldQuery } from "../../compiler/templates.js";
import type { Options } from "../options.js";
import { compileTemplates, type Transformed } from "../transform.js";
import { throwErrors } from "../transform/errors.js";
import { throughOwnMap } from "../transform/inline-map.js";
import { importStyleOf } from "../transform/module-syntax.js";
import { elidedImports } from "./elided-imports.js";
import { findQueries } from "./find-queries.js";
import { resolverOf } from "./resolvers.js";

export const plugin: UnpluginFactory<Options | undefined, false> = ({ include, exclude } = {}) => {
  let disk = new DiskHost();
  const forgetFiles = (): void => void (disk = new DiskHost());
  /** For each module, the files that decided which of its tags are Linqua's. */
  const consultedBy = new Map<string, ReadonlySet<string>>();
  let esbuildLoaders: Readonly<Record<string, string>> = {};

  async function compile(context: UnpluginBuildContext, code: string, id: string): Promise<Transformed | undefined> {
    const path = id.replace(/\?.*/s, "");
    // A part of a component has its language at the end of its query: App.vue?vue&type=script&lang.ts
    const name = [path, id].find((candidate) => SCRIPT_EXTENSION.test(candidate));
    if (name === undefined || !mayHoldQuery(code)) return undefined;
    const native = context.getNativeBuildContext?.();
    const webpack = native?.framework === "webpack" ? native.loaderContext : undefined;
    if (webpack?._module?.type.startsWith("asset")) return undefined;

    const file = new SourceFile(path, code, dialectOf(name));
    const { templates, consulted } = await findQueries(file, disk, resolverOf(context));
    consultedBy.set(id, consulted);
    for (const other of consulted) if (!isInstalled(other)) context.addWatchFile(other);
    if (templates.length === 0) return undefined;

    let prelude = "";
    const written = name === path && file.dialect.types && !native ? disk.read(path) : undefined;
    if (written && written.text !== code) {
      // An error is shown in the text that the user wrote.
      throwErrors(written, (await findQueries(written, disk, resolverOf(context))).templates);
      if (importStyleOf(file) === "module") prelude = elidedImports(written, file, templates);
    }
    const result = compileTemplates(file, templates, { prelude })!;
    // ts-loader checks the code that it is given, and compiled queries have no types.
    if (webpack?.loaders.some(isCheckingTsLoader)) return unchecked(result);
    // esbuild reads only the last map of a file, which is now this one.
    return native?.framework === "esbuild" ? { ...result, map: throughOwnMap(result.map) } : result;
  }

  return {
    name: "linqua",
    // Before TypeScript is stripped, which would drop the imports that only queries use.
    enforce: "pre",
    buildStart: forgetFiles,
    watchChange: forgetFiles,
    transform: {
      order: "pre",
      filter: { id: { include, exclude } },
      handler(code, id) {
        return compile(this, code, id);
      },
    },
    esbuild: {
      onLoadFilter: /\.(?:[cm]?[jt]s|[jt]sx)$/,
      config: (options) => void (esbuildLoaders = options.loader ?? {}),
      loader: (_, path) => (esbuildLoaders[extname(path)] ?? extname(path).replace(/^\.[cm]?/, "")) as Loader,
    },
    vite: {
      // Vite looks for dependencies in the code as written, and reloads the page when it meets another later.
      config({ root = ".", optimizeDeps }) {
        const folder = findPackage(PACKAGE, resolve(root))?.folder;
        if (!folder || !isInstalled(folder) || optimizeDeps?.exclude?.includes(PACKAGE)) return undefined;
        return { optimizeDeps: { include: [PACKAGE, `${PACKAGE}/compiled`] } };
      },
      // Vite would reuse the compiled code of a module when only a file that it imports has changed.
      configureServer(server) {
        server.watcher.on("change", (changed) => {
          for (const [id, consulted] of consultedBy) {
            const module = consulted.has(canonicalPath(changed)) && server.moduleGraph.getModuleById(id);
            if (module) server.moduleGraph.invalidateModule(module);
          }
        });
      },
    },
  };
};

function isCheckingTsLoader({ path, options }: { path: string; options?: unknown }): boolean {
  return /[\\/]ts-loader[\\/]/.test(path) && !(options as { transpileOnly?: boolean } | undefined)?.transpileOnly;
}

function unchecked({ code, map }: Transformed): Transformed {
  return { code: `// @ts-nocheck\n${code.replace(/^#!/, "//")}`, map: { ...map, mappings: `;${map.mappings}` } };
}
