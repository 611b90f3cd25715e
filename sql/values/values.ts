// What an expression of a query is while it is translated: the shape of a JavaScript value, with SQL at its leaves.
import type { ScalarType } from "../dialects/dialect.js";
import type { ColumnDefinition, ModelTable } from "../model.js";
import type { Ordering, Select, Source } from "../statement/select.js";
import { NULL, type Sql } from "../statement/sql.js";
import type { Outside } from "./outside.js";

/** What SQL's NULL can stand for. `empty` and `many` are the errors of operators such as `min` and `single`. */
export const BLANKS = ["null", "undefined", "nan", "empty", "many"] as const;
export type Blank = (typeof BLANKS)[number];

export interface Condition {
  readonly sql: Sql;
  /** Whether it may be NULL where it is false. */
  readonly loose?: boolean;
  /** A better way to write its opposite than with NOT. It is never NULL. */
  readonly negation?: Sql | undefined;
  /** What is known not to be NULL where it holds, and where it does not. */
  readonly ifTrue?: readonly Sql[] | undefined;
  readonly ifFalse?: readonly Sql[] | undefined;
}

export interface Scalar {
  readonly kind: "scalar";
  readonly type: ScalarType;
  readonly sql: Sql;
  /** Empty if `sql` is never NULL. */
  readonly blanks: readonly Blank[];
  /** With several blanks: where `sql` is NULL, the position in `BLANKS` of the one that is meant. */
  readonly which?: Sql | undefined;
  /** The column, where `sql` is a conversion of it. Only the column itself can use an index. */
  readonly stored?: { readonly sql: Sql; readonly column: ColumnDefinition } | undefined;
  readonly condition?: Condition | undefined;
  readonly outside?: Outside | undefined;
}

interface MayBeAbsent {
  /** Blank exactly where the value is, and in the same way. Its other values mean nothing. */
  readonly presence?: Scalar | undefined;
}

/** An object or an array of fixed length. */
export interface Composite extends MayBeAbsent {
  readonly kind: "composite";
  readonly form: "record" | "tuple";
  /** Its own properties. A row's associations are not among them. */
  names(): readonly string[];
  /** A member, as it is where the object is present. */
  get(name: string): Value | undefined;
  /** Whether its members are NULL anyway where it is absent. */
  readonly selfNulling?: boolean | undefined;
  readonly table?: ModelTable | undefined;
  /** The source that a row was read from. */
  readonly home?: Source | undefined;
  /** The associations that are among a row's names. */
  readonly included?: readonly string[];
  /** Makes a row of the same table from other columns. */
  readonly rebuild?: (column: (name: string) => Scalar, home: Source | undefined) => Composite;
  readonly outside?: Outside | undefined;
  /** A sequence whose first element it is, from which it can be fetched at one go. */
  readonly firstOf?: Sequence | undefined;
}

export interface Rows<Element = Value> {
  readonly select: Select;
  readonly element: Element;
}

/** A group's members, as the aggregates of its own GROUP BY see them. */
export interface Members<Element = Value> extends Rows<Element> {
  readonly filter: readonly Sql[];
  readonly orderBy: readonly Ordering[];
}

export interface Sequence<Element = Value> extends MayBeAbsent {
  readonly kind: "sequence";
  /** Makes a new select each time, for the caller to change. */
  open(): Rows<Element>;
  readonly members?: (() => Members<Element>) | undefined;
  /** A group's key. */
  readonly key?: Value;
  /** What `defaultIfEmpty` was called on. */
  readonly defaulted?: Sequence<Element>;
  /** The sequences that `concat` has put one after the other. */
  readonly parts?: readonly Sequence[];
  /** Likewise for `union`. */
  readonly unionOf?: readonly Sequence[];
  /** A sequence that has as many distinct elements as this has elements. */
  readonly distinctOf?: Sequence | undefined;
  /** Whether it is a `Set`, and not an array. */
  readonly isSet?: boolean | undefined;
  /** What `orderBy` was called on, and the keys so far, for `thenBy`. */
  readonly sorted?: { readonly source: Sequence; readonly by: (element: Value) => Ordering[] };
}

/** One of two values that have no common shape. */
export interface Choice {
  readonly kind: "choice";
  /** Never NULL. */
  readonly condition: Sql;
  readonly whenTrue: Value;
  readonly whenFalse: Value;
}

export type Value = Scalar | Composite | Sequence | Choice;

export function scalar(type: ScalarType, sql: Sql, blanks: readonly Blank[] = []): Scalar {
  return { kind: "scalar", type, sql, blanks };
}

export const blank = (kind: Blank): Scalar => scalar("none", NULL, [kind]);

export const ANY = scalar("any", { ...NULL, pieces: ["?"], varies: true });

/** Stands in for an outside value whose type says nothing. Whatever is done with it is allowed. */
export const ANYTHING = Symbol("anything");

export const isAny = (value: Value): boolean => value.kind === "scalar" && value.type === "any";

export const isNumber = (type: ScalarType): boolean => type === "integer" || type === "float" || type === "numeric";

export function composite(form: Composite["form"], members: ReadonlyMap<string, Value>): Composite {
  return { kind: "composite", form, names: () => [...members.keys()], get: (name) => members.get(name) };
}

export function tuple(items: readonly Value[]): Composite {
  return composite("tuple", new Map(items.map((item, index) => [String(index), item])));
}

/** Members are made when first used, and only once: fragments are compared by identity. */
export function memoized<Result>(make: (name: string) => Result): (name: string) => Result {
  const made = new Map<string, Result>();
  return (name) => {
    if (!made.has(name)) made.set(name, make(name));
    return made.get(name)!;
  };
}

const TYPE_NAMES: Readonly<Record<ScalarType, string>> = {
  integer: "a number",
  float: "a number",
  numeric: "a number",
  bigint: "a bigint",
  decimal: "a decimal",
  string: "a string",
  boolean: "a boolean",
  date: "a date",
  json: "a JSON value",
  bytes: "binary data",
  unknown: "a value of unknown type",
  none: "null or undefined",
  any: "a value",
};

/** For messages. */
export function describe(value: Value): string {
  if (value.kind === "scalar") return TYPE_NAMES[value.type];
  if (value.kind === "choice") return `either ${describe(value.whenTrue)} or ${describe(value.whenFalse)}`;
  if (value.kind === "sequence") return "a sequence";
  return value.table ? "a row" : value.form === "tuple" ? "an array" : "an object";
}
