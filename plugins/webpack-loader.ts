// The loader behind `linqua/webpack` and `linqua/next`. Turbopack runs it too, with only a part of webpack's context.
import { dirname } from "node:path";
import type { LoaderContext } from "webpack";
import { DiskHost } from "../compiler/modules/disk-host.js";
import { transformModule } from "./bundlers/transform-module.js";
import { loaderFilter, type LoaderOptions } from "./bundlers/webpack-rule.js";
import { recent } from "./recent.js";
import { mayNeedTransform, type Transformed } from "./transform.js";
import { unchecked } from "./transform/unchecked.js";

type Context = LoaderContext<LoaderOptions>;

const disks = new WeakMap<object, DiskHost>();
const recentDisk = recent(() => new DiskHost());

export default function loader(this: Context, text: string, map?: string): void {
  const done = this.async();
  compile(this, text).then((result) => done(null, result?.code ?? text, (result?.map ?? map) as string), done);
}

async function compile(context: Context, text: string): Promise<Transformed | undefined> {
  const { resourcePath, _compilation: compilation } = context;
  const options = context.getOptions();
  // A script that is loaded as text or as a file stays as it was written.
  if (context._module?.type?.startsWith("asset")) return undefined;
  if (!mayNeedTransform(text) || !loaderFilter(options)(resourcePath)) return undefined;

  if (compilation && !disks.has(compilation)) disks.set(compilation, new DiskHost());
  // Turbopack has no compilation.
  const disk = compilation && disks.get(compilation);
  const result = await transformModule(
    text,
    resourcePath,
    {
      disk: disk ?? new DiskHost(),
      resolve: async (specifier, importer) =>
        context.getResolve({ dependencyType: "esm" })(dirname(importer), specifier),
      watch: (other) => context.addDependency(other),
    },
    { debug: options.debug ?? context.mode === "development", importGraph: disk ?? recentDisk() },
  );
  // ts-loader checks the code that it is given, and compiled queries have no types.
  return result && context.loaders?.some(isCheckingTsLoader) ? unchecked(result) : result;
}

function isCheckingTsLoader({ path, options }: { path: string; options?: unknown }): boolean {
  return /[\\/]ts-loader[\\/]/.test(path) && !(options as { transpileOnly?: boolean } | undefined)?.transpileOnly;
}
