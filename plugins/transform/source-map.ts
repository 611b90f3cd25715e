import { encodedMappings, TraceMap, type SourceMapSegment } from "@jridgewell/trace-mapping";
import type { Rendered } from "../../compiler/code.js";
import { LineIndex } from "../../compiler/source/lines.js";
import type { SourceFile } from "../../compiler/source/source-file.js";

export interface SourceMap {
  version: 3;
  sources: string[];
  sourcesContent: string[];
  names: string[];
  mappings: string;
}

/** A later tool maps its tokens through this map, and finds a column only where a segment starts. */
const TOKEN = /[\p{ID_Continue}$]+|\S/gu;

/** Generated code belongs to the source that was copied or marked last before it. */
export function toSourceMap({ text, mappings }: Rendered<never>, file: SourceFile): SourceMap {
  const lines = new LineIndex(text);
  const segments = Array.from({ length: lines.lineAt(text.length) + 1 }, (): SourceMapSegment[] => []);
  const add = (generated: number, source: number): void => {
    const from = file.lines.positionAt(source);
    const { line, character } = lines.positionAt(generated);
    if (segments[line]!.at(-1)?.[0] === character) segments[line]!.pop();
    segments[line]!.push([character, 0, from.line, from.character]);
  };
  for (const { source, generated, length } of mappings) {
    if (length === 0) add(generated, source);
    for (const { index } of text.slice(generated, generated + length).matchAll(TOKEN))
      add(generated + index, source + index);
  }
  const map = { version: 3 as const, sources: [file.path], sourcesContent: [file.text], names: [] };
  return { ...map, mappings: encodedMappings(new TraceMap({ ...map, mappings: segments })) };
}
