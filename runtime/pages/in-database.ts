// Each filter and sort is a query over the one before. The trees are written out, so that paging needs no parser, and
// are made once, so that a provider can keep their translations.
import { frozen, providerOf } from "../providers/capture.js";
import type { ClauseNode, ExpressionNode, QueryNode } from "../providers/tree.js";
import type { SqlQuery } from "../providers/types.js";
import type { Operator, PageRequest } from "./request.js";

type Step = Operator | "ascending" | "descending";

const SIGNS = { eq: "===", ne: "!==", gt: ">", gte: ">=", lt: "<", lte: "<=" };
/** What a provider's errors show as the query. */
const TEXT = "toPage(query, parameters, options)";

const steps = new Map<Step, QueryNode>();

export async function pageInDatabase<T>(
  source: SqlQuery<T>,
  { page, size, sorts, filters }: PageRequest,
): Promise<{ rows: T[]; total: number }> {
  let query = source;
  for (const { column, operator, value } of filters) query = extended(query, operator, column, value);
  const total = await query.count();
  const start = (page - 1) * size;
  if (start >= total) return { rows: [], total };
  // A sort keeps the order before it among its ties.
  for (const { column, descending } of sorts.toReversed())
    query = extended(query, descending ? "descending" : "ascending", column);
  // A database may give ties in another order each time, and then pages would share rows.
  query = (query as any)[Symbol.for("linqua.sql.totalOrder")]();
  return { rows: await query.skip(start).take(size).toArray(), total };
}

function extended<T>(source: SqlQuery<T>, step: Step, column: string, value?: unknown): SqlQuery<T> {
  if (!steps.has(step)) steps.set(step, frozen({ text: TEXT, query: treeOf(step), sources: [] }).query);
  const tree = { query: steps.get(step)!, values: [source, column, value], outside: {}, text: TEXT };
  return providerOf(source)!.createQuery(tree) as SqlQuery<T>;
}

/** `from row in ${source}`, a clause on `row[${column}]`, and `select row`. */
function treeOf(step: Step): QueryNode {
  const span = { start: 0, end: TEXT.length };
  const hole = (index: number): ExpressionNode => ({ ...span, kind: "value", index });
  const row = (): ExpressionNode => ({ ...span, kind: "variable", name: "row" });
  const literal = (value: string | null): ExpressionNode => ({ ...span, kind: "literal", value });
  const member = (object: ExpressionNode, key: ExpressionNode): ExpressionNode => ({
    ...span,
    kind: "member",
    object,
    key,
    optional: false,
  });
  const binary = (left: ExpressionNode, operator: string, right: ExpressionNode): ExpressionNode => ({
    ...span,
    kind: "binary",
    left,
    operator,
    right,
  });
  const cell = (): ExpressionNode => member(row(), hole(1));

  let clause: ClauseNode;
  if (step === "ascending" || step === "descending") {
    const ordering = { ...span, kind: "ordering" as const, key: cell(), descending: step === "descending" };
    clause = { ...span, kind: "orderby", orderings: [ordering] };
  } else {
    const test: ExpressionNode =
      step === "contains" || step === "startsWith"
        ? {
            ...span,
            kind: "call",
            callee: member(cell(), literal(step === "contains" ? "includes" : step)),
            arguments: [hole(2)],
            optional: false,
          }
        : binary(cell(), SIGNS[step], hole(2));
    // To JavaScript, and so to the provider, null is less than 1.
    const isGuarded = step !== "eq" && step !== "ne";
    clause = {
      ...span,
      kind: "where",
      condition: isGuarded ? binary(binary(cell(), "!=", literal(null)), "&&", test) : test,
    };
  }
  const from: ClauseNode = { ...span, kind: "from", binding: { ...span, kind: "name", name: "row" }, source: hole(0) };
  return { ...span, kind: "query", clauses: [from, clause, { ...span, kind: "select", value: row() }] };
}
