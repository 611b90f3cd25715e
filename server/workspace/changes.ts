// What a change on disk can mean for a project.
import { basename, extname } from "node:path";
import { isFile } from "../../compiler/modules/paths.js";
import { isSourcePath } from "../../compiler/source/components.js";

export type ChangeKind = "installation" | "json" | "script" | "folder";

/** What package managers write. A change to one of these can change what any import means. */
const INSTALLATION =
  /^(?:node_modules|package\.json|\.?package-lock\.json|pnpm-lock\.yaml|\.modules\.yaml|yarn\.lock|\.yarn-(?:integrity|state\.yml)|bun\.lockb?)$/;
/** Git's own files, and the caches that tools keep among the packages. */
const NOISE = /[\\/](?:\.git|node_modules[\\/]\.(?!pnpm[\\/])[^\\/]*)(?:[\\/]|$)/;

/** Undefined if it cannot matter. What is gone is taken for a folder if it has no extension or `wasFolder` says so. */
export function kindOfChange(path: string, wasFolder: (path: string) => boolean): ChangeKind | undefined {
  if (INSTALLATION.test(basename(path))) return "installation";
  if (NOISE.test(path)) return undefined;
  if (isFile(path) || (extname(path) !== "" && !wasFolder(path)))
    return isSourcePath(path) ? "script" : path.endsWith(".json") ? "json" : undefined;
  return /[\\/]node_modules[\\/]/.test(path) ? "installation" : "folder";
}
