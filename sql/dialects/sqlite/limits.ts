import type { Limit } from "../dialect.js";

export const limits: readonly Limit[] = [
  [
    /^at most (\d+) tables in a join/,
    "This query joins more than the $1 tables that SQLite allows. Each 'from', each 'join' and each association to one row is a table. Split the query.",
  ],
  [
    /^too many FROM clause terms, max: (\d+)/,
    "This query has more sources than SQLite can join. Each 'from', each 'join' and each association to one row is one. Split the query.",
  ],
  [
    /^too many terms in compound SELECT/,
    "This query combines more parts than SQLite allows, with 'concat' or its kin. Pass values as one list, or split the query.",
  ],
  [/^too many columns (?:in|on)/, "A row of this query has more members than SQLite allows. Select fewer."],
  [/^too many terms in (?:ORDER|GROUP) BY/, "This query sorts or groups by more keys than SQLite allows. Use fewer."],
  [
    /^too many SQL variables/,
    "This query has more outside values than SQLite can bind. Pass them as one list, which is one value.",
  ],
  [
    /^too many arguments on function/,
    "A call in this query has more arguments than SQLite allows. Pass them as one list.",
  ],
  [
    /^(?:Expression tree is too large|parser stack overflow|Recursion limit)/,
    "This query is nested more deeply than SQLite allows. Look for a value in a list with 'includes', and not with a long chain of '||'.",
  ],
  [/^LIKE or GLOB pattern too complex/, "The argument of 'startsWith' is longer than SQLite allows."],
  [
    /JSON path.*'not a Unix time: (.*)'/,
    `A date column holds the text "$1", but the model says that it holds Unix times. Store its dates in one form, and run 'linqua scaffold' again.`,
  ],
  [
    /JSON path.*'not a date: (.*)'/,
    `A date column holds the number $1, but the model says that it holds text. Run 'linqua scaffold' again, or give the column the type "unixSeconds" or "unixMilliseconds".`,
  ],
];
