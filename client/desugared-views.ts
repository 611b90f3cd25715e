import { posix } from "node:path";
import {
  type CancellationToken,
  Disposable,
  EventEmitter,
  languages,
  type TextDocument,
  type TextDocumentContentProvider,
  Uri,
  ViewColumn,
  window,
  workspace,
} from "vscode";
import { RequestType, type TextDocumentIdentifier } from "vscode-languageclient/node";
import { isServed } from "./documents.js";
import type { LanguageServer } from "./language-server.js";

const SCHEME = "linqua-desugared";
const REFRESH_DELAY_MS = 200;
const desugaredRequest = new RequestType<{ textDocument: TextDocumentIdentifier }, { text: string } | null, void>(
  "linqua/desugared",
);

/** Read-only views of files with their queries as method chains, which follow the files as they are edited. */
export class DesugaredViews implements TextDocumentContentProvider, Disposable {
  private readonly changed = new EventEmitter<Uri>();
  private readonly subscriptions: Disposable;
  private timer: NodeJS.Timeout | undefined;
  readonly onDidChange = this.changed.event;

  constructor(private readonly server: LanguageServer) {
    this.subscriptions = Disposable.from(
      this.changed,
      workspace.registerTextDocumentContentProvider(SCHEME, this),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        // An edit in any script counts, because the assertions in a chain depend on imported types.
        if (contentChanges.length === 0 || !isServed(document)) return;
        clearTimeout(this.timer);
        this.timer = setTimeout(() => this.refreshAll(), REFRESH_DELAY_MS);
      }),
    );
  }

  async showActive(): Promise<void> {
    const source = window.activeTextEditor?.document;
    if (!source || !isServed(source)) {
      void window.showInformationMessage("Open a TypeScript or JavaScript file to see its queries desugared.");
      return;
    }
    let view = await workspace.openTextDocument(viewOf(source));
    if (view.languageId !== source.languageId) view = await languages.setTextDocumentLanguage(view, source.languageId);
    await window.showTextDocument(view, { viewColumn: ViewColumn.Beside, preserveFocus: true, preview: false });
  }

  refreshAll(): void {
    for (const { uri } of workspace.textDocuments) if (uri.scheme === SCHEME) this.changed.fire(uri);
  }

  async provideTextDocumentContent(view: Uri, token: CancellationToken): Promise<string> {
    const client = await this.server.start();
    if (!client) return '// The language server is not running. "Linqua: Show Output" says why.\n';
    const source = await openSource(Uri.parse(view.query));
    if (!source) return "// The file that this view follows is gone.\n";
    const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(source);
    const answer = await client.sendRequest(desugaredRequest, { textDocument }, token);
    return answer?.text ?? `// ${posix.basename(source.uri.path)} has no query to desugar.\n`;
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }
}

/** The name keeps the source's extension, so that a view restored with the window gets its language back. */
function viewOf(source: TextDocument): Uri {
  const { name, ext } = posix.parse(source.uri.path);
  return Uri.from({ scheme: SCHEME, path: `/${name} (desugared)${ext}`, query: source.uri.toString() });
}

async function openSource(uri: Uri): Promise<TextDocument | undefined> {
  // Opening an untitled document that was closed would create it again.
  if (uri.scheme === "untitled") return workspace.textDocuments.find((it) => it.uri.toString() === uri.toString());
  return workspace.openTextDocument(uri).then(undefined, () => undefined);
}
