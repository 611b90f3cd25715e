// What Vite needs beyond the Rollup plugin.
import { resolve } from "node:path";
import type { DepOptimizationOptions, Plugin } from "vite";
import { findPackage } from "../../compiler/modules/packages.js";
import { canonicalPath, isInstalled } from "../../compiler/modules/paths.js";
import { PACKAGE } from "../../compiler/source/exports.js";
import { isDebugging } from "../node-options.js";
import type { Options } from "../options.js";
import { esbuildPlugin } from "./esbuild-plugin.js";
import { rollupPlugin, type RollupState } from "./rollup-plugin.js";

interface VitestContext {
  readonly vitest: { readonly config: { coverage: { enabled?: boolean }; inspector?: { enabled?: boolean } } };
}

export function vitePlugin(options: Options): Plugin & { configureVitest(context: VitestContext): void } {
  const state: RollupState = { defaults: {}, consultedBy: new Map() };
  return {
    ...(rollupPlugin(options, state) as Plugin),
    enforce: "pre",
    config({ root = ".", optimizeDeps }) {
      const folder = findPackage(PACKAGE, resolve(root))?.folder;
      const isOptimized = folder && isInstalled(folder) && !optimizeDeps?.exclude?.includes(PACKAGE);
      // Vite looks for dependencies in the code as written, and reloads the page when it meets another later.
      const include = isOptimized ? [PACKAGE, `${PACKAGE}/compiled`] : [];
      // Before Vite 7, this hook has no context.
      const hasRolldown = "rolldownVersion" in (this?.meta ?? {});
      return { optimizeDeps: { include, ...forDependencies(options, hasRolldown) } };
    },
    configResolved({ command }) {
      state.defaults = { debug: command === "serve" && (!process.env.VITEST || isDebugging) };
    },
    // Only here is Vitest's command line part of its config.
    configureVitest({ vitest: { config } }: VitestContext) {
      const coverage = config.coverage.enabled;
      state.defaults = { coverage, debug: !coverage && (isDebugging || config.inspector?.enabled) };
    },
    // Vite reuses the compiled code of a module when only a file that it imports has changed.
    configureServer({ watcher, moduleGraph }) {
      watcher.on("change", (changed) => {
        for (const [id, consulted] of state.consultedBy) {
          const module = consulted.has(canonicalPath(changed)) && moduleGraph.getModuleById(id);
          if (module) moduleGraph.invalidateModule(module);
        }
      });
    },
  };
}

/** The development server bundles dependencies apart, with a bundler and plugins of their own. */
function forDependencies(options: Options, hasRolldown: boolean): DepOptimizationOptions {
  if (hasRolldown) return { rolldownOptions: { plugins: [rollupPlugin(options)] } } as DepOptimizationOptions;
  const { name, setup } = esbuildPlugin(options);
  const unlessScanning: typeof setup = (build) =>
    // Vite's search for dependencies must load the project's files itself.
    build.initialOptions.plugins?.some((other) => other.name === "vite:dep-scan") ? undefined : setup(build);
  return { esbuildOptions: { plugins: [{ name, setup: unlessScanning }] } } as DepOptimizationOptions;
}
