// TypeScript reports what is outside queries. What is inside is left to the server, which has better words for it.
import { spanOf, textSpanOf, type ShownFile } from "../shown-file.js";
import type { Feature } from "../shown-project.js";
import type { ProgramFile, ts } from "../typescript.js";

export const diagnostics: Feature = (project) => {
  const { service, typescript } = project;
  const written = new WeakMap<ShownFile, ProgramFile>();

  /** tsserver reads a diagnostic's line from its file. */
  function writtenFile(file: ShownFile, like: ts.SourceFile): ProgramFile {
    const { scriptKind } = like as { scriptKind?: ts.ScriptKind };
    if (!written.has(file)) {
      const { text } = file.checked.source;
      const parsed = typescript.createSourceFile(like.fileName, text, like.languageVersion, true, scriptKind);
      written.set(file, parsed as ProgramFile);
    }
    return written.get(file)!;
  }

  function moved<Item extends ts.DiagnosticRelatedInformation>(
    item: Item,
    toSource: (file: ShownFile, span: ts.TextSpan) => ts.TextSpan | undefined,
  ): Item | [] {
    const { file: generated, start = 0, length = 0 } = item;
    const file = generated && project.file(generated.fileName);
    if (!file) return item;
    const span = toSource(file, { start, length });
    if (!span) return [];
    return {
      ...item,
      ...span,
      get file() {
        return writtenFile(file, generated);
      },
    };
  }

  function toSource<Item extends ts.Diagnostic>(items: readonly Item[]): Item[] {
    return items.flatMap((item) => {
      const relatedInformation = item.relatedInformation?.flatMap((it) =>
        moved(it, (file, span) => file.toSource(span)),
      );
      return moved(relatedInformation ? { ...item, relatedInformation } : item, (file, span) =>
        placeOutsideQueries(item, span, file),
      );
    });
  }

  return {
    getSyntacticDiagnostics(fileName) {
      const found = service.getSyntacticDiagnostics(fileName);
      const file = project.file(fileName);
      if (!file) return found;
      const generated = project.programFile(fileName)!;
      if (generated.parseDiagnostics.length === 0 && file.checked.templates.every(({ closed }) => closed))
        return toSource(found);
      // A parser recovers from a fault in another way amid chains, so it is asked about the text that the user sees.
      const others = found.filter((it) => !generated.parseDiagnostics.includes(it));
      return [...writtenFile(file, generated).parseDiagnostics, ...toSource(others)];
    },
    getSemanticDiagnostics: (fileName) => toSource(service.getSemanticDiagnostics(fileName)),
    getSuggestionDiagnostics: (fileName) => toSource(service.getSuggestionDiagnostics(fileName)),
    // It is only an early part of the semantic ones.
    getRegionSemanticDiagnostics(fileName, ranges) {
      const found = project.file(fileName) ? undefined : service.getRegionSemanticDiagnostics!(fileName, ranges);
      const region = found as { diagnostics: ts.Diagnostic[] } | undefined;
      return region && { ...region, diagnostics: toSource(region.diagnostics) };
    },
  };
};

const SUGGESTION = 2;

function placeOutsideQueries(item: ts.Diagnostic, generated: ts.TextSpan, file: ShownFile): ts.TextSpan | undefined {
  const { source, directives } = file.checked;
  const isAdvice = item.reportsUnnecessary || item.category === SUGGESTION;
  const span = generated.start < file.end && (file.toSource(generated) ?? (!isAdvice && holeAround(generated, file)));
  if (!span || file.isInQuery(span.start)) return undefined;
  // These were hidden from TypeScript, since a chain's lines are not the query's.
  if (item.category !== SUGGESTION && directives.some(({ line }) => line === source.lines.lineAt(span.start)))
    return undefined;
  if (!item.reportsUnnecessary) return span;
  const words = new Set(file.brokenQueries.flatMap(wordsOf));
  const [name] = /(?<=')[^']+(?=')/.exec(typeof item.messageText === "string" ? item.messageText : "") ?? [];
  const names = name ? [name] : wordsOf(source.slice(spanOf(span))).filter((word) => word !== "from");
  return names.some((it) => words.has(it)) ? undefined : span;
}

/** An error with no place of its own is shown on its hole. */
function holeAround(generated: ts.TextSpan, { checked }: ShownFile): ts.TextSpan | undefined {
  const [innermost] = checked.labelsAround(spanOf(generated));
  return innermost?.label.kind === "part" ? textSpanOf(innermost.label.span) : undefined;
}

function wordsOf(text: string): string[] {
  return text.match(/[\p{ID_Continue}$]+/gu) ?? [];
}
