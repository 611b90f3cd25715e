// Finds the file behind an import, without TypeScript: the plugins have no engine, and the server must know which
// files hold queries before it starts one. It takes whatever any `moduleResolution` would.
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { createPathsMatcher } from "get-tsconfig";
import { COMPONENT_EXTENSION } from "../source/components.js";
import { enclosingPackage, findPackage, packageTargets, splitSpecifier, type Package } from "./packages.js";
import { canonicalPath, isFile, isInside, isInstalled } from "./paths.js";
import {
  absoluteIn,
  asObject,
  configsAbove,
  folderOfOption,
  pathOption,
  readConfig,
  type ProjectConfig,
} from "./tsconfig.js";

const OUTPUT_EXTENSION = /(?:\.d\.([cm]?)ts|\.([cm]?)jsx?)$/;

/** Remembers all its answers, so make a new one when files come or go or a config changes. */
export class ModuleResolver {
  private readonly resolved = new Map<string, string | undefined>();
  private readonly packages = new Map<string, Package | undefined>();
  private readonly configs = new Map<string, ProjectConfig>();
  private readonly aliases = new Map<string, (specifier: string) => string[]>();
  private readonly configsOfFolder = new Map<string, ProjectConfig[]>();

  resolve(specifier: string, importer: string): string | undefined {
    const folder = dirname(importer);
    return remembered(this.resolved, `${folder}\0${specifier}`, () => {
      for (const target of this.targetsOf(specifier, folder)) {
        const found = fileFor(target);
        if (found) return canonicalPath(found);
      }
      return undefined;
    });
  }

  findPackage(name: string, folder: string): Package | undefined {
    return remembered(this.packages, `${folder}\0${name}`, () => findPackage(name, folder));
  }

  readConfig(path: string): ProjectConfig {
    return remembered(this.configs, path, () => readConfig(path));
  }

  /** Whether a config that was asked for is, or extends, the file at `path`. */
  hasReadConfig(path: string): boolean {
    return (
      this.configs.has(path) || [...this.configs.values()].some(({ chain }) => chain.some((it) => it.path === path))
    );
  }

  /** The configs that may own the files of a folder: those above it, each followed by all that it refers to. */
  configsFor(folder: string): readonly ProjectConfig[] {
    return remembered(this.configsOfFolder, folder, () => [
      ...new Set([...configsAbove(folder)].flatMap((path) => this.withReferences(path))),
    ]);
  }

  withReferences(path: string): ProjectConfig[] {
    const paths = new Set([path]);
    for (const next of paths) for (const reference of this.readConfig(next).references) paths.add(reference);
    return [...paths].map((next) => this.readConfig(next));
  }

  aliasTargets(specifier: string, config: ProjectConfig): string[] {
    return remembered(this.aliases, config.path, () => aliasMatcher(config))(specifier);
  }

  private *targetsOf(specifier: string, folder: string): Generator<string> {
    if (/^\.\.?(?:\/|$)/.test(specifier) || isAbsolute(specifier)) return yield resolve(folder, specifier);
    if (specifier.includes(":")) return;
    const configs = this.configsFor(folder).filter((config) => isInside(folder, dirname(config.path)));
    for (const config of configs) {
      yield* this.aliasTargets(specifier, config);
      const baseUrl = pathOption(config, "baseUrl");
      if (baseUrl) yield resolve(baseUrl, specifier);
    }

    const { name, subpath } = splitSpecifier(specifier);
    const isPrivate = specifier.startsWith("#");
    const owner = isPrivate ? enclosingPackage(folder) : this.findPackage(name, folder);
    if (!owner) return;
    const conditions = [configs[0]?.options.customConditions].flat().filter((item) => typeof item === "string");
    const targets = packageTargets(owner, isPrivate ? specifier : subpath, conditions);
    if (!isInstalled(owner.folder)) for (const target of targets) yield* this.sourcesOf(target, owner.folder);
    yield* targets;
  }

  /** TypeScript reads a referenced project's sources in place of its output, which need not be built. */
  private *sourcesOf(output: string, packageFolder: string): Generator<string> {
    for (const config of this.configsFor(packageFolder)) {
      const outDirs = [pathOption(config, "declarationDir"), pathOption(config, "outDir")];
      const outDir = outDirs.find((folder) => folder !== undefined && isInside(output, folder));
      const roots = [pathOption(config, "rootDir") ?? [dirname(config.path), join(dirname(config.path), "src")]];
      if (outDir) for (const root of roots.flat()) yield join(root, relative(outDir, output));
    }
  }
}

/** What the best match among a config's `paths` makes of a specifier. The config may be half typed. */
function aliasMatcher(config: ProjectConfig): (specifier: string) => string[] {
  const folder = pathOption(config, "baseUrl") ?? folderOfOption(config, "paths");
  const isPattern = (text: unknown): text is string => typeof text === "string" && !/\*.*\*/.test(text);
  const entries = Object.entries(asObject(config.options.paths)).filter(([pattern]) => isPattern(pattern));
  const absolute = (targets: unknown): string[] =>
    [targets].flat().flatMap((target) => (isPattern(target) ? absoluteIn(config, folder, target) : []));
  const paths = Object.fromEntries(entries.map(([pattern, targets]) => [pattern, absolute(targets)]));
  return createPathsMatcher({ path: config.path, config: { compilerOptions: { paths } } }) ?? (() => []);
}

function fileFor(target: string): string | undefined {
  if (COMPONENT_EXTENSION.test(target) && isFile(target)) return target;
  const output = OUTPUT_EXTENSION.exec(target);
  const kind = output?.[1] ?? output?.[2] ?? "";
  const withExtensions = (stem: string): string[] =>
    (kind ? ["ts", "js"].map((end) => kind + end) : ["ts", "tsx", "js", "jsx"])
      .toSpliced(kind ? 1 : 2, 0, `d.${kind}ts`)
      .map((extension) => `${stem}.${extension}`);
  if (output) return withExtensions(target.slice(0, output.index)).find(isFile);
  if (/\.[cm]?tsx?$/.test(target) && isFile(target)) return target;
  return withExtensions(target).find(isFile) ?? withExtensions(join(target, "index")).find(isFile);
}

function remembered<T>(cache: Map<string, T>, key: string, compute: () => T): T {
  if (!cache.has(key)) cache.set(key, compute());
  return cache.get(key)!;
}
