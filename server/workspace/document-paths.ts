import nodePath from "node:path";
import { URI } from "vscode-uri";
import { canonicalPath, isFile } from "../../compiler/modules/paths.js";
import { isSourcePath } from "../../compiler/source/components.js";
import type { Folders } from "./folders.js";

const EXTENSIONS: Readonly<Record<string, string>> = {
  typescript: ".ts",
  typescriptreact: ".tsx",
  javascript: ".js",
  javascriptreact: ".jsx",
};
/** It is left alone even if a client calls it TypeScript. */
const UNKNOWN_COMPONENT = /\.astro$/i;
const VERSION_CONTROL = /^(?:git|hg|svn|pr$|review|fugitive|diffview|vscode-local-history)/i;

/**
 * The engine goes by extensions, and resolves imports from a folder, so every document is given both. Undefined for
 * one that is left alone.
 */
export function pathOfDocument(uri: string, languageId: string, folders: Folders): string | undefined {
  const path = folders.pathOf(uri);
  if (path !== undefined && isSourcePath(path)) return path;
  const extension = EXTENSIONS[languageId];
  if (extension === undefined || UNKNOWN_COMPONENT.test(uri) || isCopyOfFile(uri)) return undefined;
  return canonicalPath(
    (path ?? nodePath.join(folders.paths[0] ?? process.cwd(), uri.replace(/\W+/g, "-"))) + extension,
  );
}

/** Whether it names another version of a file, as a `git:` URI does. Such a document is read-only, and no part of a project. */
function isCopyOfFile(uri: string): boolean {
  if (/^(?:file|untitled|vscode-notebook-cell):/i.test(uri) || !/^[a-z][\w+.-]*:/i.test(uri)) return false;
  const { scheme, fsPath } = URI.parse(uri);
  return VERSION_CONTROL.test(scheme) || (nodePath.isAbsolute(fsPath) && isFile(fsPath));
}
