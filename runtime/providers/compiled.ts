// What the plugins write in place of `linq.tree` and `linq.sql` templates.
import { capture, frozen, toSqlQuery, type Site } from "./capture.js";
import type { QueryTree } from "./tree.js";
import type { SqlQuery } from "./types.js";

/** The keys are string literals of the program, so this grows no further than the program has templates. */
const sites = new Map<string, Site>();

export function queryTree<T>(json: string, holes: unknown[], outside: QueryTree["outside"]): QueryTree<T> {
  let site = sites.get(json);
  if (!site) sites.set(json, (site = frozen(JSON.parse(json))));
  return capture(site, holes, outside);
}

export function sqlQuery<T>(json: string, holes: unknown[], outside: QueryTree["outside"]): SqlQuery<T> {
  return toSqlQuery(queryTree<T>(json, holes, outside));
}
