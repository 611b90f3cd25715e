import type { Syntax } from "../dialect.js";

export const syntax: Syntax = {
  placeholder: (number) => `$${number}`,
  reusesPlaceholders: true,
  noLimit: "",
  crossJoin: "cross join",
  // PostgreSQL 15 turns an EXISTS into a hashed subplan. As the key of a hash join, that is not computed again when a
  // select further out moves to its next row, and rows are lost.
  fencesExists: true,
  list: (json, alias) => `json_array_elements(cast(${json} as json)) with ordinality as ${alias}("value", "key")`,
  lateral: (select, alias) => `lateral (${select}) as ${alias}`,
};
