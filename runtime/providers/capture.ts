// From a template's unchanging part and one evaluation's values to a tree, and from a tree to its provider.
import { evaluateNode } from "./evaluate.js";
import type { ExpressionNode, QueryNode, QueryTree } from "./tree.js";
import type { SqlQuery } from "./types.js";
import { allNodes, isEvaluable } from "./walk.js";

/** All that is the same each time a template is evaluated. It survives JSON, which is how plugins write it. */
export interface Site {
  readonly text: string;
  readonly query: QueryNode;
  /** The sources and counts that are evaluated with the tag. Their values follow the holes'. */
  readonly sources: readonly ExpressionNode[];
  /** The indexes of the holes that stand in comments. */
  readonly ignored?: readonly number[];
}

export interface Provider {
  createQuery(tree: QueryTree): unknown;
}

export const PROVIDER = Symbol.for("linqua.provider");

/** Every evaluation shares a site's nodes, so no provider may change them. */
export function frozen(site: Site): Site {
  for (const node of allNodes(site.query)) {
    for (const field of Object.values(Object.freeze(node))) if (Array.isArray(field)) Object.freeze(field);
  }
  return site;
}

export function capture<T>(site: Site, values: unknown[], outside: QueryTree["outside"]): QueryTree<T> {
  const tree = { query: site.query, values, outside, text: site.text };
  // A table in a comment must not choose the query's database.
  for (const index of site.ignored ?? []) values[index] = undefined;
  for (const source of site.sources) values.push(evaluateNode(source, tree));
  return tree;
}

export function toSqlQuery<T>(tree: QueryTree<T>): SqlQuery<T> {
  const provider = providerOf(tree.values.find(providerOf)) ?? laterProvider(tree);
  if (provider) return provider.createQuery(tree) as SqlQuery<T>;

  const first = tree.query.clauses[0]!;
  const source = first.kind === "from" && first.source.kind === "value" ? tree.values[first.source.index] : [];
  const cause = source == null ? `its 'from' source is ${source}` : "none of its sources is one";
  throw new TypeError(
    `A linq.sql query needs a table or a query of a database, but ${cause}.\n` +
      "Take one from a model, as in 'db.customers' after 'db = await connect(url)'. For collections, use 'linq'.",
  );
}

/** Where a query starts from a plain list, its first table may stand in any later `from`. */
function laterProvider(tree: QueryTree): Provider | undefined {
  for (const node of allNodes(tree.query)) {
    if ((node.kind !== "from" && node.kind !== "join") || !isEvaluable(node.source)) continue;
    const provider = providerOf(evaluateNode(node.source, tree));
    if (provider) return provider;
  }
  return undefined;
}

export function providerOf(value: unknown): Provider | undefined {
  return (value as { [PROVIDER]?: Provider } | null | undefined)?.[PROVIDER];
}
