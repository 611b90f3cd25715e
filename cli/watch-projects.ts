// `linqua check --watch`. Each round starts from nothing, so it says just what a single check would.
import { dirname, sep } from "node:path";
import { FileChangeType } from "vscode-languageserver-protocol";
import { isFolder } from "../compiler/modules/paths.js";
import { ModuleResolver } from "../compiler/modules/resolver.js";
import { kindOfChange } from "../server/workspace/changes.js";
import { Watcher, type FileChange } from "../server/workspace/watcher.js";
import { CommandError } from "./command.js";

interface Round {
  readonly sources: readonly string[];
  print(): void;
}

/** A change gives up the round under way, whose results would be for older files. */
export async function watchProjects(config: string, check: (signal: AbortSignal) => Promise<Round>): Promise<never> {
  let round = new AbortController();
  let sources: readonly string[] = [];
  let read = new Set<string>();
  const wasFolder = (path: string): boolean => isFolder(path) || sources.some((it) => it.startsWith(path + sep));
  const matters = ({ path, type }: FileChange): boolean => {
    const kind = kindOfChange(path, wasFolder);
    // Other JSON may well be this command's own output.
    return kind === "json" && type === FileChangeType.Changed ? read.has(path) : kind !== undefined;
  };
  const watcher = new Watcher(
    (changes) => changes.some(matters) && round.abort(),
    (message) => console.error(`linqua: ${message}`),
  );
  const watch = (): void => {
    const configs = new ModuleResolver().withReferences(config);
    read = new Set([...sources, ...configs.flatMap(({ chain }) => chain.map(({ path }) => path))]);
    watcher.watch({ trees: [...new Set(configs.map(({ path }) => dirname(path)))], files: read });
  };

  for (;;) {
    const { signal } = (round = new AbortController());
    const changed = new Promise((resolve) => signal.addEventListener("abort", resolve));
    watch();
    try {
      const result = await check(signal);
      if (signal.aborted) continue;
      sources = result.sources;
      watch();
      if (process.stdout.isTTY) console.clear();
      result.print();
    } catch (error) {
      if (signal.aborted) continue;
      if (!(error instanceof CommandError)) throw error;
      console.error(`linqua: ${error.message}`);
    }
    console.error("Watching for changes.");
    await changed;
  }
}
