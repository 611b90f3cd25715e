// TypeScript's own edits. Each is made on the chains, and is then either carried over whole or refused.
import { toRenameLocation, toSourceEdits } from "../edits.js";
import type { Feature } from "../shown-project.js";
import type { ts } from "../typescript.js";

const REACHES_QUERY = "This would have to change the text of a query.";
/** It is listed whenever the cursor is on a constant, and is cheap to try. Others are refused when they are picked. */
const INLINE = "Inline variable";

type Selection = number | ts.TextRange;

export const rewrites: Feature = (project) => {
  const { service, typescript } = project;

  function toGenerated(fileName: string, selection: Selection): Selection | undefined {
    const file = project.file(fileName);
    if (!file) return selection;
    return typeof selection === "number" ? file.toGenerated(selection) : file.toGeneratedRange(selection);
  }

  /** While a query is half typed, nobody can tell which names it uses. */
  const hasBrokenQuery = (fileName: string): boolean => (project.file(fileName)?.brokenQueries.length ?? 0) > 0;

  const getEditsForRefactor: typeof service.getEditsForRefactor = (fileName, format, selection, ...rest) => {
    const generated = toGenerated(fileName, selection);
    if (generated === undefined) return { edits: [], notApplicableReason: REACHES_QUERY };
    const made = service.getEditsForRefactor(fileName, format, generated, ...rest);
    if (!made) return undefined;
    if (hasBrokenQuery(fileName)) return { edits: [], notApplicableReason: "A query in this file has a syntax error." };
    const edits = toSourceEdits(project, made.edits, "refuse");
    if (!edits) return { edits: [], notApplicableReason: REACHES_QUERY };
    const renameLocation = toRenameLocation(project, made, edits);
    return {
      ...made,
      edits,
      renameLocation,
      renameFilename: renameLocation === undefined ? undefined : made.renameFilename,
    };
  };

  return {
    getEditsForRefactor,
    getApplicableRefactors(fileName, selection, preferences, ...rest) {
      const generated = toGenerated(fileName, selection);
      if (generated === undefined) return [];
      return service.getApplicableRefactors(fileName, generated, preferences, ...rest).flatMap((refactor) => {
        const [action] = refactor.actions;
        if (refactor.name !== INLINE || !action || action.notApplicableReason || !project.file(fileName))
          return refactor;
        const format = typescript.getDefaultFormatCodeSettings();
        const { notApplicableReason } =
          getEditsForRefactor(fileName, format, selection, INLINE, action.name, preferences) ?? {};
        return notApplicableReason ? [] : refactor;
      });
    },
    getMoveToRefactoringFileSuggestions: (fileName, selection, ...rest) =>
      service.getMoveToRefactoringFileSuggestions(fileName, toGenerated(fileName, selection) ?? 0, ...rest),
    getCodeFixesAtPosition(fileName, start, end, ...rest) {
      const range = toGenerated(fileName, { pos: start, end }) as ts.TextRange | undefined;
      if (!range) return [];
      return service.getCodeFixesAtPosition(fileName, range.pos, range.end, ...rest).flatMap((fix) => {
        const changes = toSourceEdits(project, fix.changes, "refuse");
        return changes && !project.isInternal(fix.description) ? { ...fix, changes } : [];
      });
    },
    getCombinedCodeFix(scope, fixId, ...rest) {
      if (String(fixId).startsWith("unused") && hasBrokenQuery(scope.fileName)) return { changes: [] };
      // Each problem is fixed by itself, so those of the chains can be left out.
      const made = service.getCombinedCodeFix(scope, fixId, ...rest);
      return { ...made, changes: toSourceEdits(project, made.changes, "skip") ?? [] };
    },
    organizeImports(args, ...rest) {
      const { RemoveUnused, SortAndCombine } = typescript.OrganizeImportsMode;
      const mayRemove = !hasBrokenQuery(args.fileName);
      if (!mayRemove && args.mode === RemoveUnused) return [];
      const made = service.organizeImports(mayRemove ? args : { ...args, mode: SortAndCombine }, ...rest);
      return toSourceEdits(project, made, "refuse") ?? [];
    },
    getEditsForFileRename: (...args) => toSourceEdits(project, service.getEditsForFileRename(...args), "carry") ?? [],
  };
};
