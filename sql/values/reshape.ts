// Rebuilds a value with other SQL at its leaves: to carry it out of a select, or to make one value of two.
import type { ScalarType } from "../dialects/dialect.js";
import type { Source } from "../statement/select.js";
import { allOf, NULL, ONE, sql, when, type Sql } from "../statement/sql.js";
import { blanksOf, isNotNull, isNull, presenceOf, whichOf } from "./absence.js";
import { not, strict } from "./conditions.js";
import { refuse } from "./refusal.js";
import { fromStored, storedForm } from "./storage.js";
import {
  ANY,
  isAny,
  isNumber,
  memoized,
  scalar,
  type Choice,
  type Composite,
  type Condition,
  type Scalar,
  type Sequence,
  type Value,
} from "./values.js";

export interface Mapping {
  /** Values that are equal as keys have equal leaves. Constants are not passed. */
  leaf(leaf: Sql, binary: boolean): Sql;
  /** `path` leads to it from the value that is being mapped. */
  sequence?(path: readonly string[]): Value;
  /** The source that the new leaves come from, to which the associations of rows can be joined. */
  readonly home?: Source | undefined;
}

/** 1 or NULL, whatever column happened to show it. */
function marker(presence: Scalar): Scalar {
  const type = presence.type === "none" ? "none" : "integer";
  return { ...presence, type, sql: when(isNotNull(presence), ONE), stored: undefined, outside: undefined };
}

const whichIfBlank = (value: Scalar): Sql => when(isNull(value), whichOf(value));

/** Members are mapped when first used. */
export function mapLeaves(value: Value, mapping: Mapping, path: readonly string[] = []): Value {
  const leaf = (part: Sql, binary = false): Sql => (part.varies ? mapping.leaf(part, binary) : part);
  const where = (condition: Sql): Mapping => ({
    ...mapping,
    leaf: (part, binary) => mapping.leaf(when(condition, part), binary),
  });
  switch (value.kind) {
    case "scalar": {
      if (value.outside || isAny(value)) return value;
      const key = storedForm(value, "key");
      const mapped = key
        ? fromStored(leaf(key), value.stored!.column)
        : scalar(value.type, leaf(value.sql, value.type === "bytes"));
      return { ...mapped, blanks: value.blanks, which: value.which && leaf(whichIfBlank(value)) };
    }
    case "sequence":
      return mapping.sequence?.(path) ?? refuseSequence();
    case "choice":
      return {
        kind: "choice",
        condition: sql("coalesce($0, false)", leaf(value.condition)),
        whenTrue: mapLeaves(value.whenTrue, where(value.condition), path),
        whenFalse: mapLeaves(value.whenFalse, where(sql("not $0", value.condition)), path),
      };
    case "composite": {
      const presence = value.presence && (mapLeaves(marker(value.presence), mapping) as Scalar);
      if (value.outside) return { ...value, presence };
      const inner = value.presence && !value.selfNulling ? where(isNotNull(value.presence)) : mapping;
      const get = memoized((name) => {
        const member = value.get(name);
        return member && mapLeaves(member, inner, [...path, name]);
      });
      if (!value.rebuild) return { kind: "composite", form: value.form, names: value.names, get, presence };
      return { ...value.rebuild((name) => get(name) as Scalar, mapping.home), presence };
    }
  }
}

export function refuseSequence(): never {
  refuse(
    "SQL cannot compare or combine rows that hold sequences.",
    "Do this first, and add the nested query in a later 'select'.",
  );
}

/** Makes every member of a value whose members are made on first use. */
export function force<V extends Value>(value: V): V {
  if (value.kind === "choice") [value.whenTrue, value.whenFalse].forEach(force);
  else if (value.kind === "composite") for (const name of value.names()) force(value.get(name)!);
  return value;
}

export interface Merging {
  leaves(a: Sql, b: Sql, binary: boolean): Sql;
  /** For two values that have no common shape. */
  mismatch(a: Value, b: Value): Value;
}

