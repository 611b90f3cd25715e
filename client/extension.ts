import { commands, type ExtensionContext, Uri, window } from "vscode";
import { Closers } from "./closers.js";
import { Cursor } from "./cursor.js";
import { DesugaredViews } from "./desugared-views.js";
import { LanguageServer } from "./language-server.js";
import { RowsPanel } from "./rows-panel.js";
import { registerRunQuery } from "./run-query.js";
import { openSample } from "./sample.js";
import { StatusItem, type Status } from "./status.js";
import { followEnterSetting } from "./suggestions.js";
import { TypeScriptPlugin } from "./typescript-plugin.js";
import { whenLinquaIsUsed } from "./usage.js";

let running: LanguageServer | undefined;

/** VS Code has no way to read a status item, so what it shows is given out for the tests. */
export function activate(context: ExtensionContext): { status(): Status } {
  const output = window.createOutputChannel("Linqua", { log: true });
  const plugin = new TypeScriptPlugin();
  const server = new LanguageServer(context.asAbsolutePath("dist/server.cjs"), output, plugin);
  const cursor = new Cursor(server);
  const item = new StatusItem(server, cursor, plugin);
  const views = new DesugaredViews(server);
  const rows = new RowsPanel(Uri.joinPath(context.extensionUri, "dist/preview"), output);
  running = server;

  context.subscriptions.push(
    output,
    plugin,
    cursor,
    item,
    views,
    rows,
    ...registerRunQuery(server, rows),
    new Closers(cursor),
    ...followEnterSetting(),
    whenLinquaIsUsed(() => void server.start()),
    commands.registerCommand("linqua.showDesugared", () => views.showActive()),
    commands.registerCommand("linqua.desugar", async () => {
      if (!(await server.start())) return;
      await commands.executeCommand("editor.action.codeAction", {
        kind: "refactor.rewrite.linqua.desugar",
        apply: "first",
      });
    }),
    commands.registerCommand("linqua.restartServer", async () => {
      await server.restart();
      views.refreshAll();
    }),
    commands.registerCommand("linqua.showOutput", () => output.show(true)),
    commands.registerCommand("linqua.openSample", async (view?: "desugared") => {
      await openSample(context);
      if (view) await views.showActive();
    }),
  );
  return { status: () => item.status };
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
