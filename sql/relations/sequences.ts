// The operators that need only one select. An element is a value, or the variables that a query has in scope.
import { ascending, Select, type Ordering } from "../statement/select.js";
import { sql, TRUE, type Sql } from "../statement/sql.js";
import { isBlank, presenceOf } from "../values/absence.js";
import { refuse } from "../values/refusal.js";
import { storedForm } from "../values/storage.js";
import { describe, type Condition, type Rows, type Sequence, type Value } from "../values/values.js";

export function sequence<Element>(open: () => Rows<Element>): Sequence<Element> {
  return { kind: "sequence", open };
}

export function only<Element>(element: Element): Sequence<Element> {
  return sequence(() => ({ select: new Select(), element }));
}

export function map<From, To>(source: Sequence<From>, project: (element: From) => To): Sequence<To> {
  const apply = <R extends Rows<From>>(rows: R): R & Rows<To> => ({ ...rows, element: project(rows.element) }) as never;
  const { members } = source;
  return { kind: "sequence", open: () => apply(source.open()), members: members && (() => apply(members())) };
}

/** `learn` gives the element as it is known to be once the condition holds. */
export function where<Element>(
  source: Sequence<Element>,
  test: (element: Element) => Condition,
  learn: (element: Element, condition: Condition) => Element = (element) => element,
): Sequence<Element> {
  const { members } = source;
  return {
    kind: "sequence",
    open() {
      const { select, element } = source.open();
      const condition = test(element);
      const filtered = condition.sql === TRUE ? select : select.unpaged();
      filtered.where.push(condition.sql);
      return { select: filtered, element: learn(element, condition) };
    },
    members:
      members &&
      (() => {
        const all = members();
        const condition = test(all.element);
        return { ...all, element: learn(all.element, condition), filter: [...all.filter, condition.sql] };
      }),
  };
}

/** The earlier order breaks ties, as it does in a stable sort. */
export function orderBy<Element>(source: Sequence<Element>, by: (element: Element) => Ordering[]): Sequence<Element> {
  const { members } = source;
  return {
    kind: "sequence",
    open() {
      const rows = source.open();
      const select = rows.select.unpaged();
      select.orderBy = [...by(rows.element), ...select.orderBy];
      return { ...rows, select };
    },
    members:
      members &&
      (() => {
        const all = members();
        return { ...all, orderBy: [...by(all.element), ...all.orderBy] };
      }),
  };
}

export function orderingsOf(key: Value, descending: boolean): Ordering[] {
  if (key.kind === "composite" && key.form === "tuple" && !key.presence) {
    return key.names().flatMap((name) => orderingsOf(key.get(name)!, descending));
  }
  if (key.kind !== "scalar" || ["json", "bytes"].includes(key.type)) {
    refuse(`SQL cannot sort by ${describe(key)}.`, "Sort by its members.");
  }
  const orderings = [{ key: storedForm(key, "order") ?? key.sql, descending, nullable: key.blanks.length > 0 }];
  if (key.which && key.blanks.includes("nan")) {
    orderings.push({ key: isBlank(presenceOf(key), ["nan"]).sql, descending, nullable: false });
  }
  // A constant orders nothing, and would be read as a column's position.
  return orderings.filter((ordering) => ordering.key.varies);
}

export const RANDOM_ORDER = ascending({ ...sql("random()"), varies: true });

export function reverse(source: Sequence): Sequence {
  return sequence(() => {
    const rows = source.open();
    // A rehearsal cannot see whether another query has an order.
    const isUnknown = rows.select.sources.some(({ body }) => body.kind === "table" && body.isStandIn);
    if (rows.select.orderBy.length === 0 && !isUnknown) {
      refuse("Rows of a database have no order to reverse or to be last in.", "Add an 'orderby' first.");
    }
    const select = rows.select.unpaged();
    const total = [...select.orderBy, ...tieBreakers(select)];
    select.orderBy = total.map((ordering) => ({ ...ordering, descending: !ordering.descending }));
    return { ...rows, select };
  });
}

export function tieBreakers(select: Select): Ordering[] {
  const keys = select.identity().filter((key) => !select.orderBy.some((ordering) => ordering.key === key));
  return keys.map(ascending);
}

export function skip(source: Sequence, count: Sql): Sequence {
  return sequence(() => {
    const rows = source.open();
    const select = rows.select.unpaged();
    select.offset = count;
    return { ...rows, select };
  });
}

export function take(source: Sequence, count: Sql): Sequence {
  return sequence(() => {
    const rows = source.open();
    const select = rows.select.limit ? rows.select.wrap() : rows.select;
    select.limit = count;
    return { ...rows, select };
  });
}
