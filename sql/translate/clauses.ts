// A query's clauses, each as an operator on the sequence of its variables.
import type { ClauseNode, ExpressionNode, OrderingNode, QueryNode } from "../../runtime/providers/index.js";
import { distinct, distinctBy, groupBy } from "../relations/grouping.js";
import { join } from "../relations/joins.js";
import { toSequence } from "../relations/lists.js";
import { orderBy } from "../relations/ordering.js";
import { slice } from "../relations/paging.js";
import { map, where } from "../relations/sequences.js";
import type { Ordering } from "../statement/select.js";
import { isNotNull, present } from "../values/absence.js";
import { equal } from "../values/comparisons.js";
import { refuse } from "../values/refusal.js";
import { ANY, type Condition, type Sequence, type Value } from "../values/values.js";
import { bind } from "./bindings.js";
import { translate, translateCollection } from "./expressions.js";
import { AS_ELEMENT, asOrder } from "./functions.js";
import { test } from "./logic.js";
import { NO_WHILE } from "./operators.js";
import { blame, blamed, knowing, type Scope } from "./scope.js";

export function translateQuery({ clauses }: QueryNode, outer: Scope): Sequence {
  let rows: Sequence<Scope> | undefined;
  let results: Sequence | undefined;
  for (const clause of clauses) {
    if (clause.kind === "select") results = map(rows!, (scope) => AS_ELEMENT.ofBody(clause.value, scope));
    else if (clause.kind === "distinct") results = blamed(clause, outer, distinct(results!));
    else if (clause.kind === "skip" || clause.kind === "take") {
      const page = <Element>(source: Sequence<Element>): Sequence<Element> =>
        blame(clause.count, outer, () => slice(clause.kind, source, translate(clause.count, outer)), source);
      if (results) results = page(results);
      else rows = page(rows!);
    } else if (clause.kind === "group") {
      const part = (node: ExpressionNode) => (scope: Scope) => translate(node, scope);
      results = blamed(clause.key, outer, groupBy(rows!, part(clause.key), part(clause.element)));
    } else if (clause.kind === "into" || (clause.kind === "from" && !rows)) {
      const source = clause.kind === "into" ? results! : sourceOf(clause.source, outer);
      rows = map(source, (element) => bind(clause.binding, element, outer));
      results = undefined;
    } else rows = apply(clause, rows!, outer);
  }
  return results!;
}

/** A sequence that is absent, which in memory would throw, has no rows. */
export function sourceOf(node: ExpressionNode, scope: Scope): Sequence {
  const source = blame(node, scope, () => toSequence(translateCollection(node, scope)), toSequence(ANY));
  const { presence } = source;
  return blamed(node, scope, presence ? where(present(source), () => ({ sql: isNotNull(presence) })) : source);
}

function apply(
  clause: Exclude<ClauseNode, { kind: "select" | "group" | "into" | "skip" | "take" | "distinct" }>,
  rows: Sequence<Scope>,
  outer: Scope,
): Sequence<Scope> {
  switch (clause.kind) {
    case "let":
      return map(rows, (scope) => bind(clause.binding, translate(clause.value, scope), scope));
    case "where":
      return where(
        rows,
        (scope) => test(clause.condition, scope),
        (scope, condition) => knowing(scope, condition.ifTrue),
      );
    case "orderby":
      return orderBy(rows, (scope) => clause.orderings.flatMap((ordering) => orderingsAt(ordering, scope)));
    case "distinctBy":
      return blamed(
        clause.key,
        outer,
        distinctBy(rows, (scope) => translate(clause.key, scope)),
      );
    case "skipWhile":
    case "takeWhile": {
      const words = clause.kind.replace("While", " while");
      const reject = (): never =>
        refuse(`'${words}' depends on the rows before each row, and SQL tests a row by itself.`, NO_WHILE);
      return blame(clause, outer, reject, rows);
    }
    case "from":
      return join(rows, {
        inner: (scope) => sourceOf(clause.source, scope),
        result: (scope, element) => bind(clause.binding, element, scope),
      });
    case "join": {
      const source = sourceOf(clause.source, outer);
      const keys = { start: clause.outerKey.start, end: clause.innerKey.end };
      const on = (scope: Scope, element: Value): Condition => {
        const left = translate(clause.outerKey, scope);
        const right = translate(clause.innerKey, bind(clause.binding, element, outer));
        return blame(keys, outer, () => equal(left, right, "join"), { sql: ANY.sql });
      };
      const { into, left, binding, start, end } = clause;
      if (into === undefined) {
        return join(rows, { inner: () => source, on, left, result: (scope, element) => bind(binding, element, scope) });
      }
      const matches = (scope: Scope): Sequence => where(source, (element) => on(scope, element));
      return map(rows, (scope) => bind({ kind: "name", name: into, start, end }, matches(scope), scope));
    }
  }
}

function orderingsAt({ key, descending, comparer }: OrderingNode, scope: Scope): Ordering[] {
  if (comparer) {
    const reject = (): never =>
      refuse(
        "A database cannot sort with a JavaScript comparer.",
        "Remove 'using': strings sort by the column's collation.",
      );
    blame(comparer, scope, reject, undefined);
  }
  return asOrder(descending).ofBody(key, scope);
}
