// JavaScript's arithmetic and conversions. NaN is carried as NULL, which a database's own NaN would not compare like.
import type { ScalarType } from "../dialects/dialect.js";
import { allOf, anyOf, fragment, native, spelled, sql, when, ZERO, type Sql, type Template } from "../statement/sql.js";
import { Rank } from "../statement/template.js";
import { isBlank, isNotNull, present } from "./absence.js";
import { asKind, fromDocument, isJson, isKind, toDocument } from "./json.js";
import { bound, literal } from "./parameters.js";
import { OWN_SQL, refuse } from "./refusal.js";
import { momentOf } from "./storage.js";
import { ANY, blank, describe, isAny, isNumber, scalar, type Blank, type Scalar, type Value } from "./values.js";

export const WHITESPACE = literal(
  "\t\n\v\f\r \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff",
).sql;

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
  if (value.kind === "choice") {
    const [a, b] = [toNumber(value.whenTrue), toNumber(value.whenFalse)];
    return scalar(
      "float",
      when(value.condition, asFloat(a), asFloat(b)),
      a.blanks.length + b.blanks.length > 0 ? ["nan"] : [],
    );
  }
  const plain = value.kind === "scalar" ? numberFrom(value) : undefined;
  if (value.kind !== "scalar" || !plain) {
    refuse(`SQL cannot turn ${describe(value)} into a number as JavaScript does.`, OWN_SQL);
  }
  if (value.blanks.length === 0) return plain;
  if (plain.blanks.length > 0) return scalar(plain.type, when(isBlank(value, ["null"]).sql, ZERO, plain.sql), ["nan"]);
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
  // A stored date may be endless, or no date at all.
  if (value.type === "date") return scalar("integer", native("dateToInteger", value.sql), value.outside ? [] : ["nan"]);
  if (value.type === "string")
    return scalar("float", native("parseNumber", native("trim", value.sql, WHITESPACE)), ["nan"]);
  if (isJson(value) && !value.stored?.column.items) {
    const numbers = (["float", "boolean", "string"] as const).map((kind) => numberFrom(asKind(value, kind))!.sql);
    return scalar("float", sql("coalesce($0, $1, $2)", ...numbers), ["nan"]);
  }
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

/** Whether sums and products of it can be exact: it is whole, or is written in decimal digits. */
export const isExact = ({ type, outside }: Scalar): boolean =>
  type !== "float" || (outside?.ask(Number.isFinite) ?? false);

/** The same, as a number that the database calculates with exactly. */
export function exactly(value: Scalar): Sql {
  return value.type === "float" ? bound(value.outside!, "numeric") : value.sql;
}

/** `+` where a side is JSON, and joins text if that is a string. */
function jsonPlus(sides: readonly Scalar[]): Scalar {
  const [a, b] = sides.map(toNumber) as [Scalar, Scalar];
  const isText = anyOf(sides.filter(isJson).map((side) => isKind(side, "string")));
  const sum = scalar("float", sql("$0 + $1", asFloat(a), b.sql));
  return fromDocument(when(isText, toDocument(concatenate(sides)), toDocument(sum)), { blanks: ["nan"] });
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
  if (operator === "+" && (isJson(left) || isJson(right))) return jsonPlus([left, right] as Scalar[]);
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
      if ((a.type === "numeric" || b.type === "numeric") && isExact(a) && isExact(b)) {
        return calculated("numeric", sql(`$0 ${operator} $1`, native("exact", exactly(a)), exactly(b)), [a, b]);
      }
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
      const power = native("power", asFloat(a), b.sql);
      if (b.outside?.ask(isCount)) return calculated("float", power, [a, b]);
      const guarded =
        "case when $1 = 0 then 1 when $0 = 0 and $1 < 0 then $2 when $0 >= 0 or $1 = floor($1) then $3 end";
      return calculated("float", sql(guarded, asFloat(a), b.sql, INFINITY, power), [a, b], true);
    }
    case "&":
    case "|": {
      if (!isWhole) refuse(`'${operator}' can be translated only between integers.`, OWN_SQL);
      const [x, y] = [a, b].map((side) => sql("coalesce(cast($0 as bigint), 0)", side.sql));
      return scalar("integer", sql(`((($0 ${operator} $1) + 2147483648) & 4294967295) - 2147483648`, x!, y!));
    }
    default:
      return refuse(`The operator '${operator}' has no translation to SQL.`, OWN_SQL);
  }
}

function bigintArithmetic([a, b]: readonly Scalar[], operator: string): Scalar {
  if (!a || !b)
    refuse("A bigint cannot be mixed with other types.", "Convert one side with 'Number(…)' or 'BigInt(…)'.");
  if (!["+", "-", "*", "/", "%"].includes(operator)) {
    refuse(`The operator '${operator}' has no translation to SQL for bigints.`, OWN_SQL);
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
  const template = value.kind === "scalar" && (isJson(value) && !value.stored?.column.items ? "$0" : TEXT[value.type]);
  if (value.kind !== "scalar" || !template) {
    const hint = value.kind === "scalar" && value.type === "date" ? "Use 'toISOString()'." : OWN_SQL;
    refuse(`SQL cannot turn ${describe(value)} into text as JavaScript does.`, hint);
  }
  const text = isJson(value) ? jsonText(value) : sql(template, value.sql);
  if (value.blanks.length === 0) return text;
  const word = (kind: Blank): Sql => literal(kind === "nan" ? "NaN" : kind === "null" ? kind : "undefined").sql;
  const [first, ...others] = value.blanks;
  const words = others.reduce((rest, kind) => when(isBlank(value, [kind]).sql, word(kind), rest), word(first!));
  return sql("coalesce($0, $1)", text, words);
}

function jsonText(value: Scalar): Sql {
  return sql(
    "coalesce($0, $1, $2)",
    asKind(value, "string").sql,
    native("floatText", asKind(value, "float").sql),
    value.sql,
  );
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
