// Reads a tsconfig.json or jsconfig.json with all that it extends. TypeScript itself reports what is wrong in one.
import { dirname, isAbsolute, join, resolve } from "node:path";
import { parse } from "jsonc-parser";
import { readText } from "./encoding.js";
import { findPackage, packageTargets, splitSpecifier } from "./packages.js";
import { ancestorsOf, canonicalPath, isFile } from "./paths.js";

export interface ConfigFile {
  readonly path: string;
  readonly text: string;
  /** Its own compiler options, without those it inherits. */
  readonly options: Readonly<Record<string, unknown>>;
}

export interface ProjectConfig {
  readonly path: string;
  /** The files that it extends, in the order in which they apply, and itself last. */
  readonly chain: readonly ConfigFile[];
  /** As written, with later files overriding earlier ones. */
  readonly options: Readonly<Record<string, unknown>>;
  /** The config files of the projects that it refers to. */
  readonly references: readonly string[];
}

type Json = Readonly<Record<string, unknown>>;

export function asObject(value: unknown): Json {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? (value as Json) : {};
}

export function readConfig(path: string): ProjectConfig {
  const files = readChain(path, []);
  const { references } = files.at(-1)?.json ?? {};
  return {
    path,
    chain: files.map(({ file }) => file),
    options: Object.assign({}, ...files.map(({ file }) => file.options)),
    references: (Array.isArray(references) ? references : []).flatMap((reference) => {
      const target = asObject(reference).path;
      if (typeof target !== "string") return [];
      return canonicalPath(resolve(dirname(path), target, target.endsWith(".json") ? "" : "tsconfig.json"));
    }),
  };
}

/** The config files in a folder and above it, nearest first. */
export function* configsAbove(folder: string): Generator<string> {
  for (const ancestor of ancestorsOf(folder)) {
    yield* ["tsconfig.json", "jsconfig.json"].map((name) => join(ancestor, name)).filter(isFile);
  }
}

/** The folder that relative paths in an option count from: that of the file that sets it. */
export function folderOfOption(config: ProjectConfig, option: string): string {
  return dirname(config.chain.findLast((file) => option in file.options)?.path ?? config.path);
}

/** A path written in the config, made absolute. */
export function absoluteIn(config: ProjectConfig, folder: string, written: string): string {
  return resolve(
    folder,
    written.replace("${configDir}", () => dirname(config.path)),
  );
}

export function pathOption(config: ProjectConfig, option: string): string | undefined {
  const written = config.options[option];
  return typeof written === "string" ? absoluteIn(config, folderOfOption(config, option), written) : undefined;
}

function readChain(path: string, extending: readonly string[]): { file: ConfigFile; json: Json }[] {
  const text = extending.includes(path) ? undefined : readText(path);
  if (text === undefined) return [];
  const json = asObject(parse(text, [], { allowTrailingComma: true }));
  const bases = [json.extends].flat().flatMap((base) => (typeof base === "string" && findBase(base, path)) || []);
  const own = { file: { path, text, options: asObject(json.compilerOptions) }, json };
  return [...bases.flatMap((base) => readChain(base, [...extending, path])), own];
}

function findBase(specifier: string, from: string): string | undefined {
  let targets = [resolve(dirname(from), specifier)];
  if (!specifier.startsWith(".") && !isAbsolute(specifier)) {
    const { name, subpath } = splitSpecifier(specifier);
    const installed = findPackage(name, dirname(from));
    if (!installed) return undefined;
    const { tsconfig } = installed.manifest;
    const own = subpath === "." && typeof tsconfig === "string" ? tsconfig : subpath;
    targets = [...packageTargets(installed, subpath), resolve(installed.folder, own)];
  }
  const found = targets.flatMap((target) => [target, `${target}.json`, join(target, "tsconfig.json")]).find(isFile);
  return found && canonicalPath(found);
}
