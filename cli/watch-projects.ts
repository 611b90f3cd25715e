// `linqua check --watch`. Each round starts from nothing, so it says just what a single check would.
import { dirname, sep } from "node:path";
import { isFolder } from "../compiler/modules/paths.js";
import { ModuleResolver } from "../compiler/modules/resolver.js";
import { kindOfChange } from "../server/workspace/changes.js";
import { Watcher } from "../server/workspace/watcher.js";
import { CommandError } from "./command.js";

interface Round {
  readonly scripts: ReadonlySet<string>;
  print(): void;
}

/** A change gives up the round under way, whose results would be for older files. */
export async function watchProjects(config: string, check: (signal: AbortSignal) => Promise<Round>): Promise<never> {
  let round = new AbortController();
  let scripts: ReadonlySet<string> = new Set();
  const wasFolder = (path: string): boolean => isFolder(path) || [...scripts].some((it) => it.startsWith(path + sep));
  const watcher = new Watcher(
    (changes) => changes.some(({ path }) => kindOfChange(path, wasFolder)) && round.abort(),
    (message) => console.error(`linqua: ${message}`),
  );
  const watch = (): void => {
    const configs = new ModuleResolver().withReferences(config);
    const bases = configs.flatMap(({ chain }) => chain.map(({ path }) => path));
    watcher.watch({ trees: [...new Set(configs.map(({ path }) => dirname(path)))], files: [...scripts, ...bases] });
  };

  for (;;) {
    const { signal } = (round = new AbortController());
    const changed = new Promise((resolve) => signal.addEventListener("abort", resolve));
    watch();
    try {
      const result = await check(signal);
      if (signal.aborted) continue;
      scripts = result.scripts;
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
