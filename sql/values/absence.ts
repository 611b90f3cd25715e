// SQL has one NULL, where JavaScript has null, undefined and NaN. These keep track of which is meant.
import { allOf, anyOf, FALSE, NULL, numberLiteral, ONE, sql, TRUE, when, type Sql } from "../statement/sql.js";
import { BLANKS, isAny, scalar, type Blank, type Condition, type Scalar, type Value } from "./values.js";

export const NULLISH: readonly Blank[] = ["null", "undefined", "empty", "many"];

const CODES = BLANKS.map((_, index) => numberLiteral(index));
export const codeOf = (kind: Blank): Sql => CODES[BLANKS.indexOf(kind)]!;

/** Where `value` is blank, the code of its blank. */
export function whichOf({ blanks, which }: Scalar): Sql {
  return blanks.length > 1 ? which! : blanks[0] ? codeOf(blanks[0]) : NULL;
}

/** The blanks of a value that takes after one of `parts`. `which` is called only if there are several. */
export function blanksOf(parts: readonly (readonly Blank[])[], which: () => Sql): Pick<Scalar, "blanks" | "which"> {
  const blanks = BLANKS.filter((kind) => parts.some((part) => part.includes(kind)));
  return { blanks, which: blanks.length > 1 ? which() : undefined };
}

/** A column is NULL where its value is, except that JSON has a null of its own. */
const nullable = ({ type, stored, sql: value }: Scalar): Sql =>
  stored && (type !== "json" || stored.column.items) ? stored.sql : value;

export function isNull(value: Scalar): Sql {
  if (value.type === "none") return TRUE;
  return value.blanks.length === 0 ? FALSE : sql("$0 is null", nullable(value));
}

export function isNotNull(value: Scalar): Sql {
  if (value.type === "none") return FALSE;
  return value.blanks.length === 0 ? TRUE : sql("$0 is not null", nullable(value));
}

/** Whether `value` is one of the blanks `kinds`. */
export function isBlank(value: Scalar, kinds: readonly Blank[]): Condition {
  const possible = value.blanks.filter((kind) => kinds.includes(kind));
  if (possible.length === 0) return { sql: FALSE };
  if (possible.length === value.blanks.length) {
    return { sql: isNull(value), negation: isNotNull(value), ifFalse: [value.sql] };
  }
  return { sql: allOf([isNull(value), anyOf(possible.map((kind) => sql("$0 = $1", value.which!, codeOf(kind))))]) };
}

export const PRESENT = scalar("integer", ONE);

/** A scalar that is blank where `value` is. */
export function presenceOf(value: Exclude<Value, { kind: "choice" }>): Scalar {
  return value.kind === "scalar" ? value : (value.presence ?? PRESENT);
}

/** What reading a member of an absent value gives: undefined, unless the absence is an error. */
export function afterAbsence(presence: Scalar): Scalar {
  const errors = presence.blanks.filter((kind) => kind === "empty" || kind === "many");
  const others: Blank[] = errors.length < presence.blanks.length ? ["undefined"] : [];
  const which = (): Sql => when(isBlank(presence, errors).sql, whichOf(presence), codeOf("undefined"));
  return { ...presence, ...blanksOf([errors, others], which) };
}

/**
 * `value`, but blank as `presence` is wherever that is blank. `selfNulling` says that its SQL is NULL there already.
 */
export function guard(value: Value, presence: Scalar, selfNulling: boolean): Value {
  if (presence.blanks.length === 0 || isAny(value)) return value;
  if (value.kind === "scalar") return guardScalar(value, presence, selfNulling);
  if (value.kind === "choice") {
    const [whenTrue, whenFalse] = [guard(value.whenTrue, presence, false), guard(value.whenFalse, presence, false)];
    return { ...value, condition: allOf([isNotNull(presence), value.condition]), whenTrue, whenFalse };
  }
  const guarded = value.presence ? guardScalar(value.presence, presence, selfNulling) : presence;
  if (value.kind === "sequence") return { ...value, presence: guarded };
  return { ...value, presence: guarded, selfNulling: selfNulling && value.selfNulling, firstOf: undefined };
}

function guardScalar(value: Scalar, presence: Scalar, selfNulling: boolean): Scalar {
  const which = (): Sql =>
    value.blanks.length === 0 ? whichOf(presence) : when(isNull(presence), whichOf(presence), whichOf(value));
  return {
    ...scalar(
      presence.type === "none" ? "none" : value.type,
      selfNulling ? value.sql : when(isNotNull(presence), value.sql),
    ),
    ...blanksOf([value.blanks, presence.blanks], which),
    // Only its column says what an array holds.
    stored: selfNulling
      ? value.stored
      : value.stored?.column.items && { ...value.stored, sql: when(isNotNull(presence), value.stored.sql) },
  };
}

/** `value` where it is known not to be blank. */
export function present<V extends Value>(value: V): V {
  if (value.kind === "scalar") return value.type === "none" ? value : { ...value, blanks: [], which: undefined };
  return value.kind === "choice" ? value : { ...value, presence: undefined };
}

export function narrowed(value: Value, notNull: ReadonlySet<Sql>): Value {
  if (value.kind === "choice") return value;
  const { sql: marker, blanks } = presenceOf(value);
  return blanks.length > 0 && marker.varies && notNull.has(marker) ? present(value) : value;
}
