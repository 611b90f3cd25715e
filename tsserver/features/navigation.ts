// Asked from outside a query, these lead into queries too.
import { HELPER } from "../../compiler/chain/checked.js";
import type { Feature } from "../shown-project.js";
import type { ts } from "../typescript.js";

export const navigation: Feature = (project) => {
  const { service } = project;

  /** Leaves out what is in generated text, which only repeats something that has a place. */
  function toPlace<Item extends ts.DocumentSpan>(item: Item): Item | [] {
    const file = project.file(item.fileName);
    if (!file) return item;
    const textSpan = item.textSpan.start < file.end && file.toName(item.textSpan);
    return textSpan ? { ...item, textSpan, contextSpan: item.contextSpan && file.toSource(item.contextSpan) } : [];
  }

  function toCallItem(item: ts.CallHierarchyItem): ts.CallHierarchyItem | [] {
    const span = project.toSource(item.file, item.span);
    const selectionSpan = project.toSource(item.file, item.selectionSpan);
    return span && selectionSpan ? { ...item, span, selectionSpan } : [];
  }

  const toSpans = (fileName: string, spans: readonly ts.TextSpan[]): ts.TextSpan[] =>
    spans.flatMap((span) => project.toSource(fileName, span) ?? []);

  /** A request that takes a cursor and gives places. */
  function placing<Item extends ts.DocumentSpan, Rest extends unknown[]>(
    ask: (fileName: string, position: number, ...rest: Rest) => readonly Item[] | undefined,
  ): (fileName: string, position: number, ...rest: Rest) => Item[] | undefined {
    return (fileName, position, ...rest) =>
      project.at(fileName, position, (at) => ask.call(service, fileName, at, ...rest))?.flatMap(toPlace);
  }

  return {
    getQuickInfoAtPosition(fileName, position, ...rest) {
      const info = project.at(fileName, position, (at) => service.getQuickInfoAtPosition(fileName, at, ...rest));
      const textSpan = info && project.toSource(fileName, info.textSpan);
      return textSpan && { ...info, textSpan };
    },
    getDefinitionAtPosition: placing(service.getDefinitionAtPosition),
    getTypeDefinitionAtPosition: placing(service.getTypeDefinitionAtPosition),
    getImplementationAtPosition: placing(service.getImplementationAtPosition),
    getReferencesAtPosition: placing(service.getReferencesAtPosition),
    findRenameLocations: placing(service.findRenameLocations) as typeof service.findRenameLocations,
    getFileReferences: (fileName) => service.getFileReferences(fileName).flatMap(toPlace),
    getDefinitionAndBoundSpan(fileName, position) {
      const found = project.at(fileName, position, (at) => service.getDefinitionAndBoundSpan(fileName, at));
      const textSpan = found && project.toSource(fileName, found.textSpan);
      return textSpan && { textSpan, definitions: found.definitions?.flatMap(toPlace) };
    },
    findReferences: (fileName, position) =>
      project
        .at(fileName, position, (at) => service.findReferences(fileName, at))
        ?.flatMap((symbol) => {
          const references = symbol.references.flatMap(toPlace);
          const [definition] = [toPlace(symbol.definition)].flat();
          if (definition) return { definition, references };
          // The uses of something that a chain declares are still the user's.
          const [first] = references;
          return first ? { definition: { ...symbol.definition, ...first }, references } : [];
        }),
    // It looks up the places that were just given, which are no longer those of the program.
    updateIsDefinitionOfReferencedSymbols: (symbols, known) =>
      symbols.some(({ references }) => references.some(({ fileName }) => project.file(fileName))) ||
      service.updateIsDefinitionOfReferencedSymbols!(symbols, known),
    getDocumentHighlights: (fileName, position, filesToSearch) =>
      project
        .at(fileName, position, (at) => service.getDocumentHighlights(fileName, at, filesToSearch))
        ?.map((found) => ({
          ...found,
          highlightSpans: found.highlightSpans.flatMap((span) => toPlace({ ...span, fileName: found.fileName })),
        })),
    getRenameInfo(fileName, position, preferences) {
      const info = project.at(fileName, position, (at) => service.getRenameInfo(fileName, at, preferences!));
      if (info && !info.canRename) return info;
      const triggerSpan = info && project.toSource(fileName, info.triggerSpan);
      if (triggerSpan) return { ...info, triggerSpan };
      return { canRename: false, localizedErrorMessage: "Renaming from inside a query takes Linqua's server." };
    },
    getNavigateToItems: (...args) =>
      service.getNavigateToItems(...args).flatMap((item) => {
        if (item.name.startsWith(HELPER) || project.isInternal(item.fileName)) return [];
        const file = project.file(item.fileName);
        const textSpan = file ? file.toSourceOutside(item.textSpan) : item.textSpan;
        return textSpan ? { ...item, textSpan } : [];
      }),
    prepareCallHierarchy(fileName, position) {
      const found = project.at(fileName, position, (at) => service.prepareCallHierarchy(fileName, at));
      const items = [found ?? []].flat().flatMap(toCallItem);
      return Array.isArray(found) ? items : items[0];
    },
    provideCallHierarchyIncomingCalls: (fileName, position) =>
      (project.at(fileName, position, (at) => service.provideCallHierarchyIncomingCalls(fileName, at)) ?? []).flatMap(
        (call) => {
          const [from] = [toCallItem(call.from)].flat();
          const fromSpans = toSpans(call.from.file, call.fromSpans);
          return from && fromSpans.length > 0 ? { from, fromSpans } : [];
        },
      ),
    provideCallHierarchyOutgoingCalls: (fileName, position) =>
      (project.at(fileName, position, (at) => service.provideCallHierarchyOutgoingCalls(fileName, at)) ?? []).flatMap(
        (call) => {
          const [to] = [toCallItem(call.to)].flat();
          const fromSpans = toSpans(fileName, call.fromSpans);
          return to && fromSpans.length > 0 ? { to, fromSpans } : [];
        },
      ),
  };
};
