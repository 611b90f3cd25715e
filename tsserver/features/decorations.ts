// Semantic colours and inlay hints. A query's text has the grammar's colours and the server's hints.
import type { Feature } from "../shown-project.js";
import type { ts } from "../typescript.js";

export const decorations: Feature = (project) => {
  const { service } = project;

  function toDisplayPart(part: ts.InlayHintDisplayPart): ts.InlayHintDisplayPart {
    const span = part.file && part.span && project.toSource(part.file, part.span);
    return span ? { ...part, span } : { text: part.text };
  }

  /** The whole chain stands for any part of its query. */
  function toGenerated(fileName: string, span: ts.TextSpan): ts.TextSpan {
    const file = project.file(fileName);
    if (!file) return span;
    const widened = (offset: number, side: "start" | "end"): number => {
      const template = file.checked.templates.find(({ start, end }) => start <= offset && offset <= end);
      return (template ? file.checked.generatedSpanOf(template)?.[side] : file.toGenerated(offset)) ?? file.end;
    };
    const start = widened(span.start, "start");
    return { start, length: Math.max(0, widened(span.start + span.length, "end") - start) };
  }

  const isWithin = ({ start, length }: ts.TextSpan, offset: number): boolean =>
    start <= offset && offset <= start + length;

  return {
    getEncodedSemanticClassifications(fileName, asked, format) {
      const found = service.getEncodedSemanticClassifications(fileName, toGenerated(fileName, asked), format);
      const file = project.file(fileName);
      if (!file) return found;
      const tokens: [start: number, length: number, kind: number][] = [];
      for (let index = 0; index < found.spans.length; index += 3) {
        const [start, length, kind] = found.spans.slice(index, index + 3) as [number, number, number];
        const span = file.checked.toCopiedSource({ start, end: start + length });
        if (span && !file.isInQuery(span.start) && isWithin(asked, span.start)) tokens.push([span.start, length, kind]);
      }
      return { ...found, spans: tokens.sort(([a], [b]) => a - b).flat() };
    },
    provideInlayHints(fileName, asked, preferences) {
      const file = project.file(fileName);
      return service.provideInlayHints(fileName, toGenerated(fileName, asked), preferences).flatMap((hint) => {
        if (file?.isInChain(hint.position)) return [];
        const position = project.toSource(fileName, { start: hint.position, length: 0 })?.start;
        if (position === undefined || (file && !isWithin(asked, position))) return [];
        return { ...hint, position, displayParts: hint.displayParts?.map(toDisplayPart) };
      });
    },
  };
};
