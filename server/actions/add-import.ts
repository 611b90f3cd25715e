import type { CodeAction } from "vscode-languageserver/node";
import type { Action, Offer } from "./action.js";

const UNKNOWN_NAME = new Set(["TS2304", "TS2503", "TS2552", "TS18004"]);

/** TypeScript's own imports for a name that a query uses. */
export const addImport: Action = {
  kind: "quickfix",
  async offer({ view, template, problems }) {
    const offers: Offer[] = [];
    for (const problem of template ? await problems() : []) {
      const generated = UNKNOWN_NAME.has(problem.code) && view.checked.toGeneratedSpan(problem);
      if (!generated) continue;
      const { lines } = view.checked;
      const range = { start: lines.positionAt(generated.start), end: lines.positionAt(generated.end) };
      const diagnostics = [{ range, code: Number(problem.code.slice(2)), source: "ts", message: problem.message }];
      const actions = await view.request<CodeAction[] | null>("codeAction", {
        range,
        context: { diagnostics, only: ["quickfix"] },
      });
      for (const { title, edit, diagnostics: fixed } of actions ?? []) {
        const [changes, ...inOtherFiles] = Object.values(edit?.changes ?? {});
        const edits = changes && inOtherFiles.length === 0 && view.toEdits(changes);
        if (edits && fixed && !/\/dist\/types\/|"linqua\/compiled"/.test(title))
          offers.push({ title, edits, fixes: problem });
      }
    }
    return offers;
  },
};
