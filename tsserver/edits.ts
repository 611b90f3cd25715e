// Carries TypeScript's edits from the generated texts over to the written ones.
import { HELPER } from "../compiler/chain/checked.js";
import { covers } from "../compiler/source/spans.js";
import { outermostIn } from "../compiler/templates.js";
import { QueryRestorer } from "./restore-queries.js";
import { spanOf, type ShownFile } from "./shown-file.js";
import type { ShownProject } from "./shown-project.js";
import type { ts } from "./typescript.js";

/**
 * What becomes of an edit inside a chain. With "refuse" nothing at all is changed, and with "skip" the rest is. With
 * "carry" it is made where it is to the user's own text, which suits only edits that are as right in a query as outside.
 */
export type InChains = "refuse" | "skip" | "carry";

/** Undefined if the edits are refused. */
export function toSourceEdits(
  project: ShownProject,
  edits: readonly ts.FileTextChanges[],
  inChains: InChains,
): ts.FileTextChanges[] | undefined {
  const restorer = restorerFor(project, edits);
  const carried: ts.FileTextChanges[] = [];
  for (const edit of edits) {
    const file = edit.isNewFile ? undefined : project.file(edit.fileName);
    const textChanges: ts.TextChange[] = [];
    for (const change of edit.textChanges) {
      if (file && isAboutHelper(change, file)) continue;
      const span = file ? placeOf(change, file, inChains) : change.span;
      const newText = span && restorer.restore(change.newText);
      const isWhole = span && newText !== undefined && !project.isInternal(newText);
      if (isWhole) textChanges.push({ span, newText });
      // Code that is printed anew may be deleted by another of the edits, so it cannot be left out alone.
      else if (inChains === "refuse" || (span && newText === undefined)) return undefined;
    }
    if (textChanges.length > 0) carried.push({ ...edit, textChanges });
  }
  return carried;
}

/** A refactoring names the place, in the edited text, where the editor is to start a rename. */
export function toRenameLocation(
  project: ShownProject,
  { edits, renameFilename, renameLocation }: ts.RefactorEditInfo,
  carried: readonly ts.FileTextChanges[],
): number | undefined {
  const file = renameFilename === undefined ? undefined : project.file(renameFilename);
  if (!file || renameLocation === undefined) return renameLocation;
  const changesIn = (list: readonly ts.FileTextChanges[]): ts.TextChange[] =>
    list.flatMap(({ fileName, textChanges }) => (fileName === renameFilename ? textChanges : []));
  const [before, after] = [changesIn(edits).filter((it) => !isAboutHelper(it, file)), changesIn(carried)];
  let [generatedShift, sourceShift] = [0, 0];
  for (const [index, { span, newText }] of before.entries()) {
    const within = renameLocation - span.start - generatedShift;
    const made = after[index]!;
    if (0 <= within && within < newText.length) {
      const head = restorerFor(project, edits).restore(newText.slice(0, within));
      return head === undefined ? undefined : made.span.start + sourceShift + head.length;
    }
    generatedShift += newText.length - span.length;
    sourceShift += made.newText.length - made.span.length;
  }
  return undefined;
}

/** The variable that chains are made from is declared after the file's end, and moving one would export it. */
function isAboutHelper({ span, newText }: ts.TextChange, file: ShownFile): boolean {
  const isAddition = span.length === 0 && span.start === file.checked.text.length;
  return (
    span.start > file.end &&
    !isAddition &&
    (newText.trim() === "" || /^export\b/.test(newText) || newText.includes(HELPER))
  );
}

function placeOf({ span: generated }: ts.TextChange, file: ShownFile, inChains: InChains): ts.TextSpan | undefined {
  const { checked } = file;
  const { start, end } = spanOf(generated);
  if (start > file.end) return { start: checked.source.text.length, length: 0 };
  const isCopied = checked.toCopiedSource({ start, end }) !== undefined;
  const [startsInChain, endsInChain] = [file.isInChain(start), file.isInChain(end)];
  if ((startsInChain || endsInChain) && !(inChains === "carry" && isCopied)) return undefined;
  const span = file.toSource(generated);
  if (!span || isCopied) return span;
  // It would run from one hole to another, or lose a `@ts-ignore`, which TypeScript is not shown.
  const source = spanOf(span);
  const cutsTemplate = checked.templates.some(
    (it) =>
      (it.start < source.start && source.start < it.end) !== (it.start < source.end && source.end < it.end) ||
      (covers(it.body, source) && !it.holes.some((hole) => covers(hole, source))),
  );
  const losesDirective = checked.directives.some((it) => covers(source, it) && !file.isInQuery(it.start));
  return cutsTemplate || losesDirective ? undefined : span;
}

/** The chains that the edits take out are the ones that their new texts may hold. */
function restorerFor(project: ShownProject, edits: readonly ts.FileTextChanges[]): QueryRestorer {
  const removed = edits.flatMap(({ fileName, textChanges, isNewFile }) => {
    const file = isNewFile ? undefined : project.file(fileName);
    if (!file) return [];
    const { checked } = file;
    return textChanges.flatMap((change) => {
      const span = change.span.length > 0 && file.toSource(change.span);
      return (span ? outermostIn(spanOf(span), checked.templates) : []).map((template) => {
        const { start, end } = checked.generatedSpanOf(template)!;
        return { chain: checked.text.slice(start, end), query: checked.source.slice(template) };
      });
    });
  });
  return new QueryRestorer(removed);
}
