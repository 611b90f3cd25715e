// One client's connection, and the rules that every feature's requests are served by.
import {
  LSPErrorCodes,
  ResponseError,
  type CancellationToken,
  type ClientCapabilities,
  type Connection,
  type TextDocumentIdentifier,
  type WorkspaceFolder,
} from "vscode-languageserver/node";
import { isCancellation } from "./checks/check-file.js";
import { isLeftToFramework } from "./components.js";
import { DocumentView } from "./document-view.js";
import { TypesUnavailable } from "./engine/installation.js";
import { Workspace, type WorkspaceHost } from "./workspace/workspace.js";

export interface EditorSettings {
  readonly inlayHints?: { readonly rangeVariableTypes?: boolean };
  /** Whether the editor's own TypeScript has the plugin loaded. VS Code's extension finds that out by itself. */
  readonly typescriptPlugin?: boolean;
}

export interface ServeOptions {
  /** Whether to serve a document that neither has nor imports a query. */
  readonly anyDocument?: boolean;
  /** Whether the answer is of use for the version that was asked about, even once the user has typed on. */
  readonly outlivesEdits?: boolean;
}

/** A request that the user can be told the reason for refusing. */
export class Refusal extends Error {}

const MOST_ATTEMPTS = 3;
const PROGRESS_DELAY_MS = 700;

export class Session {
  readonly workspace: Workspace;
  capabilities: ClientCapabilities = {};
  settings: EditorSettings = {};
  /** The documents that the plugin does not serve, if the client keeps track of that. */
  withoutPlugin: ReadonlySet<string> | undefined;
  #folders: readonly WorkspaceFolder[] = [];

  constructor(
    readonly connection: Connection,
    dependsOn: WorkspaceHost["dependsOn"],
  ) {
    this.workspace = new Workspace({
      dependsOn,
      log: (message) => connection.console.warn(message),
      gaveUp: (message) =>
        void connection.sendNotification("window/showMessage", { type: 1, message: `Linqua: ${message}` }),
    });
  }

  get folders(): readonly WorkspaceFolder[] {
    return this.#folders;
  }

  set folders(folders: readonly WorkspaceFolder[]) {
    this.#folders = folders;
    this.workspace.setFolders(folders);
  }

  /** Wraps a feature so that its failure is its own, and so that no answer is given for an older text. */
  serving<Params extends { textDocument: TextDocumentIdentifier }, Result>(
    feature: (view: DocumentView, params: Params) => Promise<Result | null>,
    options: ServeOptions = {},
  ): (params: Params, token: CancellationToken) => Promise<Result | null> {
    const { workspace } = this;
    return async (params, token) => {
      const document = workspace.document(params.textDocument.uri);
      if (!document) return null;
      for (let attempt = 1; ; attempt++) {
        await workspace.prepare(document);
        if (token.isCancellationRequested) throw new ResponseError(LSPErrorCodes.RequestCancelled, "Cancelled.");
        if (workspace.document(document.uri) !== document || attempt > MOST_ATTEMPTS)
          throw new ResponseError(LSPErrorCodes.ContentModified, "The document has changed.");
        const { revision } = workspace;
        const outcome = await this.attempt(async () => {
          const view = new DocumentView(workspace, document, token, this.hasPlugin(document.uri));
          if (isLeftToFramework(view, params)) return null;
          return view.isServed || options.anyDocument ? feature(view, params) : null;
        });
        if (workspace.revision === revision || options.outlivesEdits) return outcome();
      }
    };
  }

  private hasPlugin(uri: string): boolean {
    return this.withoutPlugin ? !this.withoutPlugin.has(uri) : this.settings.typescriptPlugin === true;
  }

  /** Shows `title` in the editor if `work` takes long. */
  async showingProgress<Result>(title: string, work: Promise<Result>): Promise<Result> {
    if (!this.capabilities.window?.workDoneProgress) return work;
    let shown: Promise<{ done(): void } | undefined> | undefined;
    const begin = async (): Promise<{ done(): void }> => {
      const progress = await this.connection.window.createWorkDoneProgress();
      progress.begin("Linqua", undefined, title);
      return progress;
    };
    const timer = setTimeout(() => (shown = begin().catch(() => undefined)), PROGRESS_DELAY_MS);
    try {
      return await work;
    } finally {
      clearTimeout(timer);
      void shown?.then((progress) => progress?.done());
    }
  }

  /** A failure is put off until the answer is known not to be stale, since a change under way can cause one. */
  private async attempt<Result>(work: () => Promise<Result | null>): Promise<() => Result | null> {
    try {
      const result = await work();
      return () => result;
    } catch (error) {
      return () => {
        if (error instanceof Refusal) throw new ResponseError(LSPErrorCodes.RequestFailed, error.message);
        if (isCancellation(error)) throw error;
        // The document's diagnostics say why there are no types.
        if (!(error instanceof TypesUnavailable))
          this.connection.console.error(error instanceof Error ? `${error.stack}` : String(error));
        return null;
      };
    }
  }
}
