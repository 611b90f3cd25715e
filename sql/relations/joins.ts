// Puts the rows of two selects side by side.
import { Select } from "../statement/select.js";
import { ONE, type Sql } from "../statement/sql.js";
import { guard } from "../values/absence.js";
import { ALWAYS } from "../values/conditions.js";
import { scalar, type Condition, type Rows, type Sequence, type Value } from "../values/values.js";
import { only, sequence } from "./sequences.js";

export interface Join<Outer, Result> {
  inner(outer: Outer): Sequence;
  on?(outer: Outer, inner: Value): Condition;
  /** Whether an outer row that matches nothing is kept, with `undefined`. */
  readonly left?: boolean;
  result(outer: Outer, inner: Value): Result;
}

export function join<Outer, Result>(source: Sequence<Outer>, how: Join<Outer, Result>): Sequence<Result> {
  return sequence(() => {
    const outer = source.open();
    const innerSequence = how.inner(outer.element);
    const left = how.left || innerSequence.defaulted !== undefined;
    const isFromClause = !how.on;
    const inner = ((isFromClause && innerSequence.defaulted) || innerSequence).open();
    const condition = how.on?.(outer.element, inner.element) ?? ALWAYS;
    const joined = attach(outer.select, inner, condition.sql, isFromClause ? left : (how.left ?? false));
    return { select: joined.select, element: how.result(outer.element, joined.element) };
  });
}

export function selectMany(source: Sequence, inner: (outer: Value) => Sequence): Sequence {
  return join(source, { inner, result: (_, element) => element });
}

export function defaultIfEmpty(source: Sequence): Sequence {
  const padded = join(only(undefined), { inner: () => source, left: true, result: (_, element) => element });
  return { ...padded, defaulted: source };
}

function attach(outer: Select, { select: original, element }: Rows, condition: Sql, left: boolean): Rows {
  // Outer rows that tie must not have their inner rows interleaved.
  const select = outer.orderBy.length > 0 && original.orderBy.length > 0 ? outer.numbered() : outer.unpaged();
  if (select.sources.length === 0) select.from({ kind: "select", select: new Select() });

  let inner = original;
  let marker = left && inner.sources.length === 1 && !inner.isPaged ? markerOf(inner) : undefined;
  if (inner.isPaged || inner.sources.length === 0 || (left && !marker)) {
    marker = inner.output(ONE);
    inner = inner.wrap();
  }
  const isOwnRow = element.kind === "composite" && element.home !== undefined && element.home.home.isWithin(inner);

  const last = inner.sources.at(-1)!;
  (last.left ? select.where : last.on).push(...inner.where, condition);
  last.left ||= left;
  for (const source of inner.sources) {
    select.sources.push(source);
    for (const moved of source.withFollowers()) moved.home = select;
  }
  select.orderBy = [...select.orderBy, ...inner.orderBy];
  return { select, element: left ? guard(element, scalar("integer", marker!, ["undefined"]), isOwnRow) : element };
}

/** Something of a select's only source that is NULL just where a left join found no row. */
function markerOf({ sources: [source] }: Select): Sql | undefined {
  return source!.body.kind === "select" ? source!.body.select.output(ONE) : source!.marker;
}
