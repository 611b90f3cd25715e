// Loads projects into TypeScript's checker, with their queries translated.
import { statSync } from "node:fs";
import { dirname, join } from "node:path";
import { setImmediate as nextTurn, setTimeout as delay } from "node:timers/promises";
import type { API, Snapshot } from "typescript/async";
import { createFileSystemLayer } from "typescript/fs";
import { canonicalPath, isFile } from "../compiler/modules/paths.js";
import { configsAbove } from "../compiler/modules/tsconfig.js";
import { COMPONENT_EXTENSION } from "../compiler/source/components.js";
import { componentsOf, projectOf } from "../server/workspace/components.js";
import type { Files } from "../server/workspace/files.js";
import { CommandError } from "./command.js";
import { Layer } from "./layer.js";
import { shownPath } from "./report.js";

export { withEngine } from "./engine.js";

const SENDING_MS = 10;

export function findConfig(given: string | undefined): string {
  if (given === undefined) {
    const [nearest] = configsAbove(process.cwd());
    if (nearest) return canonicalPath(nearest);
    throw new CommandError("There is no tsconfig.json or jsconfig.json here or above. Add one, or name one with '-p'.");
  }
  const path = canonicalPath(given);
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const found = (isFolder ? ["tsconfig.json", "jsconfig.json"].map((name) => join(path, name)) : [path]).find(isFile);
  if (found) return found;
  throw new CommandError(
    isFolder ? `There is no tsconfig.json or jsconfig.json in ${shownPath(path)}.` : `There is no project at ${given}.`,
  );
}

/** Opens the projects of the given config files, and those that hold the given scripts. */
export async function openProjects(
  api: API,
  files: Files,
  open: {
    configs?: readonly string[];
    scripts?: readonly string[];
    /** Given each config's root files, and the projects as they are before any query is translated. */
    meanwhile?: (roots: readonly (readonly string[])[], untranslated: Promise<Snapshot>) => void;
  },
): Promise<Snapshot> {
  const { configs = [], scripts = [] } = open;
  const { resolver } = files;
  const projects = configs.map((path) => resolver.readConfig(path));
  const layer = new Layer(files, [...projects, ...scripts.flatMap((path) => resolver.configsFor(dirname(path)))]);
  for (const path of scripts) if (COMPONENT_EXTENSION.test(path)) layer.add([path], projectOf(path, resolver));
  const roots = await Promise.all(
    configs.map((path) =>
      api.parseConfigFile(path).then(
        ({ fileNames }) => fileNames,
        () => [],
      ),
    ),
  );
  const loading = api.createSnapshot({
    openProjects: configs,
    openFiles: scripts.map((path) => files.source(path)?.scriptPath ?? path),
    fileSystem: createFileSystemLayer(layer.takeChanges().texts),
  });
  // It is awaited only after the translating.
  loading.catch(() => undefined);
  // The engine reads the files while their queries are translated, once this pause has let the request go out.
  await Promise.race([loading, delay(SENDING_MS)]);
  layer.add(scripts, undefined);
  open.meanwhile?.(roots, loading);
  for (const [index, project] of projects.entries()) {
    for (const path of [...roots[index]!, ...componentsOf(project)]) {
      layer.add([path], project);
      await nextTurn();
    }
  }

  // A file can be in a program without being one of its roots, and a component can bring in more.
  let snapshot = await loading;
  for (let mayHaveGrown = true; ;) {
    for (const { program, configFileName } of mayHaveGrown ? snapshot.getProjects() : []) {
      const project = configFileName ? resolver.readConfig(canonicalPath(configFileName)) : undefined;
      layer.add(await program.getSourceFileNames(), project);
    }
    if (!layer.hasChanges) await layer.identifyTags(snapshot);
    const { texts, changed, created } = layer.takeChanges();
    if (texts.length === 0) return snapshot;
    mayHaveGrown = created.length > 0;
    const fileSystem = createFileSystemLayer(texts);
    snapshot = await snapshot.update({ fileSystem, fileNotifications: { changed, created }, ensurePrograms: true });
  }
}
