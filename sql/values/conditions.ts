// Two-valued logic on top of SQL's three-valued, and JavaScript's idea of truth.
import { allOf, anyOf, FALSE, sql, TRUE, type Sql } from "../statement/sql.js";
import { isNotNull, isNull, presenceOf } from "./absence.js";
import { asKind, isJson, JSON_KINDS } from "./json.js";
import { OWN_SQL, refuse } from "./refusal.js";
import { describe, isNumber, scalar, type Condition, type Scalar, type Value } from "./values.js";

export const ALWAYS: Condition = { sql: TRUE };
export const NEVER: Condition = { sql: FALSE };

export function not(condition: Condition): Condition {
  if (condition.sql === TRUE || condition.sql === FALSE) return condition.sql === TRUE ? NEVER : ALWAYS;
  return {
    sql: condition.negation ?? sql(condition.loose ? "$0 is not true" : "not ($0)", condition.sql),
    negation: condition.loose ? undefined : condition.sql,
    ifTrue: condition.ifFalse,
    ifFalse: condition.ifTrue,
  };
}

function combine(conditions: readonly Condition[], neutral: Sql, facts: "ifTrue" | "ifFalse"): Condition {
  const rest = conditions.filter((condition) => condition.sql !== neutral);
  if (rest.length === 1) return rest[0]!;
  return {
    sql: (neutral === TRUE ? allOf : anyOf)(rest.map((condition) => condition.sql)),
    loose: rest.some((condition) => condition.loose),
    [facts]: rest.flatMap((condition) => condition[facts] ?? []),
  };
}

export const and = (...conditions: Condition[]): Condition => combine(conditions, TRUE, "ifTrue");
export const or = (...conditions: Condition[]): Condition => combine(conditions, FALSE, "ifFalse");

export function branch(condition: Condition, whenTrue: Condition, whenFalse: Condition): Condition {
  return or(and(condition, whenTrue), and(not(condition), whenFalse));
}

/** SQL that is true or false, and never NULL. */
export function strict(condition: Condition): Sql {
  const isConstant = condition.sql === TRUE || condition.sql === FALSE;
  return condition.loose && !isConstant ? sql("coalesce($0, false)", condition.sql) : condition.sql;
}

export function toBoolean(condition: Condition): Scalar {
  return { ...scalar("boolean", strict(condition)), condition };
}

export function truthOf(value: Value): Condition {
  if (value.kind === "choice") {
    return branch({ sql: value.condition }, truthOf(value.whenTrue), truthOf(value.whenFalse));
  }
  const tested = presenceOf(value);
  const facts = { loose: tested.blanks.length > 0, ifTrue: [tested.sql] };
  if (value.kind === "scalar") {
    if (value.condition) return value.condition;
    if (value.type === "boolean" || value.type === "any") return { sql: value.sql, ...facts };
    if (value.type === "string") return { sql: sql("$0 <> ''", value.sql), ...facts };
    if (isNumber(value.type) || value.type === "bigint") return { sql: sql("$0 <> 0", value.sql), ...facts };
    if (isJson(value) && !value.stored?.column.items) {
      const truths = JSON_KINDS.map((kind) => truthOf(asKind(value, kind)).sql);
      return { sql: sql("coalesce($0, $1, $2, $3)", ...truths, isNotNull(value)), ifTrue: facts.ifTrue };
    }
    if (value.type === "unknown") {
      refuse(`SQL cannot test ${describe(value)} for truth.`, `Compare it with null. Else: ${OWN_SQL}`);
    }
  }
  return { sql: isNotNull(tested), negation: isNull(tested), ifTrue: facts.ifTrue };
}
