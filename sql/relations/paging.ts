// `skip` and `take`.
import { sql, type Sql } from "../statement/sql.js";
import { constant, type Outside } from "../values/outside.js";
import { bound } from "../values/parameters.js";
import { refuse } from "../values/refusal.js";
import { describe, isAny, isNumber, type Sequence, type Value } from "../values/values.js";
import { indexed } from "./ordering.js";
import { map, sequence, where } from "./sequences.js";

/** As in memory, a negative count is none and a fraction is cut off. */
export function rowCount(count: Outside): Sql {
  const whole = count.derive((given) => Math.min(Math.max(0, Math.trunc(given)), Number.MAX_SAFE_INTEGER), "rowCount");
  return bound(whole, "integer");
}

/** `skip` or `take`. LIMIT needs a constant, so a count that comes from an outer row is compared with row numbers. */
export function slice<Element>(name: "skip" | "take", source: Sequence<Element>, count: Value): Sequence<Element> {
  const page = name === "skip" ? skip : take;
  if (isAny(count)) return page(source, rowCount(constant(1)));
  if (count.kind !== "scalar" || !isNumber(count.type))
    refuse(`'${name}' needs a number, but this is ${describe(count)}.`);
  if (count.outside) return page(source, rowCount(count.outside));
  const kept = where(indexed(source, { needsOrder: false }), ([, index]) => ({
    sql: sql(`$0 + 1 ${name === "skip" ? ">" : "<="} $1`, index.sql, count.sql),
    loose: true,
  }));
  return map(kept, ([element]) => element);
}

export function skip<Element>(source: Sequence<Element>, count: Sql): Sequence<Element> {
  return sequence(() => {
    const rows = source.open();
    const select = rows.select.unpaged();
    select.offset = count;
    return { ...rows, select };
  });
}

export function take<Element>(source: Sequence<Element>, count: Sql): Sequence<Element> {
  return sequence(() => {
    const rows = source.open();
    const select = rows.select.limit ? rows.select.wrap() : rows.select;
    select.limit = count;
    return { ...rows, select };
  });
}
