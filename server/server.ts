import { TextDocument } from "vscode-languageserver-textdocument";
import {
  DidChangeWatchedFilesNotification,
  TextDocumentSyncKind,
  type Connection,
  type ServerCapabilities,
} from "vscode-languageserver/node";
import manifest from "../package.json" with { type: "json" };
import { codeActions } from "./features/code-actions.js";
import { completion } from "./features/completion.js";
import { definition } from "./features/definition.js";
import { desugaredView } from "./features/desugared-view.js";
import { Diagnostics } from "./features/diagnostics.js";
import { hover } from "./features/hover.js";
import { inlayHints } from "./features/inlay-hints.js";
import { references } from "./features/references.js";
import { rename } from "./features/rename.js";
import { signatureHelp } from "./features/signature-help.js";
import { Session, type EditorSettings } from "./session.js";

/** Each registers its handlers, and gives the capabilities to announce. */
const FEATURES = [
  hover,
  completion,
  definition,
  references,
  rename,
  signatureHelp,
  inlayHints,
  codeActions,
  desugaredView,
];

export function startServer(connection: Connection): void {
  const session = new Session(connection);
  const { workspace } = session;
  const diagnostics = new Diagnostics(session);

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri, initializationOptions }) => {
    session.capabilities = capabilities;
    session.folders = workspaceFolders ?? (rootUri ? [{ uri: rootUri, name: "workspace" }] : []);
    session.settings = initializationOptions?.linqua ?? {};
    const own: ServerCapabilities = {
      textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
      workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
    };
    const all = Object.assign(own, diagnostics.register(), ...FEATURES.map((register) => register(session)));
    return { capabilities: all, serverInfo: { name: "linqua", version: manifest.version } };
  });

  connection.onInitialized(() => {
    const supported = session.capabilities.workspace;
    if (supported?.didChangeWatchedFiles?.dynamicRegistration) {
      // A folder that is moved or removed is reported by its own name alone, so the second pattern takes any.
      const watchers = [
        { globPattern: "**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs,json,yaml,lock}" },
        { globPattern: "**/*", kind: 5 },
      ];
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => undefined);
    }
    if (supported?.workspaceFolders) {
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        session.folders = [...session.folders.filter(({ uri }) => !removed.some((gone) => gone.uri === uri)), ...added];
      });
    }
    if (supported?.configuration) void readSettings();
  });

  async function readSettings(given?: EditorSettings): Promise<void> {
    const asks = !given && session.capabilities.workspace?.configuration;
    session.settings =
      (asks ? await connection.workspace.getConfiguration("linqua").catch(() => undefined) : given) ?? session.settings;
    if (session.capabilities.workspace?.inlayHint?.refreshSupport)
      connection.languages.inlayHint.refresh().catch(() => undefined);
  }
  connection.onDidChangeConfiguration(({ settings }) => readSettings(settings?.linqua));

  connection.onDidOpenTextDocument(({ textDocument: { uri, languageId, version, text } }) => {
    workspace.open(uri, languageId, version, text);
    diagnostics.documentChanged(uri);
  });
  connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) => {
    const before = workspace.document(uri);
    if (!before) return;
    const after = TextDocument.update(
      TextDocument.create(uri, "", before.version, before.text),
      contentChanges,
      version,
    );
    workspace.edit(uri, version, after.getText());
    diagnostics.documentChanged(uri);
  });
  connection.onDidCloseTextDocument(({ textDocument: { uri } }) => {
    workspace.close(uri);
    diagnostics.documentClosed(uri);
  });
  connection.onDidChangeWatchedFiles(({ changes }) => {
    const relevant = changes.filter(({ uri }) => !uri.includes("/.git/"));
    if (relevant.length === 0) return;
    workspace.filesChanged(relevant);
    diagnostics.projectChanged();
  });

  connection.onShutdown(() => workspace.engine.stop());
  process.on("exit", () => workspace.engine.stop());
  process.on("unhandledRejection", (error) => connection.console.error(String(error)));
  connection.listen();
}
