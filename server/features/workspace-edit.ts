import type { WorkspaceEdit } from "vscode-languageserver/node";
import type { SourceFile } from "../../compiler/source/source-file.js";
import type { Edit } from "../../grammar/index.js";
import { textEditsIn } from "../document-view.js";
import type { Session } from "../session.js";

/** With versions where the client takes them, so that it applies nothing to a text that has changed since. */
export function workspaceEdit(
  { workspace, capabilities }: Session,
  files: Iterable<readonly [SourceFile, readonly Edit[]]>,
): WorkspaceEdit {
  const documentChanges = Array.from(files, ([source, edits]) => ({
    textDocument: { uri: workspace.uriOf(source.path), version: workspace.documentAt(source.path)?.version ?? null },
    edits: textEditsIn(source, edits),
  }));
  if (capabilities.workspace?.workspaceEdit?.documentChanges) return { documentChanges };
  return { changes: Object.fromEntries(documentChanges.map(({ textDocument, edits }) => [textDocument.uri, edits])) };
}
