// A hole is a value. These are the mistakes of taking it for text, or for a variable.
import { declaredBy, walk } from "../children.js";
import { ErrorCode, type Edit, type Fix, type QueryError } from "../errors.js";
import type { Node, QuerySource, Span } from "../syntax.js";
import { T, type Token } from "../tokens.js";

/** One error for each string, regular expression or stretch of a template literal that has holes in it. */
export function misplacedHoles(source: QuerySource, tokens: readonly Token[], tree: Node): QueryError[] {
  return tokens.flatMap((token) => {
    if (token.tokenType === T.Hole || !token.image.includes("\0")) return [];
    const holes = source.holes.filter(({ start }) => token.start <= start && start < token.end);
    if (holes.length === 0) return [];
    const error = (place: string, hint: string, fix?: Fix): QueryError => ({
      code: ErrorCode.MisplacedHole,
      start: holes[0]!.start,
      end: holes.at(-1)!.end,
      message: `A hole cannot stand inside a ${place}.`,
      hint,
      ...(fix && { fix }),
    });
    if (token.tokenType === T.RegExp)
      return error("regular expression", "A hole is a value, not text: write 'new RegExp(${…})'.");
    if (token.tokenType !== T.String)
      return error(
        "template literal",
        "For the literal's own placeholder write '\\${…}'.",
        asPlaceholders(holes, source, tree),
      );
    const hint = "A hole is a value, not text: write it outside the quotes, and join strings with '+'.";
    return error("string", hint, outOfString(token, holes, source));
  });
}

function outOfString({ start, end, image }: Token, holes: readonly Span[], { text }: QuerySource): Fix | undefined {
  if (!image.endsWith(image[0]!)) return undefined;
  const quotes = [start, end - 1].map((at) => ({ start: at, end: at + 1, text: "" }));
  if (holes[0]!.start === start + 1 && holes[0]!.end === end - 1) return { title: "Remove the quotes", edits: quotes };
  if (text.slice(start, end).includes("\\$")) return undefined;
  const edits = [...quotes.map((quote) => ({ ...quote, text: "\\`" })), ...holes.flatMap(inPlaceholder)];
  return { title: "Write a template literal", edits: edits.sort((a, b) => a.start - b.start || a.end - b.end) };
}

function inPlaceholder({ start, end }: Span): Edit[] {
  return [
    { start, end: start, text: "\\${" },
    { start: end, end, text: "}" },
  ];
}

/** A hole that names a range variable was meant as a placeholder. Any other goes inside one. */
function asPlaceholders(holes: readonly Span[], { text }: QuerySource, tree: Node): Fix {
  const variables = new Set<string>();
  walk(tree, (node) => void ("keywords" in node && declaredBy(node).forEach(({ name }) => variables.add(name))));
  const edits = holes.flatMap((hole) => {
    const names = text.slice(hole.start + 2, hole.end).match(/(?<![\w$.])[\w$]+/g) ?? [];
    const isOfRow = names.some((name) => variables.has(name));
    return isOfRow ? [{ start: hole.start, end: hole.start, text: "\\" }] : inPlaceholder(hole);
  });
  return { title: "Write a placeholder", edits };
}

export function assignedHole(assignment: Node, hole: Span, { text }: QuerySource): QueryError {
  const inside = text.slice(hole.start + 2, hole.end - 1).trim();
  const isVariable = /^(?!\d)[\w$]+(?:\.#?[\w$]+)*$/.test(inside);
  const edits = [{ start: hole.start, end: hole.end, text: inside }];
  return {
    code: ErrorCode.Syntax,
    start: assignment.start,
    end: assignment.end,
    message: "A hole is a value, and only a variable or a property can be assigned to.",
    hint: "To compare, write '==='. For a total, use 'sum'. With a build step, a variable can be named without '${}'.",
    ...(isVariable && { fix: { title: `Assign to '${inside}' itself`, edits } }),
  };
}