export function commonType(a: ScalarType, b: ScalarType): ScalarType | undefined {
  if (a === b || b === "none") return a;
  if (a === "none") return b;
  if (!isNumber(a) || !isNumber(b)) return undefined;
  return a === "float" || b === "float" ? "float" : "numeric";
}

const isAbsent = (value: Value): value is Scalar => value.kind === "scalar" && value.type === "none";

/** One value that can be either `a` or `b`. Equal values have equal leaves, whichever they come from. */
export function merge(a: Value, b: Value, merging: Merging): Value {
  if (isAny(a) || isAny(b)) return ANY;
  if (a.kind === "scalar" && b.kind === "scalar") return mergeScalars(a, b, merging) ?? merging.mismatch(a, b);
  const objects = [a, b].filter((side) => side.kind === "composite");
  if (objects.length + [a, b].filter(isAbsent).length < 2) return merging.mismatch(a, b);

  const [first, last] = [objects[0]!, objects.at(-1)!];
  const [names, others] = [first.names(), last.names()];
  if (first.form !== last.form || names.length !== others.length || !names.every((name) => others.includes(name))) {
    return merging.mismatch(a, b);
  }
  const sides = [a, b] as (Composite | Scalar)[];
  const [left, right] = sides.map((side) => marker(presenceOf(side))) as [Scalar, Scalar];
  const presence = left.blanks.length + right.blanks.length > 0 ? mergeScalars(left, right, merging) : undefined;
  const inner: Merging = {
    ...merging,
    leaves: (x, y, binary) => merging.leaves(when(isNotNull(left), x), when(isNotNull(right), y), binary),
  };
  const get = memoized((name) => {
    if (!names.includes(name)) return undefined;
    const [x, y] = sides.map((side) => (side.kind === "composite" ? side.get(name)! : scalar("none", NULL)));
    return merge(x!, y!, inner);
  });
  const rebuild = first.table?.definition === last.table?.definition ? first.rebuild : undefined;
  if (!rebuild) return { kind: "composite", form: first.form, names: () => names, get, presence };
  return { ...rebuild((name) => get(name) as Scalar, undefined), presence };
}

function mergeScalars(a: Scalar, b: Scalar, merging: Merging): Scalar | undefined {
  const type = commonType(a.type, b.type);
  if (!type) return undefined;
  const blanks = blanksOf([a.blanks, b.blanks], () => merging.leaves(whichIfBlank(a), whichIfBlank(b), false));
  const column = a.stored?.column;
  const [left, right] = [storedForm(a, "key"), storedForm(b, "key")];
  if (left && right && column === b.stored?.column)
    return { ...fromStored(merging.leaves(left, right, false), column!), ...blanks };
  return { ...scalar(type, type === "none" ? NULL : merging.leaves(a.sql, b.sql, type === "bytes")), ...blanks };
}

/** As `condition ? whenTrue : whenFalse`. */
export function choose(condition: Condition, whenTrue: Value, whenFalse: Value): Value {
  if (isAbsent(whenTrue) && !isAbsent(whenFalse)) return choose(not(condition), whenFalse, whenTrue);
  if ((whenTrue.kind === "composite" || whenTrue.kind === "sequence") && isAbsent(whenFalse)) {
    return onlyWhere(condition, whenTrue, whenFalse);
  }
  return merge(whenTrue, whenFalse, {
    leaves: (a, b) => when(condition.sql, a, b),
    mismatch: (a, b): Choice => ({ kind: "choice", condition: strict(condition), whenTrue: a, whenFalse: b }),
  });
}

/** Leaves the members alone, so a row keeps the joins of its associations. */
function onlyWhere(condition: Condition, value: Composite | Sequence, otherwise: Scalar): Value {
  const own = presenceOf(value);
  const presence = {
    ...scalar("integer", when(allOf([condition.sql, isNotNull(own)]), ONE)),
    ...blanksOf([own.blanks, otherwise.blanks], () => when(condition.sql, whichOf(own), whichOf(otherwise))),
  };
  return value.kind === "sequence"
    ? { ...value, presence }
    : { ...value, presence, selfNulling: false, firstOf: undefined };
}
