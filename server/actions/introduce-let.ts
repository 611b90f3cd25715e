import { introduceLet as introductionsAt } from "../../compiler/refactor/introduce-let.js";
import type { Action } from "./action.js";
import { unlessTypesBreak } from "./type-safety.js";

export const introduceLet: Action = {
  kind: "refactor.extract.linqua.let",
  offer({ template, selection, view }) {
    if (!template || view.queryAt(selection.start) !== template) return [];
    const around = { file: view.source, host: view.files, templates: view.checked.templates };
    return introductionsAt(selection, template, around).map(({ places, edits }) => ({
      title: places > 1 ? `Introduce 'let' for all ${places} occurrences` : "Introduce 'let'",
      edits: () => unlessTypesBreak(edits, view),
    }));
  },
};
