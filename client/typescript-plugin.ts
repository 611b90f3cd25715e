// Keeps track of which documents the editor's own TypeScript serves with Linqua's plugin loaded.
import { commands, Disposable, EventEmitter, type TextDocument, window, workspace } from "vscode";
import { isScript } from "./documents.js";

const INTERVAL_MS = 2000;
/** TypeScript logs each request that it does not know, so it is asked less often while it has no plugin. */
const ABSENT_INTERVAL_MS = 10_000;
/** TypeScript answers nothing while it loads a project or checks a file. After this long the server takes over. */
const PATIENCE_MS = 15_000;

/** The plugin is taken to be there until it proves not to be, so that no problem shows twice while TypeScript starts. */
export class TypeScriptPlugin implements Disposable {
  private readonly changed = new EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly absent = new Set<string>();
  private readonly nextAsk = new Map<string, number>();
  private readonly unansweredSince = new Map<string, number>();
  private listeners: Disposable | undefined;

  get absentFrom(): string[] {
    return [...this.absent];
  }

  start(): void {
    if (this.listeners) return;
    const timer = setInterval(() => this.askAll(), INTERVAL_MS);
    this.listeners = Disposable.from(
      new Disposable(() => clearInterval(timer)),
      window.onDidChangeVisibleTextEditors(() => this.askAll()),
      workspace.onDidCloseTextDocument(({ uri }) => {
        for (const known of [this.nextAsk, this.unansweredSince]) known.delete(uri.toString());
        this.set(uri.toString(), true);
      }),
    );
    this.askAll();
  }

  dispose(): void {
    this.listeners?.dispose();
  }

  private askAll(): void {
    for (const document of new Set(window.visibleTextEditors.map((editor) => editor.document))) {
      if (!isScript(document)) continue;
      const key = document.uri.toString();
      if (Date.now() - (this.unansweredSince.get(key) ?? Infinity) > PATIENCE_MS) this.set(key, false);
      if (Date.now() >= (this.nextAsk.get(key) ?? 0)) void this.ask(document, key);
    }
  }

  private async ask({ uri }: TextDocument, key: string): Promise<void> {
    // A request that TypeScript died over is never settled, so it is not waited for for ever.
    this.nextAsk.set(key, Date.now() + PATIENCE_MS);
    if (!this.unansweredSince.has(key)) this.unansweredSince.set(key, Date.now());
    type Answer = { type?: string; body?: { serves?: boolean } } | undefined;
    const serves = await commands
      .executeCommand<Answer>("typescript.tsserverRequest", "_linqua:serves", { file: uri })
      .then(
        (answer) => (answer?.type === "noServer" ? false : answer?.body?.serves),
        () => false,
      );
    this.nextAsk.set(key, serves === false ? Date.now() + ABSENT_INTERVAL_MS : 0);
    if (serves === undefined) return;
    this.unansweredSince.delete(key);
    this.set(key, serves);
  }

  private set(key: string, serves: boolean): void {
    if (serves !== this.absent.has(key)) return;
    if (serves) this.absent.delete(key);
    else this.absent.add(key);
    this.changed.fire();
  }
}
