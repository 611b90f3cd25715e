// Cheap signs that the server is worth starting. The server itself decides when TypeScript's engine is.
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { Disposable, Range, type TextDocument, type TextDocumentChangeEvent, workspace } from "vscode";
import { isServed } from "./documents.js";

const MENTION = /\blinq(ua)?\b/;

/** Calls back once, when an open script mentions linq or belongs to a project that uses Linqua. */
export function whenLinquaIsUsed(callback: () => void): Disposable {
  let done = false;
  const listeners = Disposable.from(
    workspace.onDidOpenTextDocument(inspect),
    workspace.onDidChangeTextDocument((event) => {
      if (isServed(event.document) && editMentionsLinq(event)) found();
    }),
  );
  for (const document of workspace.textDocuments) void inspect(document);
  return listeners;

  async function inspect(document: TextDocument): Promise<void> {
    if (!isServed(document)) return;
    if (MENTION.test(document.getText())) return found();
    // The tag may come under another name, or the file may only consume another file's query.
    if (document.uri.scheme === "file" && (await isInLinquaProject(dirname(document.uri.fsPath)))) found();
  }

  function found(): void {
    if (done) return;
    done = true;
    listeners.dispose();
    callback();
  }
}

/** Reads only the edited lines after a keystroke, since this runs in projects that never use Linqua. */
function editMentionsLinq({ document, contentChanges }: TextDocumentChangeEvent): boolean {
  const [change, ...others] = contentChanges;
  if (!change) return false;
  const { line } = change.range.start;
  const staysOnItsLine = others.length === 0 && !change.text.includes("\n");
  return MENTION.test(document.getText(staysOnItsLine ? new Range(line, 0, line + 1, 0) : undefined));
}

async function isInLinquaProject(folder: string): Promise<boolean> {
  if (existsSync(join(folder, "node_modules/linqua"))) return true;
  const manifest = await readFile(join(folder, "package.json"), "utf8").catch(() => "");
  if (manifest.includes('"linqua"')) return true;
  return dirname(folder) !== folder && isInLinquaProject(dirname(folder));
}
