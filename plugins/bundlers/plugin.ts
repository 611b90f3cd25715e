// The one plugin behind `linqua/esbuild`, `linqua/rollup`, `linqua/vite` and `linqua/webpack`.
import { extname } from "node:path";
import type { Loader } from "esbuild";
import type { UnpluginBuildContext, UnpluginFactory } from "unplugin";
import { DiskHost } from "../../compiler/modules/disk-host.js";
import { readText } from "../../compiler/modules/encoding.js";
import { isInstalled } from "../../compiler/modules/paths.js";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";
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
import { viteHooks } from "./vite-hooks.js";

const pathOf = (id: string): string => id.replace(/\?.*/s, "");

export const plugin: UnpluginFactory<Options | undefined, false> = ({ include, exclude } = {}, { framework }) => {
  let disk = new DiskHost();
  const forgetFiles = (): void => void (disk = new DiskHost());
  const consultedBy = new Map<string, ReadonlySet<string>>();
  let esbuildLoaders: Readonly<Record<string, Loader>> = {};
  const esbuildLoaderOf = (path: string): Loader =>
    esbuildLoaders[extname(path)] ?? (extname(path).replace(/^\.[cm]?/, "") as Loader);

  async function compile(context: UnpluginBuildContext, code: string, id: string): Promise<Transformed | undefined> {
    if (!mayHoldQuery(code)) return undefined;
    const native = context.getNativeBuildContext?.();
    const webpack = native?.framework === "webpack" ? native.loaderContext : undefined;
    const file = new SourceFile(pathOf(id), code);
    // A script that is loaded as text or as a file stays as it was written.
    if (webpack?._module?.type.startsWith("asset")) return undefined;
    if (framework === "esbuild" && !/^[jt]sx?$/.test(esbuildLoaderOf(file.path))) return undefined;

    const resolve = resolverOf(context);
    const { templates, consulted } = await findQueries(file, disk, resolve);
    consultedBy.set(id, consulted);
    for (const other of consulted) if (!isInstalled(other)) context.addWatchFile(other);
    if (templates.length === 0) return undefined;

    // Under Rollup, another plugin may have compiled TypeScript as it loaded it.
    const written = file.withText((file.dialect.types && !native ? readText(file.path) : undefined) ?? code);
    const isCompiled = written.text !== code;
    if (isCompiled && templates.some(({ query }) => query.errors.length > 0))
      throwErrors(written, (await findQueries(written, disk, resolve)).templates);
    const prelude = isCompiled && importStyleOf(file) === "module" ? elidedImports(written, file, templates) : "";

    const result = compileTemplates(file, templates, { prelude })!;
    // ts-loader checks the code that it is given, and compiled queries have no types.
    if (webpack?.loaders.some(isCheckingTsLoader)) return unchecked(result);
    // esbuild reads only the last map of a file, which is now this one.
    return framework === "esbuild" ? { ...result, map: throughOwnMap(result.map) } : result;
  }

  return {
    name: "linqua",
    // Before TypeScript is stripped, which would drop the imports that only queries use.
    enforce: "pre",
    buildStart: forgetFiles,
    watchChange: forgetFiles,
    // Under webpack, even a loader that does nothing changes how other plugins treat a file, such as an HTML template.
    transformInclude: (id) => SCRIPT_EXTENSION.test(pathOf(id)),
    transform: {
      order: "pre",
      filter: { id: { include, exclude } },
      async handler(code, id) {
        try {
          return await compile(this, code, id);
        } catch (error) {
          if (framework !== "esbuild" || !(error instanceof SyntaxError)) throw error;
          // esbuild would print the plugin's own stack under an error that is thrown.
          return void this.error(error.message);
        }
      },
    },
    esbuild: {
      onLoadFilter: /\.(?:[cm]?[jt]s|[jt]sx)$/,
      config: (options) => void (esbuildLoaders = options.loader ?? {}),
      loader: (_, path) => esbuildLoaderOf(path),
    },
    vite: viteHooks(consultedBy),
  };
};

function isCheckingTsLoader({ path, options }: { path: string; options?: unknown }): boolean {
  return /[\\/]ts-loader[\\/]/.test(path) && !(options as { transpileOnly?: boolean } | undefined)?.transpileOnly;
}

function unchecked({ code, map }: Transformed): Transformed {
  return { code: `// @ts-nocheck\n${code.replace(/^#!/, "//")}`, map: { ...map, mappings: `;${map.mappings}` } };
}
