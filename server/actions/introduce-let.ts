import { introduceLet as introductionsAt } from "../../compiler/refactor/introduce-let.js";
import { withEffects } from "../typed/effects/index.js";
import type { Action } from "./action.js";
import { unlessTypesBreak } from "./type-safety.js";

export const introduceLet: Action = {
  kind: "refactor.extract.linqua.let",
  async offer({ template, selection, view }) {
    if (!template || view.queryAt(selection.start) !== template) return [];
    const around = { file: view.source, host: view.files, templates: view.checked.templates };
    const introductions = await withEffects(view.withTypes, (effects) =>
      introductionsAt(selection, template, around, effects),
    );
    return introductions.map(({ places, edits }) => ({
      title: places > 1 ? `Introduce 'let' for all ${places} occurrences` : "Introduce 'let'",
      edits: () => unlessTypesBreak(edits, view),
    }));
  },
};
