// Completion and signature help, outside queries.
import { HELPER } from "../../compiler/chain/checked.js";
import { toSourceEdits } from "../edits.js";
import type { Feature } from "../shown-project.js";
import type { ts } from "../typescript.js";

export const completions: Feature = (project) => {
  const { service } = project;
  const isUsers = ({ name, data, source }: ts.CompletionEntry): boolean =>
    !name.startsWith(HELPER) && !(source !== undefined && project.isInternal(data?.fileName ?? source));

  return {
    getCompletionsAtPosition(fileName, position, ...rest) {
      const list = project.at(fileName, position, (at) => service.getCompletionsAtPosition(fileName, at, ...rest));
      const file = project.file(fileName);
      if (!list) return undefined;
      const entries = list.entries.filter(isUsers);
      if (!file) return { ...list, entries };
      return {
        ...list,
        optionalReplacementSpan: list.optionalReplacementSpan && file.toSource(list.optionalReplacementSpan),
        entries: entries.flatMap((entry) => {
          if (!entry.replacementSpan) return entry;
          // After a query's backtick, an entry such as `["a b"]` may rewrite the whole expression.
          const replacementSpan = file.toSource(entry.replacementSpan);
          return replacementSpan && !entry.insertText?.includes(HELPER) ? { ...entry, replacementSpan } : [];
        }),
      };
    },
    getCompletionEntryDetails(fileName, position, ...rest) {
      const details = project.at(fileName, position, (at) => service.getCompletionEntryDetails(fileName, at, ...rest));
      const codeActions = details?.codeActions?.flatMap((action) => {
        const changes = toSourceEdits(project, action.changes, "refuse");
        return changes ? { ...action, changes } : [];
      });
      return details && { ...details, codeActions };
    },
    getCompletionEntrySymbol: (fileName, position, ...rest) =>
      project.at(fileName, position, (at) => service.getCompletionEntrySymbol(fileName, at, ...rest)),
    getSignatureHelpItems(fileName, position, options) {
      const help = project.at(fileName, position, (at) => service.getSignatureHelpItems(fileName, at, options));
      const file = project.file(fileName);
      if (!help || !file) return help;
      // In a hole, the nearest call may be one of the chain's.
      const applicableSpan = !file.isInChain(help.applicableSpan.start) && file.toSource(help.applicableSpan);
      return applicableSpan ? { ...help, applicableSpan } : undefined;
    },
  };
};
