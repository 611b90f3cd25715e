// `linq.tree` and `linq.sql` as they run with no build step.
import { toSite } from "../../compiler/tree/to-site.js";
import { analyzeTemplate } from "../tag/analyze.js";
import { capture, frozen, toSqlQuery, type Site } from "./capture.js";
import type { QueryTree } from "./tree.js";
import type { SqlQuery } from "./types.js";

interface Prepared {
  readonly site: Site;
  readonly globals: QueryTree["outside"];
}

const prepared = new WeakMap<TemplateStringsArray, Prepared>();

function prepare(strings: TemplateStringsArray): Prepared {
  const { site, outsideNames } = toSite(analyzeTemplate(strings, false));
  const readers = outsideNames.map((name) => [name, () => Reflect.get(globalThis, name)]);
  return { site: frozen(site), globals: Object.freeze(Object.fromEntries(readers)) };
}

/**
 * A query as plain, typed data, for a provider of your own.
 * @example
 * linq.tree`from n in ${[1, 2]} select n`.query.clauses.length // 2
 */
export function treeTag<T = any>(strings: TemplateStringsArray, ...holes: unknown[]): QueryTree<T> {
  let template = prepared.get(strings);
  if (!template) prepared.set(strings, (template = prepare(strings)));
  return capture(template.site, holes, template.globals);
}

/**
 * A query over the tables of a database, which runs there as one statement.
 * @example
 * await linq.sql`from c in ${db.customers} where c.city === ${city} select c.name`.toArray()
 */
export function sqlTag<T = any>(strings: TemplateStringsArray, ...holes: unknown[]): SqlQuery<T> {
  return toSqlQuery(treeTag<T>(strings, ...holes));
}
