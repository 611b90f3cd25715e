// The workspace's folders, and one path for each file however the editor reached it.
//
// TypeScript follows the links of installed packages, and no others. So links that lead to a folder of the workspace,
// or into node_modules, are followed here too, and links within a project are left as they are.
import { basename, dirname, join, relative } from "node:path";
import type { WorkspaceFolder } from "vscode-languageserver/node";
import { isInside, isInstalled, realPath } from "../../compiler/modules/paths.js";
import { pathOfUri, uriOfPath } from "./uris.js";

export class Folders {
  private readonly all: readonly { readonly named: string; readonly real: string }[];

  constructor(folders: readonly WorkspaceFolder[]) {
    this.all = folders.flatMap(({ uri }) => pathOfUri(uri) ?? []).map((named) => ({ named, real: realPath(named) }));
  }

  get paths(): string[] {
    return this.all.map(({ real }) => real);
  }

  has(path: string): boolean {
    return this.all.some(({ real }) => isInside(path, real));
  }

  /** The path of what the editor calls `uri`, which need not exist. */
  pathOf(uri: string): string | undefined {
    const path = pathOfUri(uri);
    if (path === undefined) return undefined;
    const folder = this.all.find(({ named }) => isInside(path, named));
    if (folder && !isInstalled(path)) return join(folder.real, relative(folder.named, path));
    return this.has(path) && !isInstalled(path) ? path : realPath(join(realPath(dirname(path)), basename(path)));
  }

  /** What the editor would call the file, so that it does not open it a second time. */
  uriOf(path: string): string {
    const folder = this.all.find(({ real }) => isInside(path, real));
    return uriOfPath(folder ? join(folder.named, relative(folder.real, path)) : path);
  }
}
