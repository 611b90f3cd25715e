import { join, resolve } from "node:path";
import { parse } from "jsonc-parser";
import { resolve as resolveEntry } from "resolve.exports";
import { readText } from "./encoding.js";
import { ancestorsOf, realPath } from "./paths.js";

export interface Package {
  /** With symbolic links followed, so a workspace's package is where its sources are. */
  readonly folder: string;
  readonly manifest: Readonly<Record<string, unknown>>;
}

export function splitSpecifier(specifier: string): { readonly name: string; readonly subpath: string } {
  const name = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
  return { name, subpath: `.${specifier.slice(name.length)}` };
}

function readPackage(folder: string): Package | undefined {
  const text = readText(join(folder, "package.json"));
  return text === undefined ? undefined : { folder: realPath(folder), manifest: { ...parseManifest(text) } };
}

/** The forgiving parser, for a manifest that is half typed, is many times slower. */
function parseManifest(text: string): object {
  try {
    return JSON.parse(text);
  } catch {
    return parse(text);
  }
}

/** The package that holds a folder. */
export function enclosingPackage(folder: string): Package | undefined {
  for (const ancestor of ancestorsOf(folder)) {
    const found = readPackage(ancestor);
    if (found) return found;
  }
  return undefined;
}

/** The package that holds a folder, then those around it, such as a workspace's root. */
export function packagesAbove(folder: string): Package[] {
  return [...ancestorsOf(folder)].flatMap((ancestor) => readPackage(ancestor) ?? []);
}

/** The package that code in `folder` gets by its name. */
export function findPackage(name: string, folder: string): Package | undefined {
  for (const ancestor of ancestorsOf(folder)) {
    const installed = readPackage(join(ancestor, "node_modules", name));
    if (installed) return installed;
  }
  const own = enclosingPackage(folder);
  return own?.manifest.name === name && own.manifest.exports ? own : undefined;
}

/** The paths that a subpath such as `./x`, or a `#name`, may stand for: declarations first, then code. */
export function packageTargets({ folder, manifest }: Package, entry: string, conditions: string[] = []): string[] {
  if (!entry.startsWith("#") && manifest.exports === undefined) {
    const mains = entry === "." ? [manifest.types, manifest.typings, manifest.module, manifest.main] : [];
    return [...mains.filter((main) => typeof main === "string"), entry].map((target) => resolve(folder, target));
  }
  const attempts = [
    { conditions: [...conditions, "types"] },
    { conditions: [...conditions, "types"], require: true },
    { conditions },
  ];
  return attempts.flatMap((options) => {
    try {
      return (resolveEntry({ name: "", ...manifest }, entry, options) ?? []).map((target) => resolve(folder, target));
    } catch {
      return [];
    }
  });
}
