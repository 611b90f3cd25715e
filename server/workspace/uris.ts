import nodePath from "node:path";
import { URI } from "vscode-uri";
import { canonicalPath } from "../../compiler/modules/paths.js";

export function uriOfPath(path: string, platform: nodePath.PlatformPath = nodePath): string {
  return URI.file(path.replaceAll(platform.sep, "/")).toString();
}

/** Undefined for a URI that is not a file's. */
export function pathOfUri(uri: string, platform: nodePath.PlatformPath = nodePath): string | undefined {
  if (!/^file:/i.test(uri)) return undefined;
  const { authority, path } = URI.parse(uri);
  if (authority !== "" && authority !== "localhost") return canonicalPath(`//${authority}${path}`, platform);
  return canonicalPath(platform.sep === "/" ? path : path.replace(/^\/([a-z]:)\/?/i, "$1/"), platform);
}
