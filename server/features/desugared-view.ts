import type { ServerCapabilities } from "vscode-languageserver/node";
import { canDesugar } from "../../compiler/desugar/rewrite.js";
import type { DocumentView } from "../document-view.js";
import type { Session } from "../session.js";
import { desugaredText } from "../typed/desugar.js";

/** `linqua/desugared` gives a document's text with its queries as chains, or null if it has none to show. */
export function desugaredView(session: Session): ServerCapabilities {
  // The view follows typing, so while the file does not parse it keeps what it showed last.
  let last: { readonly uri: string; readonly text: string } | undefined;

  async function desugared(view: DocumentView): Promise<{ text: string } | null> {
    const { source: file, files, document } = view;
    const { templates } = view.checked;
    const targets = templates.filter(canDesugar);
    if (targets.length === 0) return null;
    const { program, fault } = file.parsed;
    if (fault) {
      const note = `// Waiting for the syntax error on line ${file.lines.lineAt(fault.at) + 1} to be mended.\n\n`;
      return { text: note + (last?.uri === document.uri ? last.text : "") };
    }
    const text = await desugaredText({ file, program, host: files, templates, targets }, files, view.withTypes);
    last = { uri: document.uri, text };
    return { text };
  }
  session.connection.onRequest("linqua/desugared", session.serving(desugared, { outlivesEdits: true }));
  return {};
}
