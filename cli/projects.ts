// Loads projects into TypeScript's checker, with their queries translated.
import type { ChildProcess } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { statSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { API, type Snapshot } from "typescript/async";
import { createFileSystemLayer } from "typescript/fs";
import type { CheckedFile } from "../compiler/checked-file.js";
import { canonicalPath, isFile, isInstalled } from "../compiler/modules/paths.js";
import { configsAbove } from "../compiler/modules/tsconfig.js";
import { SCRIPT_EXTENSION } from "../compiler/source/dialect.js";
import { howItEnded, isBrokenPipe } from "../server/engine/endings.js";
import { findEngine, TypesUnavailable } from "../server/engine/installation.js";
import { translatedConfigs } from "../server/workspace/configs.js";
import type { Files } from "../server/workspace/files.js";
import { CommandError } from "./command.js";
import { shownPath } from "./report.js";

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

/** Lends out an engine. `use` is given up if the engine ends, or if `signal` ends it. */
export async function withEngine<Result>(use: (api: API) => Promise<Result>, signal?: AbortSignal): Promise<Result> {
  let api: API | undefined;
  let fail!: (error: unknown) => void;
  const ended = new Promise<never>((_, reject) => (fail = reject));
  // TypeScript's client keeps its process to itself, and would wait for ever on one that has died.
  const supervise = (message: unknown): void => {
    const child = (message as { process: ChildProcess }).process;
    unsubscribe("child_process", supervise);
    child.once("spawn", () => child.stdin?.on("error", () => undefined));
    child.once("error", (error) =>
      fail(new CommandError(`TypeScript's compiler could not be started (${error.message}).`)),
    );
    child.once("exit", (code, name) => fail(new CommandError(`TypeScript's compiler ${howItEnded(code, name)}.`)));
    signal?.addEventListener("abort", () => child.kill("SIGKILL"));
  };
  subscribe("child_process", supervise);
  try {
    api = new API({ tsserverPath: findEngine(), cwd: process.cwd() });
    return await Promise.race([ended, use(api)]);
  } catch (error) {
    // A broken pipe is noticed a moment before the exit that broke it.
    if (isBrokenPipe(error)) await Promise.race([ended, delay(200)]);
    throw error instanceof TypesUnavailable ? new CommandError(error.message) : error;
  } finally {
    unsubscribe("child_process", supervise);
    await Promise.race([ended, api?.close()]).catch(() => undefined);
  }
}

/** Opens the projects of the given config files, and those that hold the given scripts. */
export async function openProjects(
  api: API,
  files: Files,
  open: { configs?: readonly string[]; scripts?: readonly string[] },
): Promise<Snapshot> {
  const { configs = [], scripts = [] } = open;
  const { resolver } = files;
  const candidates = [
    ...configs.map((path) => resolver.readConfig(path)),
    ...scripts.flatMap((path) => resolver.configsFor(dirname(path))),
  ];
  const translations = translatedConfigs([...new Set(candidates)], resolver);
  const layer = new Map([...translations].map(([path, { text }]) => [path, text]));
  const translate = (paths: Iterable<string>): CheckedFile[] => {
    const own = [...paths]
      .map((path) => canonicalPath(path))
      .filter((path) => SCRIPT_EXTENSION.test(path) && !isInstalled(path) && !layer.has(path));
    const translated = own.flatMap((path) => files.withQueries(path) ?? []);
    for (const { path, text } of translated) layer.set(path, text);
    return translated;
  };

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
    openFiles: scripts,
    fileSystem: createFileSystemLayer([...layer]),
  });
  // The engine reads the files while their queries are translated, once this pause has let the request go out.
  await Promise.race([loading, delay(SENDING_MS)]);
  const ofRoots = translate([...scripts, ...roots.flat()]);
  const snapshot = await loading;
  // A file can be in a program without being one of its roots.
  const names = await Promise.all(snapshot.getProjects().map(({ program }) => program.getSourceFileNames()));
  const translated = [...ofRoots, ...translate(new Set(names.flat()))];
  if (translated.length === 0) return snapshot;
  return snapshot.update({
    fileSystem: createFileSystemLayer(translated.map(({ path, text }) => [path, text])),
    fileNotifications: { changed: translated.map(({ path }) => path) },
    ensurePrograms: true,
  });
}
