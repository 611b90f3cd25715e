// The language status item, which says whether queries are being checked.
import { Disposable, languages, LanguageStatusSeverity, type LanguageStatusItem } from "vscode";
import type { Cursor } from "./cursor.js";
import { documentSelector } from "./documents.js";
import type { LanguageServer } from "./language-server.js";
import type { TypeScriptPlugin } from "./typescript-plugin.js";

export type Status = Pick<LanguageStatusItem, "text" | "detail" | "severity" | "busy" | "command">;

const NOT_CHECKED = "LQ9001";
const RESTART = { title: "Restart", command: "linqua.restartServer" };
const SHOW_OUTPUT = { title: "Show Output", command: "linqua.showOutput" };

export class StatusItem implements Disposable {
  private item: LanguageStatusItem | undefined;
  private readonly listeners: Disposable;

  constructor(
    private readonly server: LanguageServer,
    private readonly cursor: Cursor,
    private readonly plugin: TypeScriptPlugin,
  ) {
    const events = [server.onDidChangeState, cursor.onDidChange, plugin.onDidChange, languages.onDidChangeDiagnostics];
    this.listeners = Disposable.from(...events.map((event) => event(() => this.update())));
  }

  get status(): Status {
    const { Information, Warning, Error } = LanguageStatusSeverity;
    const { document, queries } = this.cursor.state;
    const says = (text: string, detail: string, severity: LanguageStatusSeverity, command = SHOW_OUTPUT): Status => ({
      text: `Linqua: ${text}`,
      detail,
      severity,
      busy: this.server.state === "starting",
      command,
    });
    if (this.server.state === "starting") return says("starting", "", Information);
    if (this.server.state !== "running")
      return says("queries are not checked", "The server is not running.", Error, RESTART);
    if (!document || queries === 0) return says("no queries in this file", "", Information);
    const failure = languages.getDiagnostics(document.uri).find(({ code }) => code === NOT_CHECKED);
    if (failure) return says("queries are not checked", failure.message, Error, RESTART);
    const checked = queries === 1 ? "1 query is checked" : `${queries} queries are checked`;
    return this.plugin.absentFrom.includes(document.uri.toString())
      ? says(checked, "The editor's TypeScript has not loaded the plugin, so to it their rows are 'any'.", Warning)
      : says(checked, "", Information);
  }

  dispose(): void {
    this.listeners.dispose();
    this.item?.dispose();
  }

  /** A project that never uses Linqua gets no item. */
  private update(): void {
    if (this.server.state === "idle") return;
    this.item ??= Object.assign(languages.createLanguageStatusItem("linqua", documentSelector), { name: "Linqua" });
    const { status, item } = this;
    const isShown = item.text === status.text && item.detail === status.detail;
    if (!isShown) Object.assign(item, status);
  }
}
