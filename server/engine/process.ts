// One run of `tsc --lsp`.
import { spawn, type ChildProcess } from "node:child_process";
import { rmSync } from "node:fs";
import { basename } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { API } from "typescript/async";
import {
  CancellationToken,
  createMessageConnection,
  LSPErrorCodes,
  ResponseError,
  StreamMessageReader,
  type ClientCapabilities,
  type MessageConnection,
} from "vscode-languageserver/node";
import { wellFormed } from "../../compiler/source/unicode.js";
import { PromptWriter } from "../protocol/writer.js";
import { uriOfPath } from "../workspace/uris.js";
import { EngineDocuments } from "./documents.js";
import { howItEnded, isBrokenPipe } from "./endings.js";
import { findEngine } from "./installation.js";
import { Snapshots } from "./snapshots.js";

const CAPABILITIES: ClientCapabilities = {
  general: { positionEncodings: ["utf-16"] },
  workspace: {
    configuration: true,
    didChangeWatchedFiles: { dynamicRegistration: true, relativePatternSupport: true },
  },
  textDocument: {
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } } },
    completion: {
      completionItem: { labelDetailsSupport: true, documentationFormat: ["markdown"], tagSupport: { valueSet: [1] } },
    },
    diagnostic: { relatedInformation: true, tagSupport: { valueSet: [1, 2] } },
    hover: { contentFormat: ["markdown"] },
    rename: { prepareSupport: true },
    signatureHelp: {
      signatureInformation: { documentationFormat: ["markdown"], activeParameterSupport: true },
    },
  },
};

/** Acquiring types would run npm. The settings have had both spellings. */
const SETTINGS = { disableAutomaticTypeAcquisition: true, tsserver: { automaticTypeAcquisition: { enabled: false } } };

/** JSON has a lone surrogate, and no other, as an escape. */
function wellFormedJson(message: unknown): string {
  const json = JSON.stringify(message);
  if (!json.includes("\\ud")) return json;
  return JSON.stringify(message, (_, value) => (typeof value === "string" ? wellFormed(value) : value));
}

const LOG_ERRORS_ONLY = 5;

/** An engine that is busy checking still answers a ping. */
const PING_INTERVAL_MS = 1000;
const LONGEST_GREETING_MS = 200;
const LONGEST_REQUEST_MS = 5 * 60_000;

/** The engine ended before it answered. */
export class EngineEnded extends Error {}

interface EngineEvents {
  readonly log: (message: string) => void;
  /** `servedMs` runs from its start to its last answer. */
  readonly ended: (reason: string, servedMs: number) => void;
}

export class EngineProcess {
  readonly documents: EngineDocuments = new EngineDocuments((method, params) => {
    this.snapshots.outdate();
    this.notify(method, params);
  });
  readonly snapshots: Snapshots = new Snapshots(async (path) => {
    // The checker has a pipe of its own, which could overtake the texts. An answer on theirs shows that they are in.
    const arrived = this.request("custom/projectInfo", { textDocument: { uri: uriOfPath(path) } });
    const [api] = await Promise.all([this.api(), arrived]);
    return api.getCurrentLanguageServerSnapshot();
  });
  private readonly child: ChildProcess;
  private readonly connection: MessageConnection;
  private readonly ready: Promise<void>;
  private finishGreeting!: () => void;
  /** The engine reads no file until its first questions are answered, the last of which is a registration. */
  private readonly greeted = new Promise<void>((resolve) => (this.finishGreeting = resolve));
  private readonly waiting = new Set<{ ticks: number; readonly reject: (error: Error) => void }>();
  private readonly watchdog: NodeJS.Timeout;
  private written: Promise<void> | undefined;
  private session: Promise<API<true>> | undefined;
  private readonly startedAt = performance.now();
  private answeredAt = this.startedAt;
  /** Counted in ticks and not by the clock, which also runs while the computer sleeps. */
  private silentTicks = 0;
  private ending: EngineEnded | undefined;

