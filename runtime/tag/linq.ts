import type { AsyncQuery } from "../async/query.js";
import { sqlTag, treeTag } from "../providers/tags.js";
import type { Query } from "../query.js";
import { analyzeTemplate } from "./analyze.js";
import { callSiteOf } from "./call-site.js";
import { compileQuery } from "./scripts.js";

/** The `linq` tag and its variants. */
export interface Linq {
  /**
   * A query over iterables, such as arrays, sets, maps and generators.
   * @example
   * linq`from n in ${[1, 2, 3]} where n > 1 select n * 10` // [20, 30]
   */
  <T = any>(strings: TemplateStringsArray, ...holes: unknown[]): Query<T>;
  /**
   * A query over async or plain iterables, in whose expressions `await` is allowed.
   * @example
   * await linq.async`from n in ${[1, 2]} select await Promise.resolve(n * 10)`.toArray() // [10, 20]
   */
  readonly async: <T = any>(strings: TemplateStringsArray, ...holes: unknown[]) => AsyncQuery<T>;
  /** A query over the tables of a database, which runs there as one SQL statement. */
  readonly sql: typeof sqlTag;
  /** A query as plain, typed data, for a provider of your own. */
  readonly tree: typeof treeTag;
}

function tag<Q>(async: boolean): (strings: TemplateStringsArray, ...holes: unknown[]) => Q {
  // A call site passes the same `strings` each time.
  const sites = new WeakMap<TemplateStringsArray, (...holes: unknown[]) => Q>();
  return function linq(strings, ...holes) {
    let make = sites.get(strings);
    if (!make) sites.set(strings, (make = compileQuery(analyzeTemplate(strings, async), async, callSiteOf(linq))));
    return make(...holes);
  };
}

/**
 * Writes a query in C#'s query syntax, with TypeScript expressions. Outside values come in through `${holes}`.
 * @example
 * linq`from word in ${["b", "cc", "a"]} where word.length === 1 orderby word select word` // ["a", "b"]
 */
export const linq: Linq = Object.assign(tag<Query<any>>(false), {
  async: tag<AsyncQuery<any>>(true),
  sql: sqlTag,
  tree: treeTag,
});
