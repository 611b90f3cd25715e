// One element of a sequence as a value, as `first` and its kin give it.
import { ONE, sql, subquery, when, type Sql } from "../statement/sql.js";
import { blanksOf, codeOf, guard, isNotNull, presenceOf, whichOf } from "../values/absence.js";
import { property } from "../values/properties.js";
import { mapLeaves } from "../values/reshape.js";
import { isAny, scalar, type Blank, type Scalar, type Sequence, type Value } from "../values/values.js";
import { count } from "./aggregates.js";
import { selectMany } from "./joins.js";
import { toSequence } from "./lists.js";
import { tieBreakers } from "./ordering.js";
import { take } from "./paging.js";
import { map, sequence } from "./sequences.js";

/** The first element, or the blank `ifEmpty`. */
export function element(source: Sequence, ifEmpty: Blank, { isUnique = false } = {}): Value {
  const first = isUnique ? source : take(settled(source), ONE);
  const { select, element: value } = first.open();
  if (isAny(value)) return value;
  const read = (leaf: Sql): Sql => subquery(select, leaf);
  const found = (): Scalar => scalar("integer", read(ONE), [ifEmpty]);
  const blanks = (own: Scalar): Pick<Scalar, "blanks" | "which"> =>
    blanksOf([own.blanks, [ifEmpty]], () =>
      own.blanks.length === 0 ? codeOf(ifEmpty) : sql("coalesce($0, $1)", read(whichOf(own)), codeOf(ifEmpty)),
    );
  const nested = (path: readonly string[]): Value => {
    const at = (root: Value): Value => path.reduce(property, root);
    const inner = at(value);
    const key = inner.kind === "sequence" &&
      inner.key && {
        key: element(
          map(source, (e) => property(at(e), "key")),
          ifEmpty,
        ),
      };
    const isSet = inner.kind === "sequence" && inner.isSet;
    return { ...selectMany(first, (outer) => toSequence(at(outer))), ...key, isSet };
  };

  if (value.kind === "scalar") {
    if (value.type === "none") return { ...scalar("none", value.sql), ...blanks(value) };
    const mapped = value.sql.varies
      ? (mapLeaves(value, { leaf: read }) as Scalar)
      : scalar(value.type, read(value.sql));
    return { ...mapped, ...blanks(value) };
  }
  const mapped = mapLeaves(value, { leaf: read, sequence: nested });
  if (mapped.kind === "choice" || value.kind === "choice") return guard(mapped, found(), false);
  const own = presenceOf(value);
  const presence = { ...scalar("integer", read(when(isNotNull(own), ONE))), ...blanks(own) };
  return mapped.kind === "composite" ? { ...mapped, presence, firstOf: first } : { ...(mapped as Sequence), presence };
}

/** Each member of an object is read by a subquery of its own, and all of them must find the same row. */
function settled(source: Sequence): Sequence {
  return sequence(() => {
    const rows = source.open();
    if (rows.element.kind !== "scalar") rows.select.orderBy = [...rows.select.orderBy, ...tieBreakers(rows.select)];
    return rows;
  });
}

export function onlyElement(source: Sequence, ifEmpty: Blank): Value {
  const atMostOne = when(sql("$0 < 2", count(source).sql), ONE);
  return guard(element(source, ifEmpty), scalar("integer", atMostOne, ["many"]), false);
}
