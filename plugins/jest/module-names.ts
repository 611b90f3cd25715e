import { DiskHost } from "../../compiler/modules/disk-host.js";
import type { ModuleHost } from "../../compiler/source/exports.js";
import type { JestConfig } from "./transformer.js";

/** The disk as it is now, since Jest may be watching it, with the aliases of `moduleNameMapper`. */
export function hostFor({ moduleNameMapper = [] }: JestConfig): ModuleHost {
  const disk = new DiskHost();
  const mapped = (specifier: string): string[] => {
    for (const [pattern, targets] of moduleNameMapper) {
      const match = new RegExp(pattern).exec(specifier);
      if (match) return [targets].flat().map((target) => target.replace(/\$(\d+)/g, (_, group) => match[group] ?? ""));
    }
    return [];
  };
  return {
    load: (specifier, importer) =>
      [...mapped(specifier), specifier].map((target) => disk.load(target, importer)).find(Boolean),
  };
}
