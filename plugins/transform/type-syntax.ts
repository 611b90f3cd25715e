// A query's expressions are TypeScript even in a JavaScript file, where nothing later would strip their types.
import { eachMapping, TraceMap } from "@jridgewell/trace-mapping";
import { transform } from "sucrase";
import { copy, render } from "../../compiler/code.js";
import { lastIndexWhere, LineIndex } from "../../compiler/source/lines.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import type { Template } from "../../compiler/templates.js";
import { isHole, type Part } from "./layout.js";

/** The same code on the same lines, with a mark before each token that came from the source. */
export function withoutTypes(parts: readonly Part[], template: Template, file: SourceFile): Part[] {
  // A hole is in the file's language, not the query's, so a `0` stands in for it.
  const typed = render<Part>(
    parts.map((part) => (isHole(part, template) ? { label: part, code: "0" } : part)),
    file.text,
  );
  const { code, sourceMap } = transform(typed.text, {
    transforms: ["typescript"],
    disableESTransforms: true,
    filePath: "query.ts",
    sourceMapOptions: { compiledFilename: "query.js" },
  });
  const [before, after] = [typed.text, code].map((text) => new LineIndex(text.replace(/\r/g, " ")));
  // Tokens that were stripped share the place of the next that was not.
  const origins = new Map<number, number>();
  eachMapping(new TraceMap(JSON.stringify(sourceMap)), (mapping) => {
    if (mapping.originalLine === null) return;
    origins.set(
      after!.offsetAt({ line: mapping.generatedLine - 1, character: mapping.generatedColumn }),
      before!.offsetAt({ line: mapping.originalLine - 1, character: mapping.originalColumn }),
    );
  });

  const holes = new Map(typed.labels.map(({ start, label }) => [start, label]));
  return [...origins].flatMap(([start, origin], index, all): Part[] => {
    const text = code.slice(start, all[index + 1]?.[0]);
    const hole = holes.get(origin);
    if (hole) return [hole, text.slice(1)];
    const mapping = typed.mappings[lastIndexWhere(typed.mappings, ({ generated }) => generated <= origin)]!;
    const offset = origin - mapping.generated;
    return offset > 0 && offset >= mapping.length
      ? [text]
      : [copy(mapping.source + offset, mapping.source + offset), text];
  });
}
