// VS Code closes a backtick or a bracket for the user, and lets them type over it, but only on the same line. A query
// has many lines, so here a closer that is typed on a later one takes the place of the automatic one.
import { Disposable, Range, type TextDocument, type TextDocumentContentChangeEvent, window, workspace } from "vscode";
import type { Cursor } from "./cursor.js";
import { isServed } from "./documents.js";

/** A stretch of the document that moves with the edits around it. */
interface Mark {
  start: number;
  end: number;
}

interface Closer extends Mark {
  readonly character: string;
  readonly opener: Mark;
  /** False for a template whose tag has another name than `linq`, until the server says that it is a query. */
  readonly isSure: boolean;
  /** Of the line that it was opened on. */
  readonly indentation: string;
}

const PAIRS = ["``", "{}", "[]", "()"];
const ANY_TAG = /[\w$>]$/;
const ESCAPE = /(?<!\\)(?:\\\\)*\\$/;
const TAG = /\blinq(?:\.\w+)?(?:<.*>)?$|^\s*[}\]]*>$/;

export class Closers implements Disposable {
  private document: TextDocument | undefined;
  private closers: Closer[] = [];
  /** What is yet to be deleted. An edit is turned down if the user has typed on meanwhile. */
  private surplus: Mark[] = [];
  private isDeleting = false;
  private readonly listener: Disposable;

  constructor(private readonly cursor: Cursor) {
    this.listener = workspace.onDidChangeTextDocument(({ document, contentChanges, reason }) => {
      if (contentChanges.length === 0 || document !== window.activeTextEditor?.document || !isServed(document)) return;
      if (document !== this.document || reason !== undefined)
        [this.document, this.closers, this.surplus] = [document, [], []];
      for (const change of contentChanges) this.follow(change);
      const typed = contentChanges.filter(({ text }) => text !== "");
      if (typed.length === 1 && reason === undefined) this.noteTyped(document, typed[0]!, contentChanges);
    });
  }

  dispose(): void {
    this.listener.dispose();
  }

  private follow({ rangeOffset, rangeLength, text }: TextDocumentContentChangeEvent): void {
    const survives = (mark: Mark): boolean => {
      if (mark.end <= rangeOffset) return true;
      if (mark.start < rangeOffset + rangeLength) return false;
      mark.start += text.length - rangeLength;
      mark.end += text.length - rangeLength;
      return true;
    };
    this.closers = this.closers.filter((it) => survives(it) && survives(it.opener));
    this.surplus = this.surplus.filter(survives);
  }

  private noteTyped(
    document: TextDocument,
    { rangeOffset, rangeLength, text }: TextDocumentContentChangeEvent,
    all: readonly TextDocumentContentChangeEvent[],
  ): void {
    if (all.some((other) => other.rangeOffset < rangeOffset)) return;
    const end = rangeOffset + text.length;
    const position = document.positionAt(rangeOffset);
    const before = document.lineAt(position).text.slice(0, position.character);
    const isAround = (it: Closer): boolean => it.isSure && it.opener.end <= rangeOffset && it.start >= end;
    const isInQuery = this.cursor.state.isInQuery || this.closers.some((it) => it.character === "`" && isAround(it));
    const opensQuery = text === "``" && TAG.test(before);
    const isEscaped = ESCAPE.test(before);
    if (text === "``" && !opensQuery && isInQuery) {
      // A query is code to VS Code, which so takes the backtick that ends it for one that opens a template.
      if (endsInHole(before)) return;
      this.surplus.push({ start: end - 1, end });
      if (!isEscaped) this.dropCloser(document, "`", { start: rangeOffset, end }, before);
    } else if (PAIRS.includes(text)) {
      const isSure = opensQuery || isInQuery;
      if (!isSure && !(text === "``" && ANY_TAG.test(before))) return;
      const [opener, indentation] = [{ start: rangeOffset, end: end - 1 }, /^\s*/.exec(before)![0]];
      this.closers.push({ start: end - 1, end, character: text[1]!, opener, isSure, indentation });
    } else if (!isEscaped && (text !== text.trimStart() || rangeLength === 0)) {
      // A closing bracket may come with its line's new indentation. One that is typed over replaces itself.
      this.dropCloser(document, text.trimStart(), { start: rangeOffset, end }, before);
    }
    void this.deleteSurplus(document);
  }

  /** Gives up the automatic closer that `typed` has taken the place of, if there is one. */
  private dropCloser(document: TextDocument, character: string, typed: Mark, before: string): void {
    const [next] = this.closers.filter(({ start }) => start >= typed.end).sort((a, b) => a.start - b.start);
    if (next?.character !== character || !(next.isSure || this.cursor.state.isInQuery)) return;
    const gapStart = Math.max(typed.end, ...this.surplus.filter(({ start }) => start < next.start).map((it) => it.end));
    if (document.getText(rangeOf(document, { start: gapStart, end: next.start })).trim() !== "") return;
    this.closers = this.closers.filter((it) => it !== next);
    this.surplus.push({ start: gapStart, end: next.end });
    const excess = before.length - next.indentation.length;
    if (before.trim() === "" && excess > 0) this.surplus.push({ start: typed.start - excess, end: typed.start });
  }

  private async deleteSurplus(document: TextDocument): Promise<void> {
    if (this.isDeleting) return;
    this.isDeleting = true;
    try {
      for (let tried; this.surplus.length > 0 && document.version !== tried;) {
        const editor = window.activeTextEditor;
        if (editor?.document !== document) break;
        tried = document.version;
        const ranges = this.surplus.map((mark) => rangeOf(document, mark));
        const options = { undoStopBefore: false, undoStopAfter: false };
        await editor.edit((edit) => ranges.forEach((range) => edit.delete(range)), options);
      }
    } finally {
      this.isDeleting = false;
      this.surplus = [];
    }
  }
}

function rangeOf(document: TextDocument, { start, end }: Mark): Range {
  return new Range(document.positionAt(start), document.positionAt(end));
}

function endsInHole(line: string): boolean {
  let depth = 0;
  for (const [brace] of line.matchAll(/\$?\{|\}/g)) {
    if (brace === "${" || depth > 0) depth += brace === "}" ? -1 : 1;
  }
  return depth > 0;
}
