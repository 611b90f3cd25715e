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
import { queryAtCursor } from "./features/query-at-cursor.js";
import { references } from "./features/references.js";
import { rename } from "./features/rename.js";
import { runQuery } from "./features/run-query.js";
import { signatureHelp } from "./features/signature-help.js";
import { settingsOver } from "./protocol/settings.js";
import { Session, type EditorSettings } from "./session.js";
import { keepHeapSmall, spareTheOptimizer } from "./tuning.js";
import { Watcher } from "./workspace/watcher.js";
import type { Workspace } from "./workspace/workspace.js";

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
  queryAtCursor,
  runQuery,
];

export function startServer(connection: Connection): void {
  spareTheOptimizer();
  keepHeapSmall();
  let isWatchedByEditor = false;
  let initialSettings: EditorSettings = {};
  const watcher = new Watcher(
    (changes) => workspace.pathsChanged(changes) && diagnostics.projectChanged(),
    (message) => void connection.sendNotification("window/showMessage", { type: 2, message: `Linqua: ${message}` }),
    (folder) => isWatchedByEditor && workspace.folders.has(folder),
  );
  const session = new Session(connection, (watched) => watcher.watch(watched));
  const workspace: Workspace = session.workspace;
  const diagnostics: Diagnostics = new Diagnostics(session);

  connection.onInitialize(({ capabilities, clientInfo, workspaceFolders, rootUri, initializationOptions }) => {
    // Helix accepts the request to watch, but reports only what it saves itself.
    isWatchedByEditor =
      capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration === true && clientInfo?.name !== "helix";
    session.capabilities = capabilities;
    session.folders = workspaceFolders ?? (rootUri ? [{ uri: rootUri, name: "workspace" }] : []);
    session.settings = initialSettings = initializationOptions?.linqua ?? {};
    if (initializationOptions?.withoutPlugin) session.withoutPlugin = new Set(initializationOptions.withoutPlugin);
    const own: ServerCapabilities = {
      textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
      workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
    };
    const all = Object.assign(own, diagnostics.register(), ...FEATURES.map((register) => register(session)));
    return { capabilities: all, serverInfo: { name: "linqua", version: manifest.version } };
  });

  connection.onInitialized(() => {
    const supported = session.capabilities.workspace;
    if (isWatchedByEditor) {
      // A folder that is moved or removed is reported by its own name alone, so the second pattern takes any.
      const watchers = [
        { globPattern: "**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs,vue,svelte,json,yaml,lock}" },
        { globPattern: "**/*", kind: 5 },
      ];
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => {
        isWatchedByEditor = false;
        workspace.setFolders(session.folders);
        diagnostics.projectChanged();
      });
    }
    if (supported?.workspaceFolders) {
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        session.folders = [...session.folders.filter(({ uri }) => !removed.some((gone) => gone.uri === uri)), ...added];
      });
    }
    if (supported?.configuration) void readSettings();
  });

  async function readSettings(given?: EditorSettings): Promise<void> {
    const hadPlugin = session.settings.typescriptPlugin;
    const asks = !given && session.capabilities.workspace?.configuration;
    const latest = asks ? await connection.workspace.getConfiguration("linqua").catch(() => undefined) : given;
    if (latest) session.settings = settingsOver(initialSettings, latest);
    if (session.settings.typescriptPlugin !== hadPlugin) diagnostics.projectChanged();
    if (session.capabilities.workspace?.inlayHint?.refreshSupport)
      connection.languages.inlayHint.refresh().catch(() => undefined);
  }
  connection.onDidChangeConfiguration(({ settings }) => readSettings(settings?.linqua));

  connection.onNotification("linqua/withoutPlugin", ({ uris }: { uris: string[] }) => {
    if (uris.length === 0 && session.withoutPlugin?.size === 0) return;
    session.withoutPlugin = new Set(uris);
    diagnostics.projectChanged();
  });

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
    if (workspace.filesChanged(changes)) diagnostics.projectChanged();
  });

  connection.onShutdown(() => workspace.engine.stop());
  process.on("exit", () => workspace.engine.stop());
  process.on("unhandledRejection", (error) => connection.console.error(String(error)));
  connection.listen();
}
