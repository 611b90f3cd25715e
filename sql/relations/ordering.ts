// The order of rows, and their positions in it.
import { ascending, Select, Source, type Ordering } from "../statement/select.js";
import { NULL, sql, when, type Sql } from "../statement/sql.js";
import { isBlank, presenceOf } from "../values/absence.js";
import { asKind, isJson, JSON_KINDS, jsonKindOf, type JsonKind } from "../values/json.js";
import { refuse } from "../values/refusal.js";
import { storedForm } from "../values/storage.js";
import { describe, scalar, type Scalar, type Sequence, type Value } from "../values/values.js";
import { sequence } from "./sequences.js";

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
  // As in memory, strings come after numbers, and those after booleans.
  if (key.kind === "choice" ? isMixed(key) : isJson(key) && !key.stored?.column.items) {
    return JSON_KINDS.flatMap((kind) => orderingsOf(scalar(kind, whereOfKind(key, kind), ["null"]), descending));
  }
  if (key.kind !== "scalar" || ["json", "bytes"].includes(key.type)) {
    refuse(`SQL cannot sort by ${describe(key)}.`, "Sort by its members.");
  }
  const time = key.stored?.column.type.startsWith("timestamp") ? key.stored : undefined;
  const orderings: Ordering[] = [
    { key: storedForm(key, time ? "key" : "order") ?? key.sql, descending, nullable: key.blanks.length > 0, time },
  ];
  if (key.which && key.blanks.includes("nan")) {
    orderings.push({ key: isBlank(presenceOf(key), ["nan"]).sql, descending, nullable: false });
  }
  // A constant orders nothing, and would be read as a column's position.
  return orderings.filter((ordering) => ordering.key.varies);
}

/** Whether it is always a string, a number, a boolean or blank. */
function isMixed(value: Value): boolean {
  if (value.kind === "choice") return isMixed(value.whenTrue) && isMixed(value.whenFalse);
  return value.kind === "scalar" && (value.type === "none" || jsonKindOf(value) !== undefined);
}

function whereOfKind(value: Value, kind: JsonKind): Sql {
  if (value.kind === "choice")
    return when(value.condition, whereOfKind(value.whenTrue, kind), whereOfKind(value.whenFalse, kind));
  if (isJson(value)) return asKind(value, kind).sql;
  return value.kind === "scalar" && jsonKindOf(value) === kind ? value.sql : NULL;
}

export const RANDOM_ORDER = ascending({ ...sql("random()"), varies: true });

/** A rehearsal cannot see whether another query has an order. */
function mayBeOrdered({ orderBy: orderings, sources }: Select): boolean {
  const isUnknown = ({ body }: Source): boolean =>
    body.kind === "select" ? body.select.sources.some(isUnknown) : body.kind === "table" && body.isStandIn === true;
  return orderings.length > 0 || sources.some(isUnknown);
}

/** Each element with its position, from 0. */
export function indexed<Element>(
  source: Sequence<Element>,
  { needsOrder = true } = {},
): Sequence<readonly [Element, Scalar]> {
  return sequence(() => {
    const { select: given, element } = source.open();
    if (needsOrder && !mayBeOrdered(given))
      refuse(
        "Rows of a database have no index until they have an order.",
        "Sort them first, with 'orderby' or 'orderBy'.",
      );
    const select = given.numbered();
    return { select, element: [element, scalar("integer", sql("$0 - 1", select.orderBy[0]!.key))] };
  });
}

export function reverse(source: Sequence): Sequence {
  return sequence(() => {
    const rows = source.open();
    if (!mayBeOrdered(rows.select)) {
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

/** The same rows, in an order that has no ties between rows that differ. */
export function totallyOrdered(source: Sequence): Sequence {
  const settlePages = (select: Select): void => {
    for (const { body } of select.sources) if (body.kind === "select") settlePages(body.select);
    if (select.isPaged) select.orderBy = [...select.orderBy, ...tieBreakers(select)];
  };
  return sequence(() => {
    const rows = source.open();
    settlePages(rows.select);
    const select = rows.select.unpaged();
    const columns = select.hasIdentity ? [] : columnsOf(rows.element).filter(({ varies }) => varies);
    select.orderBy = [...select.orderBy, ...tieBreakers(select), ...columns.map(ascending)];
    return { ...rows, select };
  });
}

function columnsOf(value: Value): Sql[] {
  if (value.kind === "scalar") return [value.sql];
  if (value.kind === "choice") return [value.condition, ...columnsOf(value.whenTrue), ...columnsOf(value.whenFalse)];
  if (value.kind === "sequence") return value.key ? columnsOf(value.key) : [];
  return value.outside ? [] : value.names().flatMap((name) => columnsOf(value.get(name)!));
}
