import {
  InlayHintKind,
  type InlayHint,
  type InlayHintParams,
  type ServerCapabilities,
} from "vscode-languageserver/node";
import { shifted, touches } from "../../compiler/source/spans.js";
import { spanIn } from "../document-view.js";
import type { Session } from "../session.js";

const LONGEST_TYPE = 60;

export function inlayHints(session: Session): ServerCapabilities {
  session.connection.languages.inlayHint.on(
    session.serving(async (view, { range }: InlayHintParams): Promise<InlayHint[] | null> => {
      if (!session.settings.inlayHints?.rangeVariableTypes) return null;
      const visible = spanIn(view.source, range);
      const names = view.checked.templates
        .flatMap(({ query, body }) => query.scopes.variables.map(({ declaration }) => shifted(declaration, body.start)))
        .filter(({ end }) => touches(visible, end));
      if (names.length === 0) return [];
      const texts = await view.withTypes(async (typed) => {
        const types = await typed.typesOfNames(names.map(({ start }) => start));
        return Promise.all(types.map(async (type) => (type && !type.isErrorType() ? typed.describe(type) : undefined)));
      });
      return names.flatMap((name, index) => {
        const type = texts[index];
        if (type === undefined) return [];
        const label = `: ${type.length > LONGEST_TYPE ? `${Array.from(type).slice(0, LONGEST_TYPE).join("")}…` : type}`;
        return { position: view.rangeOf(name).end, label, kind: InlayHintKind.Type };
      });
    }),
  );
  return { inlayHintProvider: true };
}
