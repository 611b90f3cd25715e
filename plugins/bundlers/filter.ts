import { isAbsolute, posix } from "node:path";
import picomatch from "picomatch";
import type { Options } from "../options.js";

const withSlashes = (path: string): string => path.replaceAll("\\", "/");

/** Whether the options let a file be compiled. A relative glob counts from the current folder. */
export function filterOf({ include = [], exclude = [] }: Options): (path: string) => boolean {
  const [included, excluded] = [[include].flat().map(matcherOf), [exclude].flat().map(matcherOf)];
  return (path) => {
    const matches = (matcher: (path: string) => boolean): boolean => matcher(withSlashes(path));
    return !excluded.some(matches) && (included.length === 0 || included.some(matches));
  };
}

function matcherOf(pattern: string | RegExp): (path: string) => boolean {
  if (typeof pattern !== "string") return (path) => path.search(pattern) >= 0;
  if (pattern.startsWith("**") || isAbsolute(pattern)) return picomatch(withSlashes(pattern), { dot: true });
  const folder = withSlashes(process.cwd()).replace(/[()[\]{}*?!+@]/g, "\\$&");
  return picomatch(posix.join(folder, withSlashes(pattern)), { dot: true });
}
