// Watches folders, for `linqua check --watch` and for what an editor does not watch itself.
import { existsSync, readdirSync, watch, type FSWatcher } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { FileChangeType } from "vscode-languageserver-protocol";
import { ancestorsOf, isFolder, isInside } from "../../compiler/modules/paths.js";
import { isPassedOver } from "./search.js";

export interface FileChange {
  readonly path: string;
  readonly type: FileChangeType;
}

export interface Watched {
  /** Projects' folders, with all below them but installed packages and hidden folders. */
  readonly trees: readonly string[];
  readonly files: Iterable<string>;
}

/** On Linux, Node's own recursion would walk through node_modules. */
const IS_RECURSIVE = process.platform === "darwin" || process.platform === "win32";
const MOST_FOLDERS = 10_000;
/** A save or a checkout is many events. They are passed on together, once they pause. */
const PAUSE_MS = 60;
const LONGEST_DELAY_MS = 1000;

export class Watcher {
  private readonly watchers = new Map<string, FSWatcher>();
  private trees: readonly string[] = [];
  private folders = new Set<string>();
  /** For each path, whether it came or went, and was not only written to. */
  private readonly pending = new Map<string, boolean>();
  private pendingSince = 0;
  private timer: NodeJS.Timeout | undefined;
  private hasFailed = false;

  constructor(
    private readonly changed: (changes: FileChange[]) => void,
    /** Called at most once. */
    private readonly failed: (message: string) => void,
    private readonly isWatchedElsewhere: (folder: string) => boolean = () => false,
  ) {}

  /** Replaces what is watched. A config or an installation in any folder above is watched for too. */
  watch({ trees, files }: Watched): void {
    const above = new Set(
      [...new Set([...trees, ...Array.from(files, dirname)])].flatMap((it) => [...ancestorsOf(it)]),
    );
    const own = (folders: Iterable<string>): string[] => [...folders].filter((it) => !this.isWatchedElsewhere(it));
    const before = this.trees;
    this.trees = own(trees).filter((tree) => !trees.some((other) => other !== tree && isInside(tree, other)));
    // No editor is sure to watch among the packages.
    this.folders = new Set([...own(above), ...[...above].map((folder) => join(folder, "node_modules"))]);
    const isSame = before.length === this.trees.length && before.every((tree) => this.trees.includes(tree));
    if (!isSame) this.close(() => true);
    this.close((folder) => !this.folders.has(folder) && !this.isInTree(folder));
    if (!isSame) for (const tree of this.trees) this.addTree(tree);
    for (const folder of this.folders) this.add(folder);
  }

  private isInTree(path: string): boolean {
    return this.trees.some((tree) => isInside(path, tree) && !relative(tree, path).split(sep).some(isPassedOver));
  }

  private addTree(folder: string): void {
    if (!this.add(folder) || IS_RECURSIVE) return;
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true }))
        if (entry.isDirectory() && !isPassedOver(entry.name)) this.addTree(join(folder, entry.name));
    } catch {
      // It has gone, or may not be read.
    }
  }

  private add(folder: string): boolean {
    if (this.watchers.has(folder)) return true;
    const recursive = IS_RECURSIVE && this.trees.includes(folder);
    if ((IS_RECURSIVE && !recursive && this.isInTree(folder)) || !isFolder(folder)) return false;
    try {
      if (this.watchers.size >= MOST_FOLDERS) throw new Error(`there are more than ${MOST_FOLDERS} folders`);
      const watcher = watch(folder, { recursive }, (event, name) => this.note(folder, name, event === "rename"));
      watcher.on("error", () => this.note(folder, null, true));
      this.watchers.set(folder, watcher);
      return true;
    } catch (error) {
      const { code = "", message } = error as NodeJS.ErrnoException;
      if (this.hasFailed || ["ENOENT", "EACCES", "EPERM"].includes(code)) return false;
      this.hasFailed = true;
      this.failed(`Changes in ${folder}, and perhaps elsewhere, go unnoticed: ${message}.`);
      return false;
    }
  }

  private close(isUnwanted: (folder: string) => boolean): void {
    for (const [folder, watcher] of this.watchers) {
      if (!isUnwanted(folder)) continue;
      watcher.close();
      this.watchers.delete(folder);
    }
  }

  private note(folder: string, name: string | null, cameOrWent: boolean): void {
    const path = join(folder, name ?? "");
    const parent = dirname(path);
    // A folder above a project, such as the user's home, changes in many ways that are nothing to the project.
    const isOwn = this.folders.has(path) || this.isInTree(parent) || /node_modules[\\/][^\\/]*$/.test(path);
    if (!isOwn && !(this.folders.has(parent) && /\.(?:[cm]?[jt]sx?|vue|svelte|json|yaml|lockb?)$/i.test(path))) return;
    if (this.pending.size === 0) this.pendingSince = Date.now();
    this.pending.set(path, cameOrWent || (this.pending.get(path) ?? false));
    if (Date.now() - this.pendingSince > LONGEST_DELAY_MS) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.flush(), PAUSE_MS);
  }

  private flush(): void {
    const changes = [...this.pending].flatMap(([path, cameOrWent]): FileChange | [] => {
      if (!cameOrWent) return isFolder(path) ? [] : { path, type: FileChangeType.Changed };
      // A watcher stays with a folder that is moved or removed, and does not see the one that takes its place.
      if (this.watchers.has(path)) this.close((folder) => isInside(folder, path));
      if (isFolder(path)) {
        if (this.isInTree(path)) this.addTree(path);
        for (const tree of this.trees) if (isInside(tree, path)) this.addTree(tree);
        for (const folder of this.folders) if (isInside(folder, path)) this.add(folder);
      }
      return { path, type: existsSync(path) ? FileChangeType.Created : FileChangeType.Deleted };
    });
    this.pending.clear();
    if (changes.length > 0) this.changed(changes);
  }
}
