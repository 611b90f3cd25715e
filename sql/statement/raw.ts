// SQL that a user wrote. It is never parsed, but for its placeholders and names.
import { fragment, type Piece, type Sql } from "./sql.js";
import { Rank } from "./template.js";

/** Quoted text, a comment, or a placeholder. Only the last two are captured. */
const TOKEN =
  /(?<!\w)[eE]'(?:[^'\\]|\\[^]|'')*'|'[^']*'|"[^"]*"|(?<!\w)\$([a-zA-Z_]\w*|)\$[^]*?\$\1\$|(--[^\n]*|\/\*[^]*?\*\/)|((?<!\w)\$\d+|\?)/g;

/**
 * The text between the placeholders, and for each placeholder the position of its value, from 0. They are `$1`, `$2`, …
 * if `isNumbered`, and else `?`.
 */
export function splitAtPlaceholders(text: string, isNumbered: boolean): (string | number)[] {
  if (text.includes("\0")) throw new TypeError("SQL cannot hold the character U+0000.");
  const parts: (string | number)[] = [];
  let copied = 0;
  let count = 0;
  for (const { 0: token, 2: comment, 3: placeholder, index } of text.matchAll(TOKEN)) {
    if (!comment && (!placeholder || (placeholder === "?") === isNumbered)) continue;
    parts.push(text.slice(copied, index), comment ? " " : isNumbered ? Number(token.slice(1)) - 1 : count++);
    copied = index + token.length;
  }
  return [...parts, text.slice(copied)];
}

/** In parentheses. Nothing is known of it, so it is taken to differ from row to row. */
export function rawSql(parts: readonly (string | number)[], operands: readonly Sql[]): Sql {
  const pieces = parts.flatMap((part): Piece[] => {
    if (typeof part === "string") return [part];
    const operand = operands[part]!;
    return operand.rank < Rank.atom ? ["(", operand, ")"] : [operand];
  });
  return { ...fragment(["(", ...pieces, ")"]), varies: true };
}

export const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? [];

const COMMON_TABLE =
  /(?:\bwith|\brecursive|,)\s*(?:["`[]([^"`\]]+)["`\]]|([\p{L}\p{N}_]+))\s*(?:\([^()]*\)\s*)?\bas\s*(?:(?:not\s+)?materialized\s*)?\(/giu;

/** As `rawSql`, for operands that may refer to the query's sources. `hidden` makes the error for a table's name. */
export function rawAround(
  parts: readonly (string | number)[],
  operands: readonly Sql[],
  hidden: (name: string) => Error,
): Sql {
  const sql = rawSql(parts, operands);
  if (!operands.some(({ varies }) => varies)) return sql;
  const text = parts.filter((part) => typeof part === "string").join(" ");
  const names = Array.from(text.matchAll(COMMON_TABLE), ([, quoted, bare]) => (quoted ?? bare!).toLowerCase());
  const hides = new Map(names.map((name) => [name, hidden(name)]));
  return fragment([{ kind: "written", sql, words: wordsOf(text), hides }]);
}
