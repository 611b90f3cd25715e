import type { Limit } from "../dialect.js";

export const limits: readonly Limit[] = [
  [
    /^target lists can have at most (\d+) entries/,
    "A row of this query has more than the $1 members that PostgreSQL allows. Select fewer.",
  ],
  [
    /^bind message (?:has|supplies) \d+ parameter/,
    "This query has more outside values than PostgreSQL can bind. Pass them as one list, which is one value.",
  ],
  [
    /^cannot pass more than (\d+) arguments/,
    "A call in this query has more than the $1 arguments that PostgreSQL allows. Pass them as one list.",
  ],
  [
    /^value out of range: (?:over|under)flow/,
    "A sum, product or quotient in this query is too large or too small for a float, which is an error in PostgreSQL. Leave such rows out with 'where'.",
  ],
  [
    /^(?:stack depth limit exceeded|memory exhausted)/,
    "This query is nested more deeply than PostgreSQL allows. Split it, or pass values as one list.",
  ],
];
