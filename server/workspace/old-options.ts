// The options that make TypeScript 7 read a project as TypeScript 5 or 6 does.
import { dirname, join } from "node:path";
import { packagesAbove } from "../../compiler/modules/packages.js";
import type { ModuleResolver } from "../../compiler/modules/resolver.js";
import {
  absoluteIn,
  asObject,
  folderOfOption,
  pathOption,
  type ProjectConfig,
} from "../../compiler/modules/tsconfig.js";

export type Options = Record<string, unknown>;

const CURRENT_VERSION = 7;

const DROPPED_OPTIONS = new Set([
  "baseUrl",
  "charset",
  "downlevelIteration",
  "importsNotUsedAsValues",
  "keyofStringsOnly",
  "noImplicitUseStrict",
  "noStrictGenericChecks",
  "out",
  "outFile",
  "preserveValueImports",
  "suppressExcessPropertyErrors",
  "suppressImplicitAnyIndexErrors",
]);

const DROPPED_VALUES = new Map<string, readonly unknown[]>([
  ["allowSyntheticDefaultImports", [false]],
  ["alwaysStrict", [false]],
  ["esModuleInterop", [false]],
  ["module", ["none", "amd", "umd", "system"]],
  ["moduleResolution", ["node", "node10", "classic"]],
  ["target", ["es3", "es5"]],
]);

const DEFAULTS_OF_5: Options = {
  libReplacement: true,
  noUncheckedSideEffectImports: false,
  strict: false,
  types: ["*"],
};

const TARGETS_OF_5: Options = { node16: "es2022", node18: "es2022", node20: "es2023", nodenext: "esnext" };

const lowered = (value: unknown): unknown => (typeof value === "string" ? value.toLowerCase() : (value ?? undefined));

export function isDropped(option: string, value: unknown): boolean {
  return DROPPED_OPTIONS.has(option) || (DROPPED_VALUES.get(option)?.includes(lowered(value)) ?? false);
}

/** The major version of TypeScript that a project is written for, if that is an earlier one than the engine's. */
export function oldVersionOf(config: ProjectConfig, resolver: ModuleResolver): number | undefined {
  const folder = dirname(config.path);
  const [range] = packagesAbove(folder).flatMap(({ manifest }) =>
    [manifest.devDependencies, manifest.dependencies].flatMap((list) => asObject(list).typescript ?? []),
  );
  const pinned = /^(?:npm:.+@)?[\^~=v]?(\d+)(?:\.[\w.*+-]*)?$/.exec(String(range))?.[1];
  const installed = Number.parseInt(String(resolver.findPackage("typescript", folder)?.manifest.version));
  const version = pinned === undefined ? installed : Number(pinned);
  if (version < CURRENT_VERSION) return version;
  if (range !== undefined && version >= CURRENT_VERSION) return undefined;
  // A current version that nothing asks for may be Linqua's own, hoisted. Then only the options can tell.
  const { ignoreDeprecations } = config.options;
  if (ignoreDeprecations === "5.0") return 5;
  if (!Object.entries(config.options).some(([option, value]) => value !== null && isDropped(option, value)))
    return undefined;
  return ignoreDeprecations === "6.0" ? 6 : 5;
}

/** What to set in place of the project's dropped options, and of the defaults that have changed since `version`. */
export function replacementOptions(config: ProjectConfig, version: number): Options {
  const { options } = config;
  const replaced: Options = {};
  let [target, module, resolution] = [options.target, options.module, options.moduleResolution].map(lowered);
  if (version < 6) {
    for (const [option, value] of Object.entries(DEFAULTS_OF_5)) replaced[option] = options[option] ?? value;
    target ??= TARGETS_OF_5[String(module)] ?? "es5";
    module ??= isDropped("target", target) ? "commonjs" : "es2015";
    if (module === "commonjs") resolution ??= "node10";
  } else if (isDropped("target", target)) module ??= "commonjs";

  if (target) replaced.target = isDropped("target", target) ? "es2015" : target;
  if (module) replaced.module = !isDropped("module", module) ? module : module === "system" ? "esnext" : "commonjs";
  if (isDropped("moduleResolution", resolution)) {
    // Null stands for the default, which suits the module format.
    replaced.moduleResolution = null;
    if (!String(module).startsWith("node"))
      Object.assign(replaced, { resolvePackageJsonExports: false, resolvePackageJsonImports: false });
  }
  // A dropped value may have overridden one that is still allowed.
  for (const option of Object.keys(options)) {
    if (DROPPED_VALUES.has(option) && isDropped(option, options[option])) replaced[option] ??= null;
  }
  if (typeof options.baseUrl === "string") replaced.paths = absolutePaths(config);
  return replaced;
}

/** The option `paths`, fit to stand in any file, and with `baseUrl` as its last pattern. */
export function absolutePaths(config: ProjectConfig): Options {
  const baseUrl = pathOption(config, "baseUrl");
  const folder = baseUrl ?? folderOfOption(config, "paths");
  const paths: Options = baseUrl === undefined ? {} : { "*": [join(baseUrl, "*")] };
  for (const [pattern, targets] of Object.entries(asObject(config.options.paths))) {
    paths[pattern] = Array.isArray(targets) ? targets.map((it) => absoluteIn(config, folder, String(it))) : targets;
  }
  return paths;
}
