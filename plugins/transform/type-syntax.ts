// A query's expressions are TypeScript even in a JavaScript file, where nothing later would strip their types.
import { transform } from "sucrase";
import { copy, render, type Rendered } from "../../compiler/code.js";
import { lastIndexWhere } from "../../compiler/source/lines.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import type { Template } from "../../compiler/templates.js";
import { isHole, type Part } from "./layout.js";

const PIECE = /[\p{ID_Continue}$]+|\n|[^\S\n]+|[^]/gu;

/** The same code on the same lines, marked with where it came from. No name in the file starts with `freeName`. */
export function withoutTypes(parts: readonly Part[], template: Template, file: SourceFile, freeName: string): Part[] {
  // A hole is in the file's language, not the query's, so a name stands in for it.
  const holes = new Map<string, Part>();
  const named = parts.map((part, index) => {
    if (!isHole(part, template)) return part;
    holes.set(freeName + index, part);
    return freeName + index;
  });
  const typed = render<never>(named, file.text);
  const { code } = transform(typed.text, { transforms: ["typescript"], disableESTransforms: true });

  // Sucrase's own map loses its columns after a template literal. But it keeps lines and the order of what is left,
  // so each piece is looked for further along its line.
  const before = [...typed.text.matchAll(PIECE)];
  let next = 0;
  return (code.match(PIECE) ?? []).flatMap((piece): Part[] => {
    if (piece !== "\n" && piece.trim() === "") return [piece];
    let at = next;
    while (at < before.length && before[at]![0] !== piece && before[at]![0] !== "\n") at++;
    const isFound = before[at]?.[0] === piece;
    if (isFound) next = at + 1;
    return [...(isFound ? markOf(before[at]!.index, typed) : []), holes.get(piece) ?? piece];
  });
}

function markOf(offset: number, { mappings }: Rendered<never>): Part[] {
  const { source, generated, length } = mappings[lastIndexWhere(mappings, (it) => it.generated <= offset)]!;
  const at = source + offset - generated;
  return offset < generated + Math.max(1, length) ? [copy(at, at)] : [];
}
