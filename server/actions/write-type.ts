import type { Template } from "../../compiler/templates.js";
import { TypeCode } from "../checks/problem.js";
import type { DocumentView } from "../document-view.js";
import { Refusal } from "../session.js";
import { canWriteType, writeTypes } from "../typed/written-type.js";
import type { Action, Offer } from "./action.js";

/** What TypeScript says of a property of the selected row that the written type lacks or has otherwise. */
const MISMATCHES = new Set([TypeCode.WrittenType, "TS2322", "TS2353", "TS2561", "TS2739", "TS2740", "TS2741"]);

function offerFor(template: Template, view: DocumentView): Offer {
  return {
    title: template.tag.typeArgument ? "Update the query's type" : "Write the query's type",
    async edits() {
      const { edits, refused } = await view.withTypes((typed) => writeTypes([template], typed, view.files, false));
      if (refused[0]) throw new Refusal(`The query's type cannot be written: ${refused[0].reason}.`);
      return edits;
    },
  };
}

export const writeType: Action = {
  kind: "refactor.rewrite.linqua.writeType",
  offer: ({ template, view }) => (template && canWriteType(template, view.checked) ? [offerFor(template, view)] : []),
};

export const updateType: Action = {
  kind: "quickfix",
  async offer({ template, view, problems }) {
    if (!template?.tag.typeArgument || !canWriteType(template, view.checked)) return [];
    const fixes = (await problems()).find(({ code }) => MISMATCHES.has(code));
    return fixes ? [{ ...offerFor(template, view), fixes }] : [];
  },
};
