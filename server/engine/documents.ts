// The texts that one run of the engine has been sent.
import type { FileEvent } from "vscode-languageserver/node";
import { readText } from "../../compiler/modules/encoding.js";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";
import { uriOfPath } from "../workspace/uris.js";

export class EngineDocuments {
  private readonly sent = new Map<string, string>();
  private version = 0;

  constructor(private readonly notify: (method: string, params: object) => void) {}

  /** A file without a text is read from disk again. */
  update(texts: readonly (readonly [path: string, text: string | undefined])[]): void {
    // Opening a file with new imports rebuilds the program there and then, while changes are gathered up. So scripts
    // are opened as they are on disk and changed afterwards. Configs go first, since an opened script loads them.
    for (const [path, text] of texts) if (text === undefined) this.close(path);
    for (const [path, text] of texts) if (text !== undefined && isConfig(path)) this.send(path, text);
    const scripts = texts.filter((entry): entry is [string, string] => entry[1] !== undefined && !isConfig(entry[0]));
    for (const [path, text] of scripts) if (!this.sent.has(path)) this.send(path, readText(path) ?? text);
    for (const [path, text] of scripts) this.send(path, text);
  }

  changedOnDisk(changes: readonly FileEvent[]): void {
    this.notify("workspace/didChangeWatchedFiles", { changes });
  }

  private send(path: string, text: string): void {
    const before = this.sent.get(path);
    if (before === text) return;
    this.sent.set(path, text);
    const textDocument = { uri: uriOfPath(path), version: ++this.version };
    if (before !== undefined) this.notify("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
    else this.notify("textDocument/didOpen", { textDocument: { ...textDocument, languageId: languageOf(path), text } });
  }

  private close(path: string): void {
    if (this.sent.delete(path)) this.notify("textDocument/didClose", { textDocument: { uri: uriOfPath(path) } });
  }
}

const isConfig = (path: string): boolean => !SCRIPT_EXTENSION.test(path);

function languageOf(path: string): string {
  if (isConfig(path)) return "json";
  return (/\.[cm]?tsx?$/i.test(path) ? "typescript" : "javascript") + (/x$/i.test(path) ? "react" : "");
}
