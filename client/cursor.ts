// Follows whether the cursor is in a query, for the key bindings and the status item.
import { commands, Disposable, EventEmitter, type TextDocument, window } from "vscode";
import { isServed } from "./documents.js";
import type { LanguageServer } from "./language-server.js";

export interface CursorState {
  readonly document?: TextDocument;
  /** How many the document has. */
  readonly queries: number;
  readonly isInQuery: boolean;
}

const NOWHERE: CursorState = { queries: 0, isInQuery: false };

export class Cursor implements Disposable {
  private readonly changed = new EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  state = NOWHERE;
  private asking: "no" | "once" | "again" = "no";
  private readonly listeners: Disposable;

  constructor(private readonly server: LanguageServer) {
    const refresh = (): void => void this.refresh();
    this.listeners = Disposable.from(
      window.onDidChangeTextEditorSelection(refresh),
      window.onDidChangeActiveTextEditor(refresh),
      server.onDidChangeState(refresh),
    );
  }

  dispose(): void {
    this.listeners.dispose();
  }

  /** One question is open at a time, however fast the user types. */
  private async refresh(): Promise<void> {
    if (this.asking !== "no") return void (this.asking = "again");
    do {
      this.asking = "once";
      const state = await this.ask().catch(() => this.state);
      if (state.isInQuery !== this.state.isInQuery)
        void commands.executeCommand("setContext", "linqua.inQuery", state.isInQuery);
      this.state = state;
      this.changed.fire();
    } while ((this.asking as string) === "again");
    this.asking = "no";
  }

  private async ask(): Promise<CursorState> {
    const [editor, client] = [window.activeTextEditor, this.server.running];
    if (!editor || !client || !isServed(editor.document)) return NOWHERE;
    const { document, selection } = editor;
    const params = client.code2ProtocolConverter.asTextDocumentPositionParams(document, selection.active);
    return { ...NOWHERE, ...(await client.sendRequest<CursorState | null>("linqua/cursor", params)), document };
  }
}
