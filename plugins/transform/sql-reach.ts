// Whether a file can come by a database query, judged without types: by where its imports lead.
import { dirname } from "node:path";
import { packagesAbove } from "../../compiler/modules/packages.js";
import { isInstalled } from "../../compiler/modules/paths.js";
import { PACKAGE, type ModuleHost } from "../../compiler/source/exports.js";
import type { SourceFile } from "../../compiler/source/source-file.js";

const SQL_PACKAGE = `${PACKAGE}/sql`;
/** It matches in comments too, which is how it finds the imports of JSDoc. One import too many does no harm. */
const SPECIFIER = /\b(?:from|import|require)\s*(?:\(\s*)?(["'])([^"'\r\n]+)\1/g;

const specifiers = new WeakMap<SourceFile, readonly string[]>();

function specifiersOf(file: SourceFile): readonly string[] {
  let found = specifiers.get(file);
  if (!found) specifiers.set(file, (found = [...new Set(Array.from(file.text.matchAll(SPECIFIER), (it) => it[2]!))]));
  return found;
}

/** The type of a query is exported by the main entry too, for code that is handed one. */
function namesSql(file: SourceFile): boolean {
  const imported = specifiersOf(file);
  return imported.includes(SQL_PACKAGE) || (imported.includes(PACKAGE) && /Sql(?:Query|Source)\b/.test(file.text));
}

/** Spares reading all the declarations of packages that have nothing to do with Linqua. */
function isUnrelatedPackage({ path }: SourceFile): boolean {
  if (!isInstalled(path)) return false;
  const { manifest = {} } = packagesAbove(dirname(path)).find((it) => it.manifest.name) ?? {};
  return ![manifest.dependencies, manifest.peerDependencies].some((names) => PACKAGE in Object(names));
}

const answers = new WeakMap<ModuleHost, Map<string, boolean>>();

/** Type imports and imports of imports count. What is learnt of other files lasts as long as `host`. */
export function reachesSql(file: SourceFile, host: ModuleHost): boolean {
  if (!answers.has(host)) answers.set(host, new Map());
  const known = answers.get(host)!;
  const importers = new Map<string, string | undefined>([[file.path, undefined]]);
  const pending = [file];
  for (const next of pending) {
    const answer = next === file ? undefined : known.get(next.path);
    if (answer === false || (answer === undefined && isUnrelatedPackage(next))) continue;
    if (answer || namesSql(next)) {
      for (let path: string | undefined = next.path; path; path = importers.get(path)) known.set(path, true);
      return true;
    }
    for (const specifier of specifiersOf(next)) {
      const module = specifier.split("/")[0] === PACKAGE ? undefined : host.load(specifier, next.path);
      if (!module || importers.has(module.path)) continue;
      importers.set(module.path, next.path);
      pending.push(module);
    }
  }
  for (const { path } of pending) known.set(path, false);
  return false;
}
