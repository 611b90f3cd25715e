// JavaScript's arithmetic and conversions. NaN is carried as NULL, which a database's own NaN would not compare like.
import type { ScalarType } from "../dialects/dialect.js";
import { allOf, fragment, native, spelled, sql, when, ZERO, type Sql, type Template } from "../statement/sql.js";
import { Rank } from "../statement/template.js";
import { isBlank, isNotNull, present } from "./absence.js";
import { literal } from "./parameters.js";
import { AFTER_FETCHING, refuse } from "./refusal.js";
import { momentOf } from "./storage.js";
import { ANY, blank, describe, isAny, isNumber, scalar, type Blank, type Scalar, type Value } from "./values.js";

export const INFINITY = native("infinity");

/** The result of a calculation whose SQL is NULL where an operand's is, and also elsewhere if `mayFail`. */
export function calculated(type: ScalarType, result: Sql, operands: readonly Scalar[], mayFail = false): Scalar {
  if (operands.some((operand) => operand.type === "none")) return blank("nan");
  const causes = new Set<Blank>(operands.flatMap((operand) => operand.blanks));
  if (mayFail) causes.add("nan");
  return scalar(type, result, causes.size > 1 ? ["nan"] : [...causes]);
}

/** As `Number(value)`. */
export function toNumber(value: Value): Scalar {
  if (isAny(value)) return scalar("float", ANY.sql);
  const plain = value.kind === "scalar" ? numberFrom(value) : undefined;
  if (value.kind !== "scalar" || !plain) {
    refuse(`SQL cannot turn ${describe(value)} into a number as JavaScript does.`, AFTER_FETCHING);
  }
  if (value.blanks.length === 0) return plain;
  const others = value.blanks.filter((kind) => kind !== "null");
  const failure: Blank[] =
    others.length === 0 ? [] : others.length === 1 && others[0] !== "undefined" ? others : ["nan"];
  if (value.type === "none" && !value.blanks.includes("null")) return blank("nan");
  if (others.length === 0) return scalar(plain.type, sql("coalesce($0, 0)", plain.sql));
  return scalar(plain.type, when(isBlank(value, ["null"]).sql, ZERO, plain.sql), failure);
}

function numberFrom(value: Scalar): Scalar | undefined {
  if (isNumber(value.type)) return present(value);
  if (value.type === "none") return scalar("integer", native("noInteger"));
  if (value.type === "boolean") return scalar("integer", native("booleanToInteger", value.sql));
  if (value.type === "date") return scalar("integer", native("dateToInteger", value.sql));
  return value.type === "bigint" || value.type === "decimal" ? scalar("float", asFloat(value)) : undefined;
}

export function asFloat(value: Scalar): Sql {
  return value.type === "float" ? value.sql : native("asFloat", value.sql);
}

/** A database may calculate in 32 bits, and overflow. What has an operator has been widened already. */
function widened({ sql: value, type }: Scalar): Sql {
  return value.rank < Rank.atom && value.varies
    ? value
    : native(type === "bigint" ? "wideBigint" : "wideInteger", value);
}

const isNonZero = (value: unknown): boolean => Number(value) !== 0;
const isCount = (value: number): boolean => Number.isInteger(value) && value > 0;

export function arithmetic(left: Value, operator: string, right: Value): Scalar {
  const isText = (value: Value): boolean =>
    value.kind !== "scalar" || ["string", "date", "decimal"].includes(value.type);
  if (operator === "+" && (isAny(left) || isAny(right))) return ANY;
  if (operator === "+" && (isText(left) || isText(right))) {
    if ([left, right].every((side) => side.kind === "scalar" && side.type !== "string" && side.type !== "date")) {
      refuse("A decimal is a string, so '+' would join its digits.", "To add it, write 'Number(…)' around it.");
    }
    return concatenate([left, right]);
  }
  const bigints = [left, right].filter((side) => side.kind === "scalar" && side.type === "bigint") as Scalar[];
  if (bigints.length > 0) return isAny(left) || isAny(right) ? ANY : bigintArithmetic(bigints, operator);

  const [a, b] = [toNumber(left), toNumber(right)];
  const isWhole = a.type === "integer" && b.type === "integer";
  const hasSafeDivisor = (): boolean => b.outside?.ask(isNonZero) ?? false;
  const float = (template: Template, mayFail = false): Scalar => {
    // One float makes the operation a float's.
    const first = b.type === "float" && operator !== "/" ? a.sql : asFloat(a);
    const dividend = operator === "/" && a.type === "float" ? native("dividend", first) : first;
    return calculated("float", sql(template, dividend, b.sql, INFINITY), [a, b], mayFail);
  };
  switch (operator) {
    case "+":
    case "-":
    case "*":
      if (isWhole) return calculated("integer", sql(`$0 ${operator} $1`, widened(a), b.sql), [a, b]);
      return float(`$0 ${operator} $1`);
    case "/":
      return hasSafeDivisor()
        ? float("$0 / $1")
        : float("case when $1 = 0 then nullif($0, 0) * $2 else $0 / $1 end", true);
    case "%": {
      const divisor = hasSafeDivisor() ? "$1" : "nullif($1, 0)";
      if (isWhole) return calculated("integer", sql(`$0 % ${divisor}`, a.sql, b.sql), [a, b], divisor !== "$1");
      return float(({ functions }) => functions.remainder.replace("$2", () => divisor), divisor !== "$1");
    }
    case "**": {
      if (b.outside?.ask(isCount)) return float("power($0, $1)");
      const guarded =
        "case when $1 = 0 then 1 when $0 = 0 and $1 < 0 then $2 when $0 >= 0 or $1 = floor($1) then power($0, $1) end";
      return float(guarded, true);
    }
    case "&":
    case "|": {
      if (!isWhole) refuse(`'${operator}' can be translated only between integers.`, AFTER_FETCHING);
      const [x, y] = [a, b].map((side) => sql("coalesce(cast($0 as bigint), 0)", side.sql));
      return scalar("integer", sql(`((($0 ${operator} $1) + 2147483648) & 4294967295) - 2147483648`, x!, y!));
    }
    default:
      return refuse(`The operator '${operator}' has no translation to SQL.`, AFTER_FETCHING);
  }
}

