// GROUP BY, for `group` and for `distinct`.
import { ascending, type Ordering, type Select } from "../statement/select.js";
import { sql, type Sql } from "../statement/sql.js";
import { equal } from "../values/comparisons.js";
import { force, leavesOf, mapLeaves } from "../values/reshape.js";
import type { Rows, Sequence, Value } from "../values/values.js";
import { tieBreakers } from "./ordering.js";
import { map, sequence, where } from "./sequences.js";

interface Groups extends Rows {
  /** The select with the GROUP BY, which `select` wraps. */
  readonly grouped: Select;
  /** The order of the rows that were grouped. */
  readonly memberOrder: readonly Ordering[];
}

/** A row for each distinct `key`, in first-seen order if the rows have an order. */
export function groupRows(rows: Select, key: Value): Groups {
  const leaves = leavesOf(key);

  const isOrderedByKey = rows.orderBy.every((ordering) => leaves.has(ordering.key));
  let grouped = isOrderedByKey ? rows.unpaged() : rows.numbered();
  const memberOrder = grouped.orderBy;
  let columns = key;
  // A database may not see that a subquery in the select list is the one that it grouped by.
  if ([...leaves].some((leaf) => leaf.hasSubquery)) {
    const inner = grouped;
    grouped = inner.wrap();
    const home = inner.wrapper;
    columns = force(mapLeaves(key, { leaf: (leaf, binary) => inner.output(leaf, { binary }), home }));
  }

  const keys = new Set<Sql>();
  const keyed = (leaf: Sql, binary = false): Sql => (keys.add(leaf), grouped.output(leaf, { binary }));
  const select = grouped.wrap();
  const element = force(mapLeaves(columns, { leaf: keyed, home: grouped.wrapper }));
  const first = (ordering: Ordering): Sql => grouped.output(sql("min($0)", ordering.key), { aggregate: true });
  select.orderBy = isOrderedByKey
    ? memberOrder.map((ordering) => ({ ...ordering, key: keyed(ordering.key), time: undefined }))
    : memberOrder.map((ordering) => ascending(first(ordering)));
  grouped.groupBy = [...keys];
  grouped.orderBy = [];
  return { select, element, grouped, memberOrder };
}

export function distinct(source: Sequence): Sequence {
  const open = (): Rows => {
    const { select, element } = source.open();
    return groupRows(select, element);
  };
  return { ...sequence(open), distinctOf: source };
}

/** The first row with each key. Where the order leaves that open, the tables' keys decide. */
export function distinctBy<Element>(source: Sequence<Element>, keyOf: (element: Element) => Value): Sequence<Element> {
  return sequence(() => {
    const rows = source.open();
    const inner = rows.select.unpaged();
    const position = inner.rowNumber([...leavesOf(keyOf(rows.element))], [...inner.orderBy, ...tieBreakers(inner)]);
    const select = inner.wrap();
    select.where.push(sql("$0 = 1", position));
    return { select, element: rows.element };
  });
}

/**
 * A group is read in two ways. Its aggregates belong to the GROUP BY where they can. For anything else, the source
 * is read again for the rows that have its key.
 */
export function groupBy<Element>(
  source: Sequence<Element>,
  keyOf: (element: Element) => Value,
  memberOf: (element: Element) => Value,
): Sequence {
  return sequence(() => {
    const rows = source.open();
    const { select, element: key, grouped, memberOrder } = groupRows(rows.select, keyOf(rows.element));
    const member = memberOf(rows.element);
    const { open } = map(
      where(source, (element) => equal(keyOf(element), key, "key")),
      memberOf,
    );
    const members = { select: grouped, element: member, filter: [], orderBy: memberOrder };
    return { select, element: { kind: "sequence", open, key, members: () => members } };
  });
}