  constructor(
    folders: readonly string[],
    /** How long it may leave a ping unanswered. */
    private readonly patienceMs: number,
    private readonly events: EngineEvents,
  ) {
    // It exits when its input closes or this process is gone, so it cannot outlive even a killed server.
    this.child = spawn(findEngine(), ["--lsp", "--stdio"], { windowsHide: true });
    this.child.on("error", (error) => this.fail(`could not be started (${error.message})`));
    this.child.on("exit", (code, signal) => this.fail(howItEnded(code, signal)));
    this.child.stdin!.on("error", () => undefined);
    this.child.stderr!.on("data", (chunk) => events.log(String(chunk).trimEnd()));

    this.connection = createMessageConnection(
      new StreamMessageReader(this.child.stdout!),
      new PromptWriter(this.child.stdin!, wellFormedJson),
    );
    this.connection.onRequest((method, params) => {
      if (method === "client/registerCapability") this.finishGreeting();
      return method === "workspace/configuration" ? (params as { items: unknown[] }).items.map(() => SETTINGS) : null;
    });
    this.connection.listen();
    this.watchdog = setInterval(() => this.checkPulse(), PING_INTERVAL_MS).unref();
    this.ready = this.initialize(folders);
    this.ready.catch(() => undefined);
    // The first check needs it, and once a project is loading it would have to wait its turn.
    this.api().catch(() => undefined);
  }

  /** Messages go out in the order of the calls, so a request is answered for the texts sent before it. */
  private notify(method: string, params: object): void {
    this.written = this.ready.then(() => this.connection.sendNotification(method, params)).catch(() => undefined);
  }

  request<Result>(method: string, params: object, token = CancellationToken.None): Promise<Result> {
    const answer = this.watched(this.ready.then(() => this.connection.sendRequest<Result>(method, params, token)));
    // An engine that is loading a project would take its time to agree.
    return new Promise((resolve, reject) => {
      const listener = token.onCancellationRequested(() =>
        reject(new ResponseError(LSPErrorCodes.RequestCancelled, "Cancelled.")),
      );
      answer.then(resolve, reject).finally(() => listener.dispose());
    });
  }

  /** TypeScript's checker, over the same files. */
  private api(): Promise<API<true>> {
    return (this.session ??= this.request<{ pipe: string }>("custom/initializeAPISession", {}).then(
      async ({ pipe }) => {
        const api = await API.fromLSPConnection({ pipe });
        // An engine that is killed would leave its socket's file behind.
        if (process.platform !== "win32") rmSync(pipe, { force: true });
        return api;
      },
    ));
  }

  /** Rejects when the engine ends, which `work` by itself might never do. */
  watched<Result>(work: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const entry = { ticks: 0, reject };
      if (this.ending) reject(this.ending);
      this.waiting.add(entry);
      // A broken pipe is noticed a moment before the exit that broke it.
      const explain = (error: unknown): unknown =>
        setTimeout(() => reject(this.ending ?? error), isBrokenPipe(error) ? 200 : 0);
      const answer = (result: Result): void => {
        this.answeredAt = performance.now();
        resolve(result);
      };
      work.then(answer, explain).finally(() => this.waiting.delete(entry));
    });
  }

  /** Settles when the engine needs nothing more in order to work on what was sent before the call. */
  async started(): Promise<void> {
    await this.watched(this.written ?? this.ready);
    await this.greeted;
    await nextTurn();
  }

  stop(): void {
    this.end("was stopped");
  }

  private async initialize(paths: readonly string[]): Promise<void> {
    const folders = paths.map((path) => ({ uri: uriOfPath(path), name: basename(path) }));
    await this.connection.sendRequest("initialize", {
      processId: process.pid,
      rootUri: folders[0]?.uri ?? null,
      workspaceFolders: folders,
      locale: "en",
      capabilities: CAPABILITIES,
      initializationOptions: { userPreferences: SETTINGS, disablePushDiagnostics: true, logVerbosity: LOG_ERRORS_ONLY },
    });
    await this.connection.sendNotification("initialized", {});
    setTimeout(this.finishGreeting, LONGEST_GREETING_MS).unref();
  }

  private checkPulse(): void {
    if (this.waiting.size === 0) return;
    const [oldest] = this.waiting;
    if (
      this.silentTicks * PING_INTERVAL_MS >= this.patienceMs ||
      ++oldest!.ticks * PING_INTERVAL_MS > LONGEST_REQUEST_MS
    )
      return this.fail("stopped answering");
    if (this.silentTicks++ > 0) return;
    const answered = (): void => void (this.silentTicks = 0);
    this.connection.sendRequest("linqua/ping", {}).then(answered, answered);
  }

  private fail(reason: string): void {
    if (this.end(reason)) this.events.ended(reason, this.answeredAt - this.startedAt);
  }

  private end(reason: string): boolean {
    if (this.ending) return false;
    this.ending = new EngineEnded(`TypeScript's compiler ${reason}.`);
    clearInterval(this.watchdog);
    for (const { reject } of this.waiting) reject(this.ending);
    this.connection.dispose();
    this.child.kill("SIGKILL");
    return true;
  }
}
