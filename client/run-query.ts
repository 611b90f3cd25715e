// "Run query", as a code lens and a command.
import {
  CodeLens,
  commands,
  type Disposable,
  EventEmitter,
  languages,
  type Position,
  type TextDocument,
  type Uri,
  window,
  workspace,
} from "vscode";
import type { Range, Runnable } from "../preview/messages.js";
import { documentSelector } from "./documents.js";
import type { LanguageServer } from "./language-server.js";
import { rangeOf, type RowsPanel } from "./rows-panel.js";

const COMMAND = "linqua.runQuery";

export function registerRunQuery(server: LanguageServer, panel: RowsPanel): Disposable[] {
  /** The last answer for each name of each file, to offer again. */
  const answers = new Map<string, string>();
  const changed = new EventEmitter<void>();

  async function provideCodeLenses({ uri }: TextDocument): Promise<CodeLens[]> {
    if (!workspace.isTrusted || !workspace.getConfiguration("linqua", uri).get("codeLens.runQuery")) return [];
    const textDocument = { uri: uri.toString() };
    const tags = await server.running
      ?.sendRequest<Range[] | null>("linqua/runnables", { textDocument })
      .catch(() => null);
    return (tags ?? [])
      .map(rangeOf)
      .map((tag) => new CodeLens(tag, { title: "Run query", command: COMMAND, arguments: [uri, tag.start] }));
  }

  /** Undefined if the user gives up. */
  async function prepare(document: TextDocument, { line, character }: Position): Promise<Runnable | undefined> {
    const { version } = document;
    const client = await server.start();
    const [uri, values] = [document.uri.toString(), new Map<string, string>()];
    while (client) {
      if (document.version !== version) throw new Error("The file changed before the query could run. Run it again.");
      const params = { textDocument: { uri }, position: { line, character }, values: Object.fromEntries(values) };
      const runnable = await client.sendRequest<Runnable | null>("linqua/runnable", params);
      if (!runnable) throw new Error("Put the cursor in a query of a saved TypeScript or JavaScript file.");
      const [unknown] = runnable.unknowns;
      if (!unknown) return runnable;
      const key = `${uri} ${unknown.name}`;
      const value = await window.showInputBox({
        title: `Run query: the value of '${unknown.name}'`,
        prompt: `An expression, such as 10, "London" or new Date(). It can use the file's top-level names.`,
        value: answers.get(key) ?? unknown.suggested,
        ignoreFocusOut: true,
        validateInput: (text) => (text.trim() === "" ? "Write a value, or undefined." : undefined),
      });
      if (value === undefined) break;
      answers.set(key, value);
      values.set(unknown.name, value);
    }
    return undefined;
  }

  async function runQuery(uri?: Uri, position = window.activeTextEditor?.selection.active): Promise<void> {
    try {
      if (!workspace.isTrusted) throw new Error("A query runs the project's code, so the workspace must be trusted.");
      const document = uri ? await workspace.openTextDocument(uri) : window.activeTextEditor?.document;
      if (!document || !position) throw new Error("Put the cursor in a query.");
      const runnable = await prepare(document, position);
      if (runnable) await panel.show(document, runnable);
    } catch (error) {
      void window.showErrorMessage(`Linqua: ${error instanceof Error ? error.message : String(error)}`);
    }
  }

  const events = [server.onDidChangeState, workspace.onDidGrantWorkspaceTrust, workspace.onDidChangeConfiguration];
  return [
    ...events.map((event) => event(() => changed.fire())),
    languages.registerCodeLensProvider(documentSelector, { provideCodeLenses, onDidChangeCodeLenses: changed.event }),
    commands.registerCommand(COMMAND, runQuery),
  ];
}
