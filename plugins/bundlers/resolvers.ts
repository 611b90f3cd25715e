// Asks the bundler what a specifier means. unplugin has no one way to do so.
import { dirname } from "node:path";
import type { PluginContext } from "rollup";
import type { UnpluginBuildContext } from "unplugin";

export type Resolve = (specifier: string, importer: string) => Promise<string | false | undefined>;

export function resolverOf(context: UnpluginBuildContext): Resolve {
  const native = context.getNativeBuildContext?.();
  return async (specifier, importer) => {
    try {
      if (native?.framework === "webpack")
        return await native.loaderContext?.getResolve({ dependencyType: "esm" })(dirname(importer), specifier);
      if (native?.framework === "esbuild") {
        const from = { kind: "import-statement", importer, resolveDir: dirname(importer) } as const;
        return (await native.build.resolve(specifier, from)).path;
      }
      return (await (context as unknown as PluginContext).resolve(specifier, importer))?.id;
    } catch {
      // The bundler reports it when it comes to the import.
      return undefined;
    }
  };
}
