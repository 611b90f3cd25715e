// Tells the extension whether the cursor is in a query, and how a document's queries are doing.
import type { ServerCapabilities, TextDocumentPositionParams } from "vscode-languageserver/node";
import type { Session } from "../session.js";

export function queryAtCursor(session: Session): ServerCapabilities {
  const describe = session.serving(
    async (view, { position }: TextDocumentPositionParams) => {
      const offset = view.offsetAt(position);
      return { queries: view.checked.templates.length, isInQuery: view.queryAt(offset) !== undefined };
    },
    { outlivesEdits: true },
  );
  session.connection.onRequest("linqua/cursor", describe);
  return {};
}
