import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { DiskHost } from "../../compiler/modules/disk-host.js";
import { enclosingPackage } from "../../compiler/modules/packages.js";
import { canonicalPath } from "../../compiler/modules/paths.js";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";
import type { Options } from "../options.js";
import { transform } from "../transform.js";
import { withInlineMap } from "../transform/inline-map.js";
import { loaderOf } from "./esbuild-plugin.js";
import { filterOf } from "./filter.js";

interface Loaded {
  readonly contents: string;
  readonly loader: string;
}

interface Builder {
  /** Only in `Bun.build`. */
  readonly config?: { readonly loader?: Readonly<Record<string, string>> };
  onStart?(callback: () => void): void;
  onResolve(
    constraints: { filter: RegExp },
    callback: (request: { path: string; importer: string; with?: { type?: string } }) => void,
  ): void;
  onLoad(
    constraints: { filter: RegExp; namespace: "file" },
    callback: (module: { path: string; loader?: string }) => Loaded | undefined,
  ): void;
}

interface Plugin {
  name: string;
  setup(build: Builder): void;
}

declare const Bun:
  | { version: string; plugin(plugin: Plugin): void; semver: { satisfies(version: string, range: string): boolean } }
  | undefined;

export function bunPlugin(options: Options): Plugin {
  const isWanted = filterOf(options);
  return {
    name: "linqua",
    setup(build) {
      let host = new DiskHost();
      // Only a request says that it wants a script as text or as a file, and only in a build.
      const asData = new Set<string | undefined>();
      if (build.config) {
        build.onStart?.(() => void (host = new DiskHost()));
        build.onResolve({ filter: SCRIPT_EXTENSION }, (request) => {
          if (request.with?.type) asData.add(host.resolver.resolve(request.path, request.importer));
        });
      }
      // An older runtime lets no plugin pass a file over, and takes all that a plugin loads for an ES module.
      const mustLoad = !build.config && Bun!.semver.satisfies(Bun!.version, "<1.5");
      const filter = mustLoad ? ownModules() : SCRIPT_EXTENSION;
      // Synchronous, so that `require` works.
      build.onLoad({ filter, namespace: "file" }, (module) => {
        const path = module.path.replace(/\?.*/, "");
        const loader = module.loader ?? loaderOf(path, build.config?.loader);
        if (!/^[jt]sx?$/.test(loader) || asData.has(canonicalPath(path))) return undefined;
        const text = readFileSync(path, "utf8");
        const result = isWanted(path) ? transform(text, path, { host, debug: options.debug }) : undefined;
        if (!result && !mustLoad) return undefined;
        // Bun reads JSX in a .js file.
        const contents = result ? withInlineMap(result.code, result.map) : text;
        return { contents, loader: loader === "js" ? "jsx" : loader };
      });
    },
  };
}

function ownModules(): RegExp {
  const hasModules = enclosingPackage(dirname(process.argv[1] ?? process.cwd()))?.manifest.type === "module";
  return new RegExp(String.raw`^(?!.*[\\/]node_modules[\\/]).*\.(?:m?ts|mjs|[jt]sx${hasModules ? "|js" : ""})$`);
}

export function registerWithBun(): void {
  if (typeof Bun !== "undefined") Bun.plugin(bunPlugin({}));
}
