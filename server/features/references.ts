import {
  DocumentHighlightKind,
  type DocumentHighlight,
  type Location,
  type ReferenceParams,
  type ServerCapabilities,
  type TextDocumentPositionParams,
} from "vscode-languageserver/node";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";
import { isInQuery, type DocumentView } from "../document-view.js";
import type { Session } from "../session.js";
import { pathOfUri } from "../workspace/uris.js";
import { rangeVariableAt, wordAt } from "./cursor.js";

export function references(session: Session): ServerCapabilities {
  const find = (view: DocumentView, params: ReferenceParams): Promise<Location[] | null> =>
    session.showingProgress("Searching queries", findReferences(view, params));
  session.connection.onReferences(session.serving(find, { anyDocument: true }));
  session.connection.onDocumentHighlight(session.serving(highlight));
  return { referencesProvider: true, documentHighlightProvider: true };
}

/** Tells locations apart, however their URIs are spelt. */
export function locationKey({ uri, range: { start } }: Location): string {
  return `${pathOfUri(uri) ?? uri}:${start.line}:${start.character}`;
}

async function findReferences(view: DocumentView, { position, context }: ReferenceParams): Promise<Location[] | null> {
  const offset = view.offsetAt(position);
  const template = view.queryAt(offset);
  const variable = rangeVariableAt(template, offset);
  if (variable) {
    const spans = context.includeDeclaration ? [variable.declaration, ...variable.references] : variable.references;
    return spans.map((span) => view.toLocation({ file: view.checked, ...span }));
  }
  const word = view.source.slice(wordAt(view.source, offset));
  if (word === "") return null;
  const found = await view.workspace.searching(word, view.document, async () => {
    const all = (await view.requestAt<Location[]>("references", offset, { context })) ?? [];
    const places = all.flatMap((location) => view.toPlace(location) ?? []);
    if (template) return places;
    // The plugin sees into the queries of scripts, but not into those of components.
    if (view.hasPlugin)
      return places.filter((place) => isInQuery(place) && !SCRIPT_EXTENSION.test(view.toLocation(place).uri));
    // The editor merges these with those of its own TypeScript.
    const known = new Set((await view.requestPlainAt<Location[]>("references", offset, { context }))?.map(locationKey));
    return places.filter((place) => !known.has(locationKey(view.toEngineLocation(place))));
  });
  return found?.length ? found.map((place) => view.toLocation(place)) : null;
}

/** The editor takes one provider's highlights alone, so all are given if any is in a query, and otherwise none. */
async function highlight(
  view: DocumentView,
  { position }: TextDocumentPositionParams,
): Promise<DocumentHighlight[] | null> {
  const offset = view.offsetAt(position);
  const variable = rangeVariableAt(view.queryAt(offset), offset);
  if (variable) {
    return [
      { range: view.rangeOf(variable.declaration), kind: DocumentHighlightKind.Write },
      ...variable.references.map((span) => ({ range: view.rangeOf(span), kind: DocumentHighlightKind.Read })),
    ];
  }
  const word = view.source.slice(wordAt(view.source, offset));
  if (word === "" || !view.checked.templates.some(({ query }) => query.source.text.includes(word))) return null;
  const found = ((await view.requestAt<DocumentHighlight[]>("documentHighlight", offset)) ?? []).flatMap(
    ({ range, kind }) => {
      const span = view.toSource(range);
      return span && view.source.slice(span).includes(word) ? { span, kind } : [];
    },
  );
  if (!found.some(({ span }) => isInQuery({ file: view.checked, ...span }))) return null;
  return found.map(({ span, kind }) => ({ range: view.rangeOf(span), kind }));
}