function bigintArithmetic([a, b]: readonly Scalar[], operator: string): Scalar {
  if (!a || !b)
    refuse("A bigint cannot be mixed with other types.", "Convert one side with 'Number(…)' or 'BigInt(…)'.");
  if (!["+", "-", "*", "/", "%"].includes(operator)) {
    refuse(`The operator '${operator}' has no translation to SQL for bigints.`, AFTER_FETCHING);
  }
  const template = operator === "/" ? spelled("bigintQuotient") : `$0 ${operator} $1`;
  const mayFail = (operator === "/" || operator === "%") && !b.outside?.ask(isNonZero);
  const result = sql(template, widened(a), mayFail ? sql("nullif($0, 0)", b.sql) : b.sql);
  return scalar("bigint", result, mayFail || a.blanks.length + b.blanks.length > 0 ? ["nan"] : []);
}

export function negate(value: Value): Scalar {
  const operand = value.kind === "scalar" && value.type === "bigint" ? value : toNumber(value);
  const isWhole = operand.type === "integer" || operand.type === "bigint";
  return calculated(operand.type, sql("-$0", fragment(["(", isWhole ? widened(operand) : operand.sql, ")"])), [
    operand,
  ]);
}

/** A calculation that takes no notice of NULL operands, made NULL where any is. */
export function strictly(result: Sql, operands: readonly Scalar[]): Sql {
  return when(allOf(operands.map(isNotNull)), result);
}

const TEXT: Readonly<Partial<Record<ScalarType, Template>>> = {
  string: "$0",
  any: "$0",
  none: "null",
  integer: spelled("integerText"),
  bigint: "cast($0 as text)",
  decimal: "cast($0 as text)",
  float: spelled("floatText"),
  numeric: spelled("numericText"),
  boolean: "case when $0 then 'true' when not $0 then 'false' end",
};

/** As `String(value)`. */
export function toText(value: Value): Sql {
  if (value.kind === "choice") return when(value.condition, toText(value.whenTrue), toText(value.whenFalse));
  const template = value.kind === "scalar" && TEXT[value.type];
  if (value.kind !== "scalar" || !template) {
    const hint = value.kind === "scalar" && value.type === "date" ? "Use 'toISOString()'." : AFTER_FETCHING;
    refuse(`SQL cannot turn ${describe(value)} into text as JavaScript does.`, hint);
  }
  const text = sql(template, value.sql);
  if (value.blanks.length === 0) return text;
  const word = (kind: Blank): Sql => literal(kind === "nan" ? "NaN" : kind === "null" ? kind : "undefined").sql;
  const [first, ...others] = value.blanks;
  const words = others.reduce((rest, kind) => when(isBlank(value, [kind]).sql, word(kind), rest), word(first!));
  return sql("coalesce($0, $1)", text, words);
}

export function concatenate(parts: readonly Value[]): Scalar {
  const texts = parts.map(toText).flatMap((text) => {
    const isBare = text.rank === Rank.atom || text.pieces.includes(" || ");
    return [" || ", ...(isBare ? [text] : ["(", text, ")"])];
  });
  return scalar("string", parts.length === 1 ? toText(parts[0]!) : fragment(texts.slice(1), Rank.other));
}

export function toIsoText(date: Scalar): Sql {
  return native("isoText", momentOf(date));
}
