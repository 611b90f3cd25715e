import { applyEdits } from "../../compiler/code.js";
import type { Edit } from "../../grammar/index.js";
import { errorsOf } from "../checks/type-problems.js";
import type { DocumentView } from "../document-view.js";
import { Refusal } from "../session.js";

/** Gives back a refactoring's edits, unless they lose a narrowing or a contextual type that the code relies on. */
export async function unlessTypesBreak(edits: readonly Edit[], view: DocumentView): Promise<readonly Edit[]> {
  const { source, files, checked } = view;
  if (!source.dialect.types) return edits;
  // The engine is not shown a document that has nothing to do with queries. The workspace takes it back in time.
  if (!view.isServed) view.workspace.engine.show(source.path, source.text);
  const edited = files.translate(source.withText(applyEdits(source.text, edits)), { earlier: checked.templates });
  const [before, after] = await view.withTypes((typed) =>
    Promise.all([errorsOf(typed), typed.supposing(edited, errorsOf)]),
  );
  const added =
    after.length > before.length && after.find((error) => !before.some(({ message }) => message === error.message));
  if (added) throw new Refusal(`The result would not type-check: ${added.message.split("\n")[0]}`);
  return edits;
}
