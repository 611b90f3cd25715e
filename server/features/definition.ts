import type { Location, ServerCapabilities, TextDocumentPositionParams } from "vscode-languageserver/node";
import type { DocumentView } from "../document-view.js";
import type { Session } from "../session.js";
import { rangeVariableAt, wordAt } from "./cursor.js";

export function definition(session: Session): ServerCapabilities {
  session.connection.onDefinition(
    session.serving(async (view, { position }: TextDocumentPositionParams) => {
      const offset = view.offsetAt(position);
      const template = view.queryAt(offset);
      const variable = rangeVariableAt(template, offset);
      if (variable) return [view.toLocation({ file: view.checked, ...variable.declaration })];
      const { start } = wordAt(view.source, offset);
      const isOurs = template ?? !(view.hasPlugin || (await view.withPlainTypes((plain) => plain.knowsName(start))));
      return isOurs ? locationsAt(view, "definition", offset) : null;
    }),
  );
  session.connection.onTypeDefinition(
    session.serving(async (view, { position }: TextDocumentPositionParams) => {
      const offset = view.offsetAt(position);
      const isOurs = view.queryAt(offset) ?? (await view.hasFlowedType(wordAt(view.source, offset).start));
      return isOurs ? locationsAt(view, "typeDefinition", offset) : null;
    }),
  );
  return { definitionProvider: true, typeDefinitionProvider: true };
}

async function locationsAt(view: DocumentView, method: string, offset: number): Promise<Location[] | null> {
  const answer = await view.requestAt<Location | Location[]>(method, offset);
  const places = [answer ?? []].flat().flatMap((location) => view.toPlace(location) ?? []);
  return places.length > 0 ? places.map((place) => view.toLocation(place)) : null;
}
