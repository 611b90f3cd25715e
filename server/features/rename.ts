// The editor asks only one provider to rename. So where a query is touched all the edits are made here, and
// otherwise `null` hands the request on to the editor's own TypeScript.
import { basename } from "node:path";
import {
  ResponseError,
  type Location,
  type Range,
  type RenameParams,
  type ServerCapabilities,
  type TextDocumentPositionParams,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import { applyEdits } from "../../compiler/code.js";
import { renameKey } from "../../compiler/rename-key.js";
import { declarationsOfBareNames, meaningOf, renameVariable } from "../../compiler/rename-variable.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { findTemplates } from "../../compiler/templates.js";
import type { Edit } from "../../grammar/index.js";
import { isCancellation } from "../checks/check-file.js";
import { usesInMarkup } from "../components.js";
import { isInQuery, type DocumentView } from "../document-view.js";
import { Refusal, type Session } from "../session.js";
import { rangeVariableAt, wordAt } from "./cursor.js";
import { locationKey } from "./references.js";
import { workspaceEdit } from "./workspace-edit.js";

type FileEdits = Map<SourceFile, Edit[]>;

export function rename(session: Session): ServerCapabilities {
  const searching = <Result>(work: Promise<Result>): Promise<Result> =>
    session.showingProgress("Searching queries", work);
  const prepare = async (
    view: DocumentView,
    { position }: TextDocumentPositionParams,
  ): Promise<{ range: Range; placeholder: string } | null> => {
    const offset = view.offsetAt(position);
    const variable = rangeVariableAt(view.queryAt(offset), offset);
    const word = variable?.name ?? wordAt(view.source, offset);
    const placeholder = view.source.slice(word);
    if (!variable && !(await searching(editsThroughEngine(view, offset, `${placeholder}_`)))) return null;
    return { range: view.rangeOf(word), placeholder };
  };
  const perform = async (view: DocumentView, { position, newName }: RenameParams): Promise<WorkspaceEdit | null> => {
    const offset = view.offsetAt(position);
    const edits =
      editsWithinQuery(view, offset, newName) ?? (await searching(editsThroughEngine(view, offset, newName)));
    if (edits) refuseCapture(edits, newName, view);
    return edits ? workspaceEdit(session, edits) : null;
  };
  session.connection.onPrepareRename(session.serving(prepare, { anyDocument: true }));
  session.connection.onRenameRequest(session.serving(perform, { anyDocument: true }));
  return {
    renameProvider: session.capabilities.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
  };
}

/** The renames that take no types. */
function editsWithinQuery(view: DocumentView, offset: number, name: string): FileEdits | undefined {
  const template = view.queryAt(offset);
  const found = rangeVariableAt(template, offset);
  if (!template) return undefined;
  const renaming = found ? renameVariable(found.variable, name, template) : renameKey(template, offset, name);
  if (!renaming) return undefined;
  if ("refusal" in renaming) throw new Refusal(renaming.refusal);
  return new Map([[view.source, [...renaming.edits]]]);
}

function refuseCapture(edits: FileEdits, name: string, { files }: DocumentView): void {
  const meaningsIn = (file: SourceFile): string[] =>
    findTemplates(file, files).map((template) => meaningOf(template.query) + declarationsOfBareNames(file, [template]));
  for (const [source, list] of edits) {
    const before = meaningsIn(source);
    const after = meaningsIn(source.withText(applyEdits(source.text, list)));
    // Renaming a re-exported tag hides its queries until all the edits are made.
    if (before.length === after.length && before.some((meaning, index) => meaning !== after[index])) {
      throw new Refusal(`'${name}' already means something else in a query of ${basename(source.path)}.`);
    }
  }
}

/** Undefined if plain TypeScript would make the same edits. */
async function editsThroughEngine(view: DocumentView, offset: number, newName: string): Promise<FileEdits | undefined> {
  const word = view.source.slice(wordAt(view.source, offset));
  if (word === "") return undefined;
  const isFromQuery = view.queryAt(offset) !== undefined;
  return view.workspace.searching(word, view.document, async () => {
    try {
      if (!(await view.requestAt("prepareRename", offset))) return undefined;
    } catch (error) {
      if (!(error instanceof ResponseError) || isCancellation(error)) throw error;
      if (isFromQuery) throw new Refusal(error.message);
      return undefined;
    }
    const edits = editsOf(await view.requestAt<WorkspaceEdit>("rename", offset, { newName })).flatMap((edit) => {
      // What has no place in a source is a repetition of something that has.
      const place = view.toPlace(edit);
      return place ? { ...place, text: edit.newText } : [];
    });
    if (!isFromQuery && !edits.some(isInQuery)) {
      const plain = new Set(
        editsOf(await view.requestPlainAt<WorkspaceEdit>("rename", offset, { newName })).map(locationKey),
      );
      if (edits.every((edit) => plain.has(locationKey(view.toEngineLocation(edit))))) return undefined;
    }
    const byFile: FileEdits = new Map();
    for (const { file, ...edit } of edits) byFile.set(file.source, [...(byFile.get(file.source) ?? []), edit]);
    const refusal = usesInMarkup(word, byFile.keys());
    if (refusal) throw new Refusal(refusal);
    return byFile.size > 0 ? byFile : undefined;
  });
}

function editsOf(edit: WorkspaceEdit | null): (Location & { readonly newText: string })[] {
  return Object.entries(edit?.changes ?? {}).flatMap(([uri, edits]) => edits.map((it) => ({ uri, ...it })));
}
