// What stands at a cursor.
import type { SourceFile } from "../../compiler/source/source-file.js";
import { shifted, touches } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { pathTo, type Clause, type Node, type RangeVariable, type Span } from "../../grammar/index.js";

const WORD_PART = /[\p{ID_Continue}$#]/u;

/** The name that the cursor is in or beside. It is empty where there is none. */
export function wordAt({ text }: SourceFile, offset: number): Span {
  const before = Array.from(text.slice(Math.max(0, offset - 400), offset));
  const after = Array.from(text.slice(offset, offset + 400));
  const lengthOf = (characters: string[]): number => {
    const count = characters.findIndex((character) => !WORD_PART.test(character));
    return characters.slice(0, count < 0 ? undefined : count).join("").length;
  };
  return { start: offset - lengthOf(before.reverse()), end: offset + lengthOf(after) };
}

/** The query's nodes around an offset of the file, outermost first. */
export function nodesAt({ query, body }: Template, offset: number): Node[] {
  return pathTo(query.tree, offset - body.start);
}

/** The clause, and the one of its keywords, that a word of the file comes straight after. */
export function clauseStartedAt({ query, body }: Template, word: Span): { node: Clause; keyword: string } | undefined {
  const end = query.source.text.slice(0, word.start - body.start).trimEnd().length;
  for (const node of pathTo(query.tree, end - 1)) {
    const keyword = "keywords" in node && node.keywords.find((it) => it.end === end);
    if (keyword) return { node: node as Clause, keyword: keyword.word };
  }
  return undefined;
}

export interface VariableAtCursor {
  readonly variable: RangeVariable;
  /** The name that the cursor is on, at offsets of the file, as are the others. */
  readonly name: Span;
  readonly declaration: Span;
  readonly references: readonly Span[];
}

export function rangeVariableAt(template: Template | undefined, offset: number): VariableAtCursor | undefined {
  if (!template) return undefined;
  const inFile = (span: Span): Span => shifted(span, template.body.start);
  for (const [name, variable] of template.query.scopes.variableOf) {
    if (!touches(inFile(name), offset)) continue;
    return {
      variable,
      name: inFile(name),
      declaration: inFile(variable.declaration),
      references: variable.references.map(inFile),
    };
  }
  return undefined;
}
