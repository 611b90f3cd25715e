import { realpathSync, statSync } from "node:fs";
import nodePath from "node:path";

/**
 * One spelling for each path, fit to be a map's key: on Windows, editors, Node and TypeScript disagree on the slashes
 * and on the case of the drive letter.
 */
export function canonicalPath(path: string, platform: nodePath.PlatformPath = nodePath): string {
  return platform.resolve(path).replace(/^[a-z]:/, (drive) => drive.toUpperCase());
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

export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

export function realPath(path: string): string {
  try {
    return canonicalPath(realpathSync.native(path));
  } catch {
    return path;
  }
}
