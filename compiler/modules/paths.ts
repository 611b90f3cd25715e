import { realpathSync, statSync, type Stats } from "node:fs";
import nodePath from "node:path";

/**
 * One spelling for each path, fit to be a map's key: on Windows, editors, Node and TypeScript disagree on the slashes
 * and on the case of the drive letter.
 */
export function canonicalPath(path: string, platform: nodePath.PlatformPath = nodePath): string {
  const plain = platform.sep === "/" ? path : path.replace(/^\\\\\?\\(UNC\\)?/, (_, share) => (share ? "\\\\" : ""));
  return platform.resolve(plain).replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

/** The folder itself, then each folder above it. */
export function* ancestorsOf(folder: string): Generator<string> {
  for (let current = folder; ; current = nodePath.dirname(current)) {
    yield current;
    if (nodePath.dirname(current) === current) return;
  }
}

export function isInside(path: string, folder: string, platform: nodePath.PlatformPath = nodePath): boolean {
  const relative = platform.relative(folder, path);
  return relative.split(platform.sep)[0] !== ".." && !platform.isAbsolute(relative);
}

export function isInstalled(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return statsOf(path)?.isFile() ?? false;
}

export function isFolder(path: string): boolean {
  return statsOf(path)?.isDirectory() ?? false;
}

export function realPath(path: string): string {
  try {
    return canonicalPath(realpathSync.native(path));
  } catch {
    return path;
  }
}
