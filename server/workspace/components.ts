// Gives Vue and Svelte components a place in a project. TypeScript knows each by a script's name that is not on disk.
import { basename, dirname, join, relative, sep } from "node:path";
import { parse } from "jsonc-parser";
import { isFile } from "../../compiler/modules/paths.js";
import type { ModuleResolver } from "../../compiler/modules/resolver.js";
import { absoluteIn, asObject, pathOption, type ProjectConfig } from "../../compiler/modules/tsconfig.js";
import { COMPONENT_EXTENSION, scriptBlocksOf } from "../../compiler/source/components.js";
import { filesUnder } from "./search.js";

/** `App.vue.ts` is where TypeScript looks for `./App.vue`. */
export function scriptPathOf(path: string, text: string, resolver: ModuleResolver): string {
  const extension = scriptBlocksOf(path, text)[0]?.extension ?? ".ts";
  const config = projectOf(path, resolver);
  const { allowJs, checkJs } = config?.options ?? {};
  const takesJavaScript = !config || Boolean(allowJs ?? (checkJs || basename(config.path) === "jsconfig.json"));
  // Svelte's modules with runes have such names.
  const isTaken = [".ts", ".tsx", ".js", ".jsx"].some((it) => isFile(path + it));
  return path + (isTaken ? ".component" : "") + (takesJavaScript ? extension : extension.replace("j", "t"));
}

export function projectOf(component: string, resolver: ModuleResolver): ProjectConfig | undefined {
  return resolver.configsFor(dirname(component)).find((config) => includes(config, component));
}

/** The components on disk that a config takes in. */
export function componentsOf(config: ProjectConfig): string[] {
  const { files, include } = inputsOf(config);
  const folders = new Set(
    include.map((pattern) => (/[*?]/.test(pattern) ? pattern.replace(/[^\\/]*[*?].*/, "") : pattern)),
  );
  const found = new Set([...files, ...[...folders].flatMap((folder) => [folder, ...filesUnder(folder)])]);
  return [...found].filter((path) => COMPONENT_EXTENSION.test(path) && includes(config, path) && isFile(path));
}

/** Members to end a config with, which keep its inputs and add `scripts`. Of two equal keys, the later one counts. */
export function inputsWith(config: ProjectConfig, scripts: readonly string[]): object {
  const { files, include } = inputsOf(config);
  const own = (path: string): string => relative(dirname(config.path), path).replaceAll(sep, "/") || ".";
  const kept = files.filter((path) => !COMPONENT_EXTENSION.test(path));
  return { files: [...kept, ...scripts].map(own), include: include.map(own) };
}

/** A config that takes in the scripts of a folder is taken to mean its components too. */
function includes(config: ProjectConfig, component: string): boolean {
  const { files, isIncluded, isExcluded } = inputsOf(config);
  const names = [component, `${component}.ts`, `${component}.js`];
  return files.includes(component) || (names.some(isIncluded) && !isExcluded(component));
}

interface Inputs {
  readonly files: readonly string[];
  readonly include: readonly string[];
  readonly isIncluded: (path: string) => boolean;
  readonly isExcluded: (path: string) => boolean;
}

const inputs = new WeakMap<ProjectConfig, Inputs>();

function inputsOf(config: ProjectConfig): Inputs {
  if (inputs.has(config)) return inputs.get(config)!;
  const contents = config.chain.map(({ path, text }) => ({ path, json: asObject(parse(text)) }));
  const [files, written, exclude] = ["files", "include", "exclude"].map((key) => {
    const setter = contents.findLast(({ json }) => Array.isArray(json[key]));
    return (setter?.json[key] as unknown[] | undefined)?.map((it) =>
      absoluteIn(config, dirname(setter!.path), String(it)),
    );
  });
  const include = written ?? (files ? [] : [join(dirname(config.path), "**", "*")]);
  const isExcluded = matcherOf(exclude ?? [pathOption(config, "outDir") ?? []].flat());
  inputs.set(config, { files: files ?? [], include, isIncluded: matcherOf(include), isExcluded });
  return inputs.get(config)!;
}

/** TypeScript's patterns have `*`, `?` and `**`, and one that names a folder means all that is in it. */
function matcherOf(patterns: readonly string[]): (path: string) => boolean {
  const WILDCARDS: Readonly<Record<string, string>> = { "/**": "(?:/[^/]+)*", "*": "[^/]*", "?": "[^/]" };
  const sources = patterns.map((pattern) =>
    pattern.replaceAll(sep, "/").replace(/\/\*\*(?=\/|$)|[^\w/]/g, (part) => WILDCARDS[part] ?? `\\${part}`),
  );
  const expression = new RegExp(`^(?:${sources.join("|")})(?:/|$)`);
  return (path) => patterns.length > 0 && expression.test(path.replaceAll(sep, "/"));
}
