// Keeps a TypeScript engine running with the texts that it is to see in place of the files on disk.
import type { Snapshot } from "typescript/async";
import type { CancellationToken, FileEvent } from "vscode-languageserver/node";
import { uriOfPath } from "../workspace/uris.js";
import { TypesUnavailable } from "./installation.js";
import { EngineEnded, EngineProcess } from "./process.js";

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
  private process: EngineProcess | undefined;
  private failures = 0;
  private defeat: TypesUnavailable | undefined;
  private version = 0;

  constructor(private readonly host: EngineHost) {}

  get shownPaths(): Iterable<string> {
    return this.texts.keys();
  }

  isShown(path: string): boolean {
    return this.texts.has(path);
  }

  /** Starts no engine. */
  show(path: string, text: string): void {
    const before = this.texts.get(path);
    if (before === text) return;
    this.texts.set(path, text);
    if (before === undefined) return this.open(path, text);
    const textDocument = { uri: uriOfPath(path), version: ++this.version };
    this.process?.notify("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
  }

  /** Lets the engine read the file from disk again. */
  withdraw(path: string): void {
    if (this.texts.delete(path))
      this.process?.notify("textDocument/didClose", { textDocument: { uri: uriOfPath(path) } });
  }

  filesChanged(changes: readonly FileEvent[]): void {
    this.process?.notify("workspace/didChangeWatchedFiles", { changes });
  }

  request<Result>(method: string, params: object, token?: CancellationToken): Promise<Result> {
    return this.retrying((process) => process.request<Result>(method, params, token));
  }

  /** Lends out the state of the project that has the file at `path`, as it is after all that has been shown. */
  withSnapshot<Result>(path: string, use: (snapshot: Snapshot) => Promise<Result>): Promise<Result> {
    return this.retrying(async (process) => {
      // The checker has a pipe of its own, which could overtake the texts. An answer on theirs shows that they are in.
      const arrived = process.request("custom/projectInfo", { textDocument: { uri: uriOfPath(path) } });
      const [api] = await Promise.all([process.api(), arrived]);
      const snapshot = await process.watched(api.getCurrentLanguageServerSnapshot());
      try {
        return await process.watched(use(snapshot));
      } finally {
        snapshot.dispose().catch(() => undefined);
      }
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
      for (const [path, text] of this.texts) this.open(path, text);
    }
    return this.process;
  }

  private open(path: string, text: string): void {
    const textDocument = { uri: uriOfPath(path), languageId: languageOf(path), version: ++this.version, text };
    this.process?.notify("textDocument/didOpen", { textDocument });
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

function languageOf(path: string): string {
  if (path.endsWith(".json")) return "json";
  return (/\.[cm]?tsx?$/i.test(path) ? "typescript" : "javascript") + (/x$/i.test(path) ? "react" : "");
}
