// After `in`, what can be ranged over comes first.
import { SymbolFlags, TypeFlags, type Checker, type Type } from "typescript/async";
import { CompletionItemKind, type CompletionItem, type CompletionList } from "vscode-languageserver/node";
import { namesDeclaredIn } from "../../compiler/desugar/names.js";
import type { Template } from "../../compiler/templates.js";
import type { Span } from "../../grammar/index.js";
import type { DocumentView } from "../document-view.js";
import { bareName } from "../warnings/bare-name.js";
import { WARNINGS } from "../warnings/index.js";
import { settingsFor } from "../warnings/settings.js";

/** TypeScript sorts the file's own names, imported ones included, before this, and globals from it on. */
const GLOBALS = "15";
/** Each costs a question to the engine. */
const MOST_NAMES = 200;

export async function rankSources(
  view: DocumentView,
  list: CompletionList,
  template: Template,
  word: Span,
  generated: number,
): Promise<CompletionList> {
  const isOwn = ({ kind, sortText = "" }: CompletionItem): boolean =>
    sortText < GLOBALS && kind !== CompletionItemKind.Keyword;
  const own = list.items.filter(isOwn).slice(0, MOST_NAMES);
  const sequences = await view.withTypes(async ({ checker }) => {
    const place = { document: view.checked.path, position: generated };
    const found = own.map(async ({ label }) => {
      const symbol = await checker.resolveName(label, SymbolFlags.Value, place);
      return symbol && (await isSequence(await checker.getTypeOfSymbol(symbol), checker)) ? label : undefined;
    });
    return new Set(await Promise.all(found));
  });

  const wantsHoles = (settingsFor(view.source.path, WARNINGS).levels.get(bareName.name) ?? bareName.severity) !== "off";
  const declared = namesDeclaredIn(template.query);
  const [tag] = view.source.slice(template.tag).split(/[.<]/);
  const items = list.items.map((item): CompletionItem => {
    const { label, sortText = "" } = item;
    if (label === tag) return { ...item, sortText: GLOBALS };
    const ranked = isOwn(item) && sequences.has(label) ? { ...item, sortText: "/" } : item;
    // A name that is already typed in full stays as it is, so that Enter after it starts a line.
    const isOutside = sortText !== GLOBALS && item.kind !== CompletionItemKind.Keyword && !declared.has(label);
    if (!wantsHoles || !isOutside || label === view.source.slice(word)) return ranked;
    return { ...ranked, filterText: label, textEdit: { range: view.rangeOf(word), newText: `\${${label}}` } };
  });
  return { isIncomplete: list.isIncomplete || wantsHoles, items };
}

/** A string is one too, but seldom the one that is meant. */
async function isSequence(type: Type, checker: Checker): Promise<boolean> {
  if (type.flags & (TypeFlags.Any | TypeFlags.StringLike)) return false;
  const members = await checker.getPropertiesOfType(await checker.getNonNullableType(type));
  return members.some(({ escapedName }) => /@(?:iterator|asyncIterator)\b/.test(escapedName as string));
}
