import { EventEmitter, type LogOutputChannel } from "vscode";
import { LanguageClient, RevealOutputChannelOn, State, TransportKind } from "vscode-languageclient/node";
import { documentSelector } from "./documents.js";
import { provideCompletionItem } from "./suggestions.js";
import type { TypeScriptPlugin } from "./typescript-plugin.js";

/** The server's process. Starts and stops take turns, so that two quick restarts leave one server. */
export class LanguageServer {
  private readonly stateChanged = new EventEmitter<void>();
  readonly onDidChangeState = this.stateChanged.event;
  /** It is "idle" until it is first asked to start. */
  state: "idle" | "starting" | "running" | "stopped" = "idle";
  private client: LanguageClient | undefined;
  private lastTurn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly module: string,
    private readonly output: LogOutputChannel,
    private readonly plugin: TypeScriptPlugin,
  ) {
    plugin.onDidChange(() => this.reportPlugin());
  }

  get running(): LanguageClient | undefined {
    return this.client?.state === State.Running ? this.client : undefined;
  }

  /** The running client, or `undefined` after a failure to start, which the user has then been shown. */
  start(): Promise<LanguageClient | undefined> {
    this.plugin.start();
    return this.inTurn(async () => {
      if (this.client?.state === State.Running) return this.client;
      // The client restarts a crashed server by itself, and may be in the middle of that.
      if (this.client?.state !== State.Starting) {
        await this.discardClient();
        this.client = this.createClient();
      }
      try {
        await this.client.start();
        return this.client;
      } catch (error) {
        this.output.error("The language server did not start.", error);
        return undefined;
      }
    });
  }

  stop(): Promise<void> {
    return this.inTurn(() => this.discardClient());
  }

  async restart(): Promise<void> {
    this.output.info("Restarting the language server.");
    await Promise.all([this.stop(), this.start()]);
  }

  private createClient(): LanguageClient {
    const client = new LanguageClient(
      "linqua",
      "Linqua",
      { module: this.module, transport: TransportKind.ipc },
      {
        documentSelector,
        outputChannel: this.output,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        diagnosticPullOptions: { onChange: true, onFocus: true },
        synchronize: { configurationSection: "linqua" },
        initializationOptions: () => ({ withoutPlugin: this.plugin.absentFrom }),
        middleware: { provideCompletionItem },
      },
    );
    client.onDidChangeState(({ newState }) => {
      this.state = newState === State.Running ? "running" : newState === State.Starting ? "starting" : "stopped";
      this.reportPlugin();
      this.stateChanged.fire();
    });
    return client;
  }

  private reportPlugin(): void {
    this.running?.sendNotification("linqua/withoutPlugin", { uris: this.plugin.absentFrom }).catch(() => undefined);
  }

  private async discardClient(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    // A server that hangs is the usual reason to restart. The client kills one that does not answer.
    await client?.dispose().catch((error: unknown) => this.output.warn("The server did not stop cleanly.", error));
  }

  private inTurn<T>(step: () => Promise<T>): Promise<T> {
    const result = this.lastTurn.then(step, step);
    this.lastTurn = result;
    return result;
  }
}
