import type { AnalyzedQuery } from "../../grammar/index.js";
import { joined, type Code } from "../code.js";
import { toSite } from "./to-site.js";

export interface TreeOptions<Label> {
  /** Whether the template's tag is `linq.sql` or `linq.tree`. */
  readonly tag: "sql" | "tree";
  /** The code of the expression in the hole with this index, without its `${` and `}`. */
  hole(index: number): Code<Label>;
  /** An expression for the namespace of `linqua/compiled`. */
  readonly runtime: string;
}

/**
 * An expression to stand in place of a whole `linq.sql` or `linq.tree` tagged template. It needs no parser, evaluates
 * the holes once and in order, and reads bare names and `this` from the code around it. It copies no text but the
 * holes', so it needs no offset. The query must have no errors.
 */
export function toTreeCall<Label = never>(query: AnalyzedQuery, options: TreeOptions<Label>): Code<Label> {
  const { site, outsideNames } = toSite(query);
  const holes = query.source.holes.map((_, index): Code<Label> => ["(", options.hole(index), ")"]);
  // A computed key, so that `__proto__` is a name like any other.
  const readers = outsideNames.map((name) => `[${JSON.stringify(name)}]: () => ${name}`);
  return [
    `${options.runtime}.${options.tag === "sql" ? "sqlQuery" : "queryTree"}(`,
    JSON.stringify(JSON.stringify(site)),
    ", [",
    joined(holes, ", "),
    `], { ${readers.join(", ")} })`,
  ];
}
