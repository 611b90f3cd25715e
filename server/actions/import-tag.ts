import { missingTagImport } from "../../compiler/source/missing-import.js";
import type { Action } from "./action.js";

export const importTag: Action = {
  kind: "quickfix",
  anyDocument: true,
  offer({ view, selection }) {
    const fix = missingTagImport(view.source, selection.start);
    return fix ? [{ ...fix, isPreferred: true }] : [];
  },
};
