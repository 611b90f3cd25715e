import type { Node as SourceNode, Program } from "@babel/types";
import { walk, type Node, type QuerySource, type Span } from "../../grammar/index.js";
import type { Replacement } from "../code.js";
import { lastIndexWhere } from "../source/lines.js";
import type { SourceFile } from "../source/source-file.js";
import { covers } from "../source/spans.js";
import { nodesAround } from "../source/syntax-tree.js";

/** One level of a file's indentation: a tab, or its smallest step of spaces. */
export function indentationUnit(text: string): string {
  const indents = Array.from(text.matchAll(/^(?:\t|( +)[^\s*])/gm), (match) => match[1]?.length ?? 0);
  const spaces = indents.filter((width) => width > 1);
  if (indents.filter((width) => width === 0).length > spaces.length) return "\t";
  const step = spaces.reduce((least, width) => Math.min(least, width), Infinity);
  return " ".repeat(step <= 4 ? step : 2);
}

/** Moves the later lines of `part` from one indentation to another, but for those inside a literal. */
export function reindent(part: Node, { text }: QuerySource, from: string, to: string): Replacement<never>[] {
  if (from === to) return [];
  const literals: Node[] = [];
  walk(part, (node) => void ((node.kind === "Template" || node.kind === "Literal") && literals.push(node)));
  return [...text.slice(part.start, part.end).matchAll(/\n(?![ \t]*\r?\n)/g)]
    .map(({ index }) => ({ start: part.start + index + 1, end: part.start + index + 1 + from.length, code: to }))
    .filter(
      (edit) =>
        text.startsWith(from, edit.start) &&
        !literals.some((literal) => literal.start < edit.start && covers(literal, edit)),
    );
}

export function startsLine(offset: number, { lines }: SourceFile): boolean {
  return lines.positionAt(offset).character === lines.indentationAt(offset).length;
}

/** Comments directly above a statement belong to it. */
export function startWithComments(statement: SourceNode, file: SourceFile): number {
  let start = statement.start!;
  const { comments } = file.scanned;
  for (let index = lastIndexWhere(comments, ({ end }) => end <= start); index >= 0; index--) {
    const comment = comments[index]!;
    if (!startsLine(comment.start, file) || !/^[ \t]*(?:\r?\n[ \t]*)?$/.test(file.text.slice(comment.end, start)))
      break;
    start = comment.start;
  }
  return start;
}

/** Where a line of comment can go above the code at `span`: before the innermost statement or member that starts a line. */
export function placeAbove(span: Span, program: Program, file: SourceFile): number {
  const path = nodesAround(program, span);
  const statement = path.findLast(
    (node, depth) =>
      /^(?:Program|\w*Block\w*|ClassBody)$/.test(path[depth - 1]?.type ?? "") && startsLine(node.start!, file),
  );
  return startWithComments(statement ?? path[1]!, file);
}
