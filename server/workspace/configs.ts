// The config files of older projects, as TypeScript 7 is shown them. Dropped options are blanked out where they stand,
// and their replacements go in at one place, so that the engine's offsets lead back to the user's text.
import { createScanner, parseTree, type Node } from "jsonc-parser";
import type { Diagnostic } from "typescript/async";
import type { ModuleResolver } from "../../compiler/modules/resolver.js";
import type { ConfigFile, ProjectConfig } from "../../compiler/modules/tsconfig.js";
import { wellFormed } from "../../compiler/source/unicode.js";
import { inputsWith } from "./components.js";
import { absolutePaths, isDropped, oldVersionOf, replacementOptions, type Options } from "./old-options.js";

export interface TranslatedConfig {
  readonly text: string;
  toSource(offset: number): number;
}

/** What goes wrong only when output is written, which `tsc --noEmit` does not report either. */
const OUTPUT_FAULTS = new Set([5011, 5055, 5056, 5096]);
const OUTSIDE_ROOT_DIR = 6059;

/** By path. A file that needs no translation is left out. `components` are the scripts to add to each project. */
export function translatedConfigs(
  configs: readonly ProjectConfig[],
  resolver: ModuleResolver,
  components: ReadonlyMap<ProjectConfig, readonly string[]> = new Map(),
): ReadonlyMap<string, TranslatedConfig> {
  const added = new Map<string, Options>();
  const files = new Map<string, ConfigFile>();
  // A project's file may be the base of another, so bases come first.
  for (const config of configs.toSorted((a, b) => a.chain.length - b.chain.length)) {
    const version = oldVersionOf(config, resolver);
    const inherited = config.chain.flatMap(({ path }) => Object.keys(added.get(path) ?? {}));
    if (version === undefined && inherited.length === 0) continue;
    const restored = inherited.map((option) => [
      option,
      option === "paths" ? absolutePaths(config) : (config.options[option] ?? null),
    ]);
    added.set(config.path, { ...Object.fromEntries(restored), ...(version && replacementOptions(config, version)) });
    for (const file of config.chain) {
      files.set(file.path, file);
      if (!added.has(file.path)) added.set(file.path, {});
    }
  }
  const inputs = new Map<string, object>();
  for (const [config, scripts] of components) {
    if (scripts.length === 0 || config.chain.length === 0) continue;
    files.set(config.path, config.chain.at(-1)!);
    inputs.set(config.path, inputsWith(config, scripts));
  }
  return new Map(
    [...files].flatMap(([path, file]) => {
      const translated = translate(file, added.get(path), inputs.get(path));
      return translated.text === file.text ? [] : [[path, translated] as const];
    }),
  );
}

/** Whether the project's own TypeScript would report it too, when only checking. */
export function isProjectFault({ code }: Diagnostic, config: ProjectConfig, resolver: ModuleResolver): boolean {
  if (code !== OUTSIDE_ROOT_DIR) return !OUTPUT_FAULTS.has(code);
  // Before version 6, `rootDir` defaulted to the folder that has all the sources.
  return Boolean(config.options.rootDir ?? config.options.composite) || (oldVersionOf(config, resolver) ?? 6) >= 6;
}

/** Without `options`, the file is for the current TypeScript. */
function translate(file: ConfigFile, options: Options | undefined, inputs: object | undefined): TranslatedConfig {
  const root = parseTree(file.text, [], { allowTrailingComma: true });
  const own = root?.children?.findLast((property) => nameOf(property) === "compilerOptions")?.children?.[1];
  const added = Object.entries(options ?? {}).filter(
    ([option, value]) => JSON.stringify(value) !== JSON.stringify(file.options[option]),
  );
  let { text } = file;
  for (const property of options && own?.type === "object" ? own.children! : []) {
    const name = String(nameOf(property));
    if (isDropped(name, property.children![1]?.value) || added.some(([option]) => option === name))
      text = withoutProperty(text, property);
  }

  const members = JSON.stringify(Object.fromEntries(added));
  const target = own ?? root;
  let [at, inserted] = [0, ""];
  if (added.length > 0 && target?.type === "object")
    [at, inserted] = [target.offset + 1, own ? `${members.slice(1, -1)},` : `"compilerOptions":${members},`];
  else if (added.length > 0 && !root) inserted = `{"compilerOptions":${members}}`;
  text = text.slice(0, at) + inserted + text.slice(at);
  return {
    text: wellFormed(inputs ? withLastMembers(text, inputs) : text),
    toSource: (offset) => (offset <= at ? offset : Math.max(at, offset - inserted.length)),
  };
}

function withLastMembers(text: string, members: object): string {
  const root = parseTree(text, [], { allowTrailingComma: true });
  if (root?.type !== "object") return root ? text : `${text}\n${JSON.stringify(members)}`;
  const last = root.children?.at(-1);
  const at = last ? last.offset + last.length : root.offset + 1;
  return text.slice(0, at) + (last ? "," : "") + JSON.stringify(members).slice(1, -1) + text.slice(at);
}

function nameOf(property: Node): unknown {
  return property.children?.[0]?.value;
}

/** Its comma goes too. One left before a closing brace is allowed. */
function withoutProperty(text: string, { offset, length }: Node): string {
  const scanner = createScanner(text, true);
  scanner.setPosition(offset + length);
  scanner.scan();
  const end = text[scanner.getTokenOffset()] === "," ? scanner.getPosition() : offset + length;
  return text.slice(0, offset) + text.slice(offset, end).replace(/[^\r\n]/g, " ") + text.slice(end);
}
