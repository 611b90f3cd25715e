// Keeps a TypeScript engine running with the texts that it is to see in place of the files on disk.
import type { Snapshot } from "typescript/async";
import type { CancellationToken, FileEvent } from "vscode-languageserver/node";
import { TypesUnavailable } from "./installation.js";
import { EngineEnded, EngineProcess } from "./process.js";
import type { Snapshots } from "./snapshots.js";

const MOST_RESTARTS = 3;
/** An engine that was still answering after so long makes up for the failures before it. */
const HEALTHY_LIFE_MS = 3 * 60_000;
/** Doubled after each failure, since an engine that loads a huge project is as silent as one that hangs. */
const FIRST_PATIENCE_MS = 10_000;

export interface EngineHost {
  readonly folders: () => readonly string[];
  readonly log: (message: string) => void;
  /** Called once, when the engine has failed too often to be started again. */
  readonly gaveUp: (message: string) => void;
}

export class Engine {
  private readonly texts = new Map<string, string>();
  /** The paths whose text may differ from what the engine was last sent. */
  private readonly unsent = new Set<string>();
  private process: EngineProcess | undefined;
  private failures = 0;
  private defeat: TypesUnavailable | undefined;

  constructor(private readonly host: EngineHost) {}

  get shownPaths(): Iterable<string> {
    return this.texts.keys();
  }

  /** The engine is told with the next request. */
  show(path: string, text: string): void {
    this.texts.set(path, text);
    this.unsent.add(path);
  }

  /** Lets the engine read the file from disk again. */
  withdraw(path: string): void {
    if (this.texts.delete(path)) this.unsent.add(path);
  }

  /** Starts an engine, if there is none, on what has been shown. Settles once it is at work, or has failed. */
  async warmUp(): Promise<void> {
    try {
      await this.running().started();
    } catch {
      // The next request meets the same fault.
    }
  }

  get isRunning(): boolean {
    return this.process !== undefined;
  }

  filesChanged(changes: readonly FileEvent[]): void {
    this.process?.documents.changedOnDisk(changes);
  }

  request<Result>(method: string, params: object, token?: CancellationToken): Promise<Result> {
    return this.retrying((process) => process.request<Result>(method, params, token));
  }

  /** Lends out the state of the project that has the file at `path`, as it is after all that has been shown. */
  withSnapshot<Result>(
    path: string,
    use: (snapshot: Snapshot, snapshots: Snapshots) => Promise<Result>,
  ): Promise<Result> {
    return this.retrying((process) => {
      const { snapshots } = process;
      return process.watched(snapshots.lend(path, (snapshot) => use(snapshot, snapshots)));
    });
  }

  /** The next request starts a fresh engine. */
  stop(): void {
    this.process?.stop();
    this.process = undefined;
  }

  private async retrying<Result>(work: (process: EngineProcess) => Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        return await work(this.running());
      } catch (error) {
        if (!(error instanceof EngineEnded)) throw error;
      }
    }
  }

  private running(): EngineProcess {
    if (this.defeat) throw this.defeat;
    if (!this.process) {
      this.process = new EngineProcess(this.host.folders(), FIRST_PATIENCE_MS * 2 ** this.failures, {
        log: this.host.log,
        ended: (why, servedMs) => this.noteFailure(why, servedMs),
      });
      for (const path of this.texts.keys()) this.unsent.add(path);
    }
    this.process.documents.update([...this.unsent].map((path) => [path, this.texts.get(path)]));
    this.unsent.clear();
    return this.process;
  }

  private noteFailure(reason: string, servedMs: number): void {
    this.process = undefined;
    this.failures = servedMs > HEALTHY_LIFE_MS ? 1 : this.failures + 1;
    if (this.failures <= MOST_RESTARTS) return this.host.log(`TypeScript's compiler ${reason}. Starting it again.`);
    this.defeat = new TypesUnavailable(
      `TypeScript's compiler ${reason}, after ${MOST_RESTARTS} restarts. Restart the language server to try again.`,
    );
    this.host.gaveUp(this.defeat.message);
  }
}
