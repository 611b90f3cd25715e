import { hasDatabaseChain, hasMethodChain, isWellFormed } from "../../compiler/desugar/rewrite.js";
import { Refusal } from "../session.js";
import { NoChain } from "../typed/database-chains.js";
import { desugarWithTypes } from "../typed/desugar.js";
import type { Action } from "./action.js";

export const desugar: Action = {
  kind: "refactor.rewrite.linqua.desugar",
  offer({ template, view: { source: file, checked, files, withTypes } }) {
    if (!template || !(hasMethodChain(template) || hasDatabaseChain(template))) return [];
    return [
      {
        title: "Desugar to method syntax",
        disabled: isWellFormed(template) ? undefined : "The query has a syntax error.",
        async edits() {
          const { program, fault } = file.parsed;
          if (fault) throw new Refusal(`The file has a syntax error on line ${file.lines.lineAt(fault.at) + 1}.`);
          const job = {
            file,
            program,
            host: files,
            templates: checked.templates,
            targets: [template],
            notesBuildStep: true,
          };
          return desugarWithTypes(job, files, withTypes).catch((error: unknown) => {
            throw error instanceof NoChain ? new Refusal(error.message) : error;
          });
        },
      },
    ];
  },
};
