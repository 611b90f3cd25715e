// Reads a template for what its operators demand of their operands, so that no caller thinks about parentheses.

/** `other` is for operators such as `||` and `&`, whose precedence differs between the dialects. */
export const Rank = { or: 1, and: 2, not: 3, comparison: 4, other: 5, sum: 6, product: 7, atom: 9 } as const;

interface Placeholder {
  readonly index: number;
  /** An operand of a lower rank needs parentheses. */
  readonly leastRank: number;
}

interface ParsedTemplate {
  readonly parts: readonly (string | Placeholder)[];
  readonly rank: number;
}

const TOKEN = /'[^']*'|\$\d+|\w+|[<>=|:#-]{2,3}|\S/g;
const OPERATORS = new Map<string, number>(
  Object.entries({
    or: "or",
    and: "and",
    not: "not",
    comparison: "= <> < <= > >= is in glob between",
    other: "|| & | -> ->> #> #>> ~ collate at",
    sum: "+ -",
    product: "* / %",
  }).flatMap(([name, words]) => words.split(" ").map((word) => [word, Rank[name as keyof typeof Rank]] as const)),
);

const parsed = new Map<string, ParsedTemplate>();

export function parseTemplate(template: string): ParsedTemplate {
  let result = parsed.get(template);
  if (!result) parsed.set(template, (result = parse(template)));
  return result;
}

function parse(template: string): ParsedTemplate {
  const tokens = [...template.matchAll(TOKEN)];
  const parts: (string | Placeholder)[] = [];
  let rank: number = Rank.atom;
  let depth = 0;
  let copied = 0;
  for (const [position, { 0: token, index }] of tokens.entries()) {
    const [before, after] = [tokens[position - 1]?.[0], tokens[position + 1]?.[0]];
    if (token === "(" || token === "case") depth++;
    else if (token === ")" || token === "end") depth--;
    else if (token.startsWith("$")) {
      const leastRank = Math.max(demand(before, "right"), demand(after, "left"));
      parts.push(template.slice(copied, index), { index: Number(token.slice(1)), leastRank });
      copied = index + token.length;
    } else if (depth === 0 && before !== "is") rank = Math.min(rank, OPERATORS.get(token) ?? Rank.atom);
  }
  return { parts: [...parts, template.slice(copied)].filter((part) => part !== ""), rank };
}

function demand(token: string | undefined, side: "left" | "right"): number {
  if (token === "::") return Rank.atom;
  if (token === "from") return Rank.other; // of `is distinct from`
  const rank = OPERATORS.get(token ?? "");
  if (rank === undefined) return 0;
  if (rank === Rank.other) return Rank.atom;
  return side === "left" && rank !== Rank.comparison ? rank : rank + 1;
}
