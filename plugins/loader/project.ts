// What the tsconfig.json and package.json around a file say of how to run it.
import { dirname } from "node:path";
import { DiskHost } from "../../compiler/modules/disk-host.js";
import { enclosingPackage } from "../../compiler/modules/packages.js";
import { isInside } from "../../compiler/modules/paths.js";
import type { ProjectConfig } from "../../compiler/modules/tsconfig.js";

/** Node reads each module once, so one view of the disk serves the whole process. */
export const host = new DiskHost();

export function configOf(path: string): ProjectConfig | undefined {
  const configs = host.resolver.configsFor(dirname(path)).filter((config) => isInside(path, dirname(config.path)));
  // A config that only lists references leaves the options to them.
  return configs.find(({ options, references }) => references.length === 0 || Object.keys(options).length > 0);
}

const packageTypes = new Map<string, unknown>();

export function packageTypeOf(path: string): unknown {
  const folder = dirname(path);
  if (!packageTypes.has(folder)) packageTypes.set(folder, enclosingPackage(folder)?.manifest.type);
  return packageTypes.get(folder);
}

/** Whether TypeScript would write a .ts file here as CommonJS. */
export function isCommonJsProject(path: string): boolean {
  const type = packageTypeOf(path);
  const module = configOf(path)?.options.module;
  if (type === "module") return false;
  return typeof module === "string" ? /^(?:commonjs|node)/i.test(module) : type === "commonjs";
}
