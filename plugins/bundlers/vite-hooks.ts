// What Vite's development server needs beyond the transform.
import { resolve } from "node:path";
import type { Plugin } from "vite";
import { findPackage } from "../../compiler/modules/packages.js";
import { canonicalPath, isInstalled } from "../../compiler/modules/paths.js";
import { PACKAGE } from "../../compiler/source/exports.js";

/** `consultedBy` has, for each module, the files that decided which of its tags are Linqua's. */
export function viteHooks(consultedBy: ReadonlyMap<string, ReadonlySet<string>>): Partial<Plugin> {
  return {
    // Vite looks for dependencies in the code as written, and reloads the page when it meets another later.
    config({ root = ".", optimizeDeps }) {
      const folder = findPackage(PACKAGE, resolve(root))?.folder;
      if (!folder || !isInstalled(folder) || optimizeDeps?.exclude?.includes(PACKAGE)) return undefined;
      return { optimizeDeps: { include: [PACKAGE, `${PACKAGE}/compiled`] } };
    },
    // Vite reuses the compiled code of a module when only a file that it imports has changed.
    configureServer({ watcher, moduleGraph }) {
      watcher.on("change", (changed) => {
        for (const [id, consulted] of consultedBy) {
          const module = consulted.has(canonicalPath(changed)) && moduleGraph.getModuleById(id);
          if (module) moduleGraph.invalidateModule(module);
        }
      });
    },
  };
}
