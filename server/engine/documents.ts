// The texts that one run of the engine has been sent.
import type { FileEvent, TextDocumentContentChangeEvent } from "vscode-languageserver/node";
import { readText } from "../../compiler/modules/encoding.js";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";
import { LineIndex } from "../../compiler/source/lines.js";
import { differenceOf } from "../../compiler/source/text-difference.js";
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
    if (before !== undefined)
      this.notify("textDocument/didChange", { textDocument, contentChanges: [changeBetween(before, text)] });
    else this.notify("textDocument/didOpen", { textDocument: { ...textDocument, languageId: languageOf(path), text } });
  }

  private close(path: string): void {
    if (this.sent.delete(path)) this.notify("textDocument/didClose", { textDocument: { uri: uriOfPath(path) } });
  }
}

/** For a shorter text, working out the difference costs more than sending it all. */
const LONG_TEXT = 20_000;

/** Whole lines, so that no pair of surrogates, and no CRLF, is cut in two. */
function changeBetween(before: string, text: string): TextDocumentContentChangeEvent {
  if (text.length < LONG_TEXT) return { text };
  const difference = differenceOf(before, text);
  const start = difference.start === 0 ? 0 : before.lastIndexOf("\n", difference.start - 1) + 1;
  const end = before.indexOf("\n", difference.end) + 1;
  if (end === 0) return { text };
  const lines = new LineIndex(before.slice(0, end));
  const range = { start: lines.positionAt(start), end: lines.positionAt(end) };
  return { range, text: text.slice(start, end + text.length - before.length) };
}

const isConfig = (path: string): boolean => !SCRIPT_EXTENSION.test(path);

function languageOf(path: string): string {
  if (isConfig(path)) return "json";
  return (/\.[cm]?tsx?$/i.test(path) ? "typescript" : "javascript") + (/x$/i.test(path) ? "react" : "");
}
