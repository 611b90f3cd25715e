import { bareNamesOf, namesToHoles as editsFor } from "../../compiler/refactor/names-to-holes.js";
import type { Action } from "./action.js";

export const namesToHoles: Action = {
  kind: "refactor.rewrite.linqua.holes",
  offer({ template, view }) {
    const around = { file: view.source, host: view.files, templates: view.checked.templates };
    const edits = template ? editsFor(bareNamesOf(template, around), template, around) : [];
    return edits.length > 0 ? [{ title: "Turn bare names into holes", edits }] : [];
  },
};
