// Rebuilds a value with other SQL at its leaves: to carry it out of a select, or to make one value of two.
import type { ScalarType } from "../dialects/dialect.js";
import type { Source } from "../statement/select.js";
import { allOf, NULL, ONE, sql, when, type Sql } from "../statement/sql.js";
import { blanksOf, isNotNull, isNull, presenceOf, whichOf } from "./absence.js";
import { not, strict } from "./conditions.js";
import { comparable, isJson, toJsonValue } from "./json.js";
import { bound } from "./parameters.js";
import { refuse } from "./refusal.js";
import { collated, fromStored, storedForm } from "./storage.js";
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
      const column = collated(value);
      const mapped = key
        ? fromStored(leaf(key), value.stored!.column)
        : {
            ...scalar(value.type, leaf(comparable(value), value.type === "bytes")),
            stored: column && { ...value.stored!, sql: leaf(column) },
          };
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

/** Expressions that are equal in two rows exactly where `key` is. */
export function leavesOf(key: Value): Set<Sql> {
  const leaves = new Set<Sql>();
  force(mapLeaves(key, { leaf: (leaf) => (leaves.add(leaf), leaf) }));
  return leaves;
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
  else if (value.kind === "composite")
    for (const name of value.names()) if (!value.included?.includes(name)) force(value.get(name)!);
  return value;
}

export interface Merging {
  leaves(items: Sql[], binary: boolean): Sql;
  /** For values that have no common shape. */
  mismatch(values: readonly Value[]): Value;
  /** Whether the leaves are the columns of a UNION, which takes its types from the first two alone. */
  readonly isSet?: boolean;
}

export function commonType(a: ScalarType, b: ScalarType): ScalarType | undefined {
  if (a === b || b === "none") return a;
  if (a === "none") return b;
  if (!isNumber(a) || !isNumber(b)) return undefined;
  return a === "float" || b === "float" ? "float" : "numeric";
}

const isAbsent = (value: Value): value is Scalar => value.kind === "scalar" && value.type === "none";

/** One value that can be any of `values`. Equal values have equal leaves, whichever they come from. */
export function merge(values: readonly Value[], merging: Merging): Value {
  if (values.some(isAny)) return ANY;
  if (values.every((value) => value.kind === "scalar"))
    return mergeScalars(values, merging) ?? merging.mismatch(values);
  if (!values.every((value) => value.kind === "composite" || isAbsent(value))) return merging.mismatch(values);

  const objects = values.filter((value) => value.kind === "composite");
  const first = objects[0]!;
  const names = first.names();
  const hasShape = (other: Composite): boolean =>
    other.form === first.form &&
    other.names().length === names.length &&
    other.names().every((name) => names.includes(name));
  if (!objects.every(hasShape)) return merging.mismatch(values);

  const markers = values.map((value) => marker(presenceOf(value)));
  const presence = markers.some(({ blanks }) => blanks.length > 0) ? mergeScalars(markers, merging) : undefined;
  const inner: Merging = {
    ...merging,
    leaves: (items, binary) =>
      merging.leaves(
        items.map((item, index) =>
          item.varies || markers[index]!.type !== "none" ? when(isNotNull(markers[index]!), item) : item,
        ),
        binary,
      ),
  };
  const get = memoized((name) => {
    if (!names.includes(name)) return undefined;
    return merge(
      values.map((value) => (value.kind === "composite" ? value.get(name)! : scalar("none", NULL))),
      inner,
    );
  });
  const rebuild = objects.every(({ table }) => table?.definition === first.table?.definition)
    ? first.rebuild
    : undefined;
  if (!rebuild) return { kind: "composite", form: first.form, names: () => names, get, presence };
  return { ...rebuild((name) => get(name) as Scalar, undefined), presence };
}

/** Whether it is an array whose items plain JSON does not give back. */
const hasOwnItems = ({ stored }: Scalar): boolean =>
  ![undefined, "text", "integer", "boolean", "enum", "uuid"].includes(stored?.column.items);

const isWholeText = (text: string): boolean => /^(0|-?[1-9]\d{0,17})$/.test(text);

/** As in `settings.size ?? 10` and `price ?? "0"`, where the default takes the type of the column. */
function inOneType(values: readonly Scalar[]): readonly Scalar[] {
  if (values.some((value) => isJson(value) && !value.stored?.column.items)) return values.map(toJsonValue);
  if (!values.some(({ type }) => type === "decimal")) return values;
  return values.map((value) =>
    value.type === "string" && value.outside?.ask(isWholeText)
      ? scalar("decimal", bound(value.outside, "decimal"))
      : value,
  );
}

function mergeScalars(given: readonly Scalar[], merging: Merging): Scalar | undefined {
  const values = inOneType(given);
  const type = values.reduce<ScalarType | undefined>((all, next) => all && commonType(all, next.type), "none");
  if (!type) return undefined;
  const leaves = (items: Sql[], as: ScalarType): Sql => {
    const typed = (item: Sql): Sql =>
      item === NULL && merging.isSet && items.length > 2 ? sql(({ storage }) => storage.parameter(as), NULL) : item;
    return merging.leaves(items.map(typed), as === "bytes");
  };
  const blanks = blanksOf(
    values.map((value) => value.blanks),
    () => leaves(values.map(whichIfBlank), "integer"),
  );
  const column = values.find(({ stored }) => stored)?.stored!.column;
  const isAlike = ({ stored }: Scalar): boolean =>
    stored?.column === column ||
    (column?.items !== undefined && column.declared !== undefined && stored?.column.declared === column.declared);
  const keys = values.flatMap((value) =>
    column?.items && value.type === "none" ? NULL : (isAlike(value) && storedForm(value, "key")) || [],
  );
  if (keys.length === values.length) return { ...fromStored(merging.leaves(keys, false), column!), ...blanks };
  if (values.some(hasOwnItems)) return undefined;
  return {
    ...scalar(
      type,
      type === "none"
        ? NULL
        : leaves(
            values.map((value) => (merging.isSet ? comparable(value) : value.sql)),
            type,
          ),
    ),
    ...blanks,
  };
}

/** As `condition ? whenTrue : whenFalse`. */
export function choose(condition: Condition, whenTrue: Value, whenFalse: Value): Value {
  if (isAbsent(whenTrue) && !isAbsent(whenFalse)) return choose(not(condition), whenFalse, whenTrue);
  if ((whenTrue.kind === "composite" || whenTrue.kind === "sequence") && isAbsent(whenFalse)) {
    return onlyWhere(condition, whenTrue, whenFalse);
  }
  return merge([whenTrue, whenFalse], {
    leaves: ([a, b]) => when(condition.sql, a!, b),
    mismatch: ([a, b]): Choice => ({ kind: "choice", condition: strict(condition), whenTrue: a!, whenFalse: b! }),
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
