import nodePath from "node:path";
import { URI } from "vscode-uri";
import { canonicalPath, isFile } from "../../compiler/modules/paths.js";

const VERSION_CONTROL = /^(?:git|hg|svn|pr$|review|fugitive|diffview|vscode-local-history)/i;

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

/** Whether it names another version of a file, as a `git:` URI does. Such a document is read-only, and no part of a project. */
export function isCopyOfFile(uri: string): boolean {
  if (/^(?:file|untitled|vscode-notebook-cell):/i.test(uri) || !/^[a-z][\w+.-]*:/i.test(uri)) return false;
  const { scheme, fsPath } = URI.parse(uri);
  return VERSION_CONTROL.test(scheme) || (nodePath.isAbsolute(fsPath) && isFile(fsPath));
}
