// `linq.tree` and `linq.sql` as they run with no build step.
import { toSite } from "../../compiler/tree/to-site.js";
import { analyzeQuery, sourceOfStrings } from "../../grammar/index.js";
import { capture, frozen, toSqlQuery, type Site } from "./capture.js";
import type { QueryTree } from "./tree.js";
import type { SqlQuery } from "./types.js";

interface Prepared {
  readonly site: Site;
  readonly globals: QueryTree["outside"];
}

const prepared = new WeakMap<TemplateStringsArray, Prepared>();

function prepare(strings: TemplateStringsArray): Prepared {
  const query = analyzeQuery(sourceOfStrings(strings.raw), { async: false });
  if (query.errors[0]) throw new SyntaxError(query.errors[0].message);
  const { site, outsideNames } = toSite(query);
  const readers = outsideNames.map((name) => [name, () => Reflect.get(globalThis, name)]);
  return { site: frozen(site), globals: Object.freeze(Object.fromEntries(readers)) };
}

export function treeTag<T = any>(strings: TemplateStringsArray, ...holes: unknown[]): QueryTree<T> {
  let template = prepared.get(strings);
  if (!template) prepared.set(strings, (template = prepare(strings)));
  return capture(template.site, holes, template.globals);
}

export function sqlTag<T = any>(strings: TemplateStringsArray, ...holes: unknown[]): SqlQuery<T> {
  return toSqlQuery(treeTag<T>(strings, ...holes));
}
