// Keeps VS Code's suggestions from changing what is typed in a query.
import { commands, CompletionItem, CompletionItemKind, type Disposable, window, workspace } from "vscode";
import type { Middleware } from "vscode-languageclient/node";

const NO_WORD = " ";

/**
 * Where no provider has anything, VS Code offers the file's words, and Enter would swap a new name for one of them. So
 * the server's empty list, which it gives only in a query, gets one item that matches no word and is never shown.
 * Snippets may still be listed, so there a key binding keeps Enter from taking one.
 */
export const provideCompletionItem: Middleware["provideCompletionItem"] = async (document, position, ...rest) => {
  const [context, token, next] = rest;
  const list = await next(document, position, context, token);
  const items = list && "items" in list ? list.items : list;
  void commands.executeCommand("setContext", "linqua.suggestsNothing", items?.length === 0);
  // Once the tag is imported, the list that the user was after can be shown.
  if (items?.[0]?.filterText === NO_WORD)
    items[0].command = { title: "Suggest", command: "editor.action.triggerSuggest" };
  if (!items || items.length > 0) return list;
  const range = document.getWordRangeAtPosition(position);
  if (!range) return list;
  const item = new CompletionItem(document.getText(range), CompletionItemKind.Variable);
  return [Object.assign(item, { filterText: NO_WORD, preselect: true })];
};

/**
 * Enter after a finished name starts a line only with `editor.acceptSuggestionOnEnter` at "smart", which cannot be set
 * for queries alone. So that is the default for the host languages, and key bindings give back, outside queries, what
 * the user had. They stand down for one who has chosen a value for the language.
 */
export function followEnterSetting(): Disposable[] {
  const update = (): void => {
    const document = window.activeTextEditor?.document;
    const set = workspace.getConfiguration("editor", document).inspect("acceptSuggestionOnEnter");
    const isChosen = set?.globalLanguageValue ?? set?.workspaceLanguageValue ?? set?.workspaceFolderLanguageValue;
    void commands.executeCommand("setContext", "linqua.enterIsChosen", isChosen !== undefined);
  };
  update();
  return [window.onDidChangeActiveTextEditor(update), workspace.onDidChangeConfiguration(update)];
}
