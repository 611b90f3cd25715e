import {
  CompletionItemKind,
  CompletionItemTag,
  InsertTextFormat,
  type ClientCapabilities,
  type CompletionItem,
} from "vscode-languageserver/node";
import { documentationFor, snippetAsText } from "./plain-text.js";

/** The kinds that the protocol's first version lacks, and the nearest that it has. */
const OLDER_KINDS: Partial<Record<CompletionItemKind, CompletionItemKind>> = {
  [CompletionItemKind.Folder]: CompletionItemKind.File,
  [CompletionItemKind.EnumMember]: CompletionItemKind.Enum,
  [CompletionItemKind.Constant]: CompletionItemKind.Variable,
  [CompletionItemKind.Struct]: CompletionItemKind.Class,
  [CompletionItemKind.Event]: CompletionItemKind.Property,
  [CompletionItemKind.Operator]: CompletionItemKind.Keyword,
  [CompletionItemKind.TypeParameter]: CompletionItemKind.Class,
};

/** A list can have thousands of items, so one that the client can take as it is is not copied. */
export function adaptedItem(original: CompletionItem, { textDocument }: ClientCapabilities): CompletionItem {
  const supported = textDocument?.completion?.completionItem ?? {};
  const { kind, documentation, labelDetails, tags, textEdit, insertText } = original;
  let item = original;
  const change = (members: Partial<CompletionItem>): void => void (item = { ...item, ...members });

  if (kind && OLDER_KINDS[kind] && !textDocument?.completion?.completionItemKind?.valueSet)
    change({ kind: OLDER_KINDS[kind] });
  if (documentation) change({ documentation: documentationFor(documentation, supported.documentationFormat) });
  if (labelDetails && !supported.labelDetailsSupport)
    change({ labelDetails: undefined, detail: item.detail ?? labelDetails.description ?? labelDetails.detail });
  if (tags && !supported.tagSupport) {
    const deprecated = supported.deprecatedSupport && tags.includes(CompletionItemTag.Deprecated);
    change({ tags: undefined, deprecated: deprecated || undefined });
  }
  if (item.preselect && !supported.preselectSupport) change({ preselect: undefined });
  if (item.commitCharacters && !supported.commitCharactersSupport) change({ commitCharacters: undefined });
  if (textEdit && "replace" in textEdit && !supported.insertReplaceSupport)
    change({ textEdit: { range: textEdit.replace, newText: textEdit.newText } });
  if (item.insertTextFormat === InsertTextFormat.Snippet && !supported.snippetSupport) {
    change({
      insertTextFormat: InsertTextFormat.PlainText,
      insertText: insertText && snippetAsText(insertText),
      textEdit: item.textEdit && { ...item.textEdit, newText: snippetAsText(item.textEdit.newText) },
    });
  }
  return item;
}
