// What the tsconfig.json and package.json around a file say of how to run it.
import { dirname, resolve } from "node:path";
import { parseTsconfig } from "get-tsconfig";
import { DiskHost } from "../../compiler/modules/disk-host.js";
import { enclosingPackage } from "../../compiler/modules/packages.js";
import { isInside } from "../../compiler/modules/paths.js";
import type { ProjectConfig } from "../../compiler/modules/tsconfig.js";
import { hasTsx } from "../node-options.js";

/** Node reads each module once, so one view of the disk serves the whole process. */
export const host = new DiskHost();

export function configOf(path: string): ProjectConfig | undefined {
  // What `tsx --tsconfig` names.
  const named = hasTsx && process.env.TSX_TSCONFIG_PATH;
  if (named) return host.resolver.readConfig(resolve(named));
  const configs = host.resolver.configsFor(dirname(path)).filter((config) => isInside(path, dirname(config.path)));
  // A config that only lists references leaves the options to them.
  return configs.find(({ options, references }) => references.length === 0 || Object.keys(options).length > 0);
}

const optionsByConfig = new Map<string, object>();

/** The options for compiling a file, with those that it inherits and those that others imply. */
export function compilerOptionsOf(path: string): object | undefined {
  const config = configOf(path);
  if (config && !optionsByConfig.has(config.path)) {
    try {
      optionsByConfig.set(config.path, parseTsconfig(config.path).compilerOptions ?? {});
    } catch {
      // A base that is not installed, as in production, must not stop the program. What could be read holds.
      optionsByConfig.set(config.path, config.options);
    }
  }
  return config && optionsByConfig.get(config.path);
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
