// Follows a name through aliases, imports and re-exports to where its value is declared.
import { declarationOf } from "./lexical-scope.js";
import type { Alias } from "./module-links.js";
import { reads, type Reference } from "./references.js";
import type { SourceFile } from "./source-file.js";

export const PACKAGE = "linqua";

export interface ModuleHost {
  /** The file that `specifier` means in the file at `importer`. */
  load(specifier: string, importer: string): SourceFile | undefined;
  /** Where there are types: the kinds of a file's stray templates whose tags are Linqua's, by their keys. */
  tagsByType?(path: string): ReadonlyMap<string, TagKind> | undefined;
}

export type TagKind = "sync" | "async" | "sql" | "tree";

/** For a file that is looked at alone. */
export const NO_MODULES: ModuleHost = { load: () => undefined };

export type Origin =
  /** An export of Linqua, which the file at `importer` imports. */
  | { readonly kind: "package"; readonly path: readonly string[]; readonly importer: string }
  | { readonly kind: "declaration"; readonly constant: boolean };

export function originOf(reference: Reference, file: SourceFile, host: ModuleHost): Origin | undefined {
  const seen = new Set<string>();
  const follow = ({ root, path }: Reference, from: SourceFile): Origin | undefined => {
    const step = `${from.path}\0${"module" in root ? root.module : root.at}\0${path[0]}`;
    if (seen.has(step)) return undefined;
    seen.add(step);
    if ("name" in root) {
      const alias = aliasAt(root.name, root.at, from);
      if (alias) return follow({ root: alias.reference.root, path: [...alias.reference.path, ...path] }, from);
      return { kind: "declaration", constant: path.length === 0 && from.links.constants.has(root.name) };
    }
    if (root.module === PACKAGE) {
      return { kind: "package", path: path[0] === "default" ? path.slice(1) : path, importer: from.path };
    }
    const module = host.load(root.module, from.path);
    return module && followExport(path, module);
  };
  const followExport = (path: readonly string[], module: SourceFile): Origin | undefined => {
    const { exports, spreadExports } = module.links;
    const exported = exports.get(path[0] ?? "default");
    if (exported) return follow({ root: exported.root, path: [...exported.path, ...path.slice(1)] }, module);
    // The default import of a CommonJS module is all its exports.
    if (path[0] === "default") return followExport(path.slice(1), module);
    // The package comes last, since it is taken to export any name.
    const isPackage = ({ root }: Reference): number => Number("module" in root && root.module === PACKAGE);
    for (const spread of spreadExports.toSorted((a, b) => isPackage(a) - isPackage(b))) {
      const origin = follow({ root: spread.root, path: [...spread.path, ...path] }, module);
      if (origin && (origin.kind !== "package" || origin.path[0] === "linq" || isPackage(spread))) return origin;
    }
    return undefined;
  };
  return follow(reference, file);
}

function aliasAt(name: string, at: number, file: SourceFile): Alias | undefined {
  const aliases = file.links.aliases.filter((alias) => alias.name === name);
  const [only] = aliases;
  if (!only || (aliases.length === 1 && only.topLevel && !mayBeRedeclared(only, file))) return only;
  const { program } = file.parsed;
  // While the file does not parse, checking a query that is not ours does less harm than skipping one that is.
  if (!program) return aliases.findLast((alias) => alias.at <= at) ?? only;
  const declared = declarationOf(program, name, at);
  return aliases.find((alias) => alias.at === declared?.name.start);
}

const redeclared = new WeakMap<Alias, boolean>();

/** False if every other use of the name is plainly no declaration, which saves parsing the file. */
function mayBeRedeclared(alias: Alias, file: SourceFile): boolean {
  let answer = redeclared.get(alias);
  if (answer === undefined) {
    const { tokens } = file.scanned;
    answer = tokens.some((token, index) => {
      if (token.text !== alias.name || token.kind !== "word" || token.start === alias.at) return false;
      if (reads(tokens, index - 1, "function") || reads(tokens, index - 1, "class")) return true;
      const isUse = tokens[index + 1]?.kind === "template" || [".", "<", "as"].includes(tokens[index + 1]?.text ?? "");
      return !isUse && !reads(tokens, index - 1, ".");
    });
    redeclared.set(alias, answer);
  }
  return answer;
}
