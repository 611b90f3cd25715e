// The panel beside the code that shows a query's rows, and the run that feeds it.
import {
  Diagnostic,
  Disposable,
  env,
  languages,
  type LogOutputChannel,
  Range,
  type TextDocument,
  Uri,
  ViewColumn,
  type Webview,
  type WebviewPanel,
  window,
  workspace,
} from "vscode";
import { dirname, basename } from "node:path";
import { existsSync } from "node:fs";
import type { FromGrid, Range as PlainRange, Runnable, ToGrid } from "../preview/messages.js";
import { Run } from "../preview/run.js";
import { isScript } from "./documents.js";

export class RowsPanel implements Disposable {
  private panel: WebviewPanel | undefined;
  private ready: Promise<void> | undefined;
  private run: Run | undefined;
  private failure: { readonly document: TextDocument; readonly range: Range } | undefined;
  private readonly exceptions = languages.createDiagnosticCollection("linqua-run");
  private readonly edits = workspace.onDidChangeTextDocument(
    ({ document, contentChanges }) => contentChanges.length > 0 && this.exceptions.delete(document.uri),
  );

  constructor(
    private readonly dist: Uri,
    private readonly output: LogOutputChannel,
  ) {}

  async show(document: TextDocument, runnable: Runnable): Promise<void> {
    const { version } = document;
    const panel = (this.panel ??= this.createPanel());
    panel.reveal(panel.viewColumn ?? ViewColumn.Beside);
    await this.ready;
    if (this.panel !== panel) return;
    this.stop();
    const unsaved = workspace.textDocuments.filter((it) => it.isDirty && isScript(it) && existsSync(it.uri.fsPath));
    const receive = (message: ToGrid): void => {
      void panel.webview.postMessage(message);
      if (message.type !== "failed") return;
      this.run?.end();
      if (document.version !== version) return;
      const range = rangeOf(message.range ?? runnable.tag);
      this.failure = { document, range };
      this.exceptions.set(document.uri, [
        Object.assign(new Diagnostic(range, message.message), { source: "linqua run" }),
      ]);
    };
    this.run = new Run(runnable, {
      runner: Uri.joinPath(this.dist, "runner.mjs").fsPath,
      cwd: workspace.getWorkspaceFolder(document.uri)?.uri.fsPath ?? dirname(runnable.path),
      unsaved: Object.fromEntries(unsaved.map((it) => [it.uri.fsPath, it.getText()])),
      receive,
      print: (text) => this.output.info(text.trimEnd()),
    });
    receive({ type: "started", title: `${basename(runnable.path)}:${runnable.tag.start.line + 1}` });
  }

  dispose(): void {
    this.panel?.dispose();
    Disposable.from(this.exceptions, this.edits).dispose();
  }

  private stop(): void {
    this.run?.end();
    this.exceptions.clear();
    this.failure = undefined;
  }

  private createPanel(): WebviewPanel {
    const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [this.dist] };
    const panel = window.createWebviewPanel("linqua.rows", "Query Rows", ViewColumn.Beside, options);
    this.ready = new Promise((resolve) => {
      panel.webview.onDidReceiveMessage((message: FromGrid) =>
        message.type === "ready" ? resolve() : this.obey(message),
      );
      panel.onDidDispose(() => {
        this.panel = undefined;
        this.stop();
        resolve();
      });
    });
    panel.webview.html = pageOf(panel.webview, this.dist);
    return panel;
  }

  private async obey(message: FromGrid): Promise<void> {
    if (message.type === "read") this.run?.read(message);
    else if (message.type === "cancel") this.run?.end("Cancelled.");
    else if (message.type === "copy") {
      await env.clipboard.writeText(message.text);
      window.setStatusBarMessage(`Copied ${message.rows === 1 ? "1 row" : `${message.rows} rows`} as CSV`, 4000);
    } else if (this.failure) {
      const { document, range } = this.failure;
      const viewColumn = window.visibleTextEditors.find((it) => it.document === document)?.viewColumn ?? ViewColumn.One;
      await window.showTextDocument(document, { viewColumn, selection: range });
    }
  }
}

export function rangeOf({ start, end }: PlainRange): Range {
  return new Range(start.line, start.character, end.line, end.character);
}

function pageOf(webview: Webview, dist: Uri): string {
  const url = (name: string): string => webview.asWebviewUri(Uri.joinPath(dist, name)).toString();
  return `<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource}">
  <link rel="stylesheet" href="${url("grid.css")}">
</head>
<body>
  <nav id="trail" aria-label="Opened rows"></nav>
  <div class="bar-of-tools">
    <input id="filter" type="search" placeholder="Filter" aria-label="Filter rows">
    <button id="chart">Chart</button>
    <button id="copy">Copy as CSV</button>
  </div>
  <button id="failure" aria-live="assertive" hidden></button>
  <div id="view"></div>
  <div class="bar-of-tools">
    <span id="summary" role="status"></span>
    <button id="cancel" hidden>Cancel</button>
    <button id="previous">Previous</button>
    <button id="next">Next</button>
  </div>
  <details id="statement" open hidden><summary>SQL</summary><pre id="sql"></pre></details>
  <script src="${url("grid.js")}"></script>
</body>
</html>`;
}
