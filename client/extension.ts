import { commands, type ExtensionContext, window } from "vscode";
import { DesugaredViews } from "./desugared-views.js";
import { LanguageServer } from "./language-server.js";
import { whenLinquaIsUsed } from "./usage.js";

let running: LanguageServer | undefined;

export function activate(context: ExtensionContext): void {
  const output = window.createOutputChannel("Linqua", { log: true });
  const server = new LanguageServer(context.asAbsolutePath("dist/server.cjs"), output);
  const views = new DesugaredViews(server);
  running = server;

  context.subscriptions.push(
    output,
    views,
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
  );
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
