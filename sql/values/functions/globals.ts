import { allOf, spelled, sql, type Template } from "../../statement/sql.js";
import { isBlank, isNotNull, presenceOf } from "../absence.js";
import {
  arithmetic,
  asFloat,
  calculated,
  exactly,
  INFINITY,
  isExact,
  strictly,
  toNumber,
  toText,
} from "../arithmetic.js";
import { toBoolean, truthOf } from "../conditions.js";
import { asKind, isJson, isJsonArray } from "../json.js";
import { literal } from "../parameters.js";
import { OWN_SQL, refuse } from "../refusal.js";
import { ANY, describe, isAny, isNumber, scalar, type Scalar, type Value } from "../values.js";
import { timeFromParts } from "./dates.js";
import { greatest, least } from "./method.js";

interface GlobalFunction {
  readonly takes: readonly [number, number];
  translate(...given: Value[]): Value;
}

const unary = (translate: (value: Value) => Value): GlobalFunction => ({ takes: [1, 1], translate });

/** `$1` is infinity. */
function math(template: Template, mayFail = false): GlobalFunction {
  return unary((value) => {
    const operand = toNumber(value);
    return calculated("float", sql(template, asFloat(operand), INFINITY), [operand], mayFail);
  });
}

function rounding(template: string): GlobalFunction {
  return unary((value) => (toNumber(value).type === "integer" ? toNumber(value) : math(template).translate(value)));
}

const periodic = (name: string): GlobalFunction => math(`case when abs($0) < $1 then ${name}($0) end`, true);

const logarithm = (call: string): GlobalFunction =>
  math(`case when $0 > 0 then ${call} when $0 = 0 then -$1 end`, true);

function extreme(pick: typeof least): GlobalFunction {
  const translate = (...given: Value[]): Scalar => {
    const operands = given.map(toNumber);
    const type = operands.every((operand) => operand.type === "integer")
      ? "integer"
      : operands.every(isExact) && operands.some((operand) => operand.type === "numeric")
        ? "numeric"
        : "float";
    if (operands.length === 1) return operands[0]!;
    const items = operands.map((operand) => (type === "float" ? asFloat(operand) : exactly(operand)));
    return calculated(type, strictly(pick(...items), operands), operands);
  };
  return { takes: [1, Infinity], translate };
}

export const GLOBAL_FUNCTIONS: Readonly<Record<string, GlobalFunction>> = {
  "Math.abs": unary((value) => {
    const operand = toNumber(value);
    return calculated(operand.type, sql("abs($0)", operand.sql), [operand]);
  }),
  "Math.floor": rounding("floor($0)"),
  "Math.ceil": rounding("ceil($0)"),
  // SQL's own takes halves away from zero, or to the even side.
  "Math.round": rounding("floor($0 + 0.5)"),
  "Math.trunc": rounding("trunc($0)"),
  "Math.sign": math("sign($0)"),
  "Math.sqrt": math("case when $0 >= 0 then sqrt($0) end", true),
  "Math.pow": { takes: [2, 2], translate: (base, exponent) => arithmetic(base, "**", exponent) },
  "Math.exp": math(spelled("exp")),
  "Math.log": logarithm("ln($0)"),
  "Math.log10": logarithm("log10($0)"),
  "Math.log2": logarithm("ln($0) / ln(2)"),
  "Math.sin": periodic("sin"),
  "Math.cos": periodic("cos"),
  "Math.tan": periodic("tan"),
  "Math.asin": math("case when abs($0) <= 1 then asin($0) end", true),
  "Math.acos": math("case when abs($0) <= 1 then acos($0) end", true),
  "Math.atan": math("atan($0)"),
  "Math.min": extreme(least),
  "Math.max": extreme(greatest),
  Number: unary(toNumber),
  "Number.isNaN": unary((value) => (value.kind === "scalar" ? toBoolean(isBlank(value, ["nan"])) : literal(false))),
  "Number.isInteger": unary((given) => {
    const value = isJson(given) ? asKind(given, "float") : given;
    if (value.kind !== "scalar" || !isNumber(value.type)) return isAny(value) ? ANY : literal(false);
    return scalar("boolean", allOf([isNotNull(value), sql("$0 = floor($0) and abs($0) < $1", value.sql, INFINITY)]));
  }),
  "Array.isArray": unary((value) => {
    if (isJson(value)) return toBoolean(isJsonArray(value));
    if (value.kind !== "composite" && value.kind !== "scalar")
      refuse(`SQL cannot tell whether ${describe(value)} is an array.`);
    return isAny(value)
      ? ANY
      : value.kind === "composite" && value.form === "tuple"
        ? scalar("boolean", isNotNull(presenceOf(value)))
        : literal(false);
  }),
  "Date.UTC": { takes: [1, 7], translate: timeFromParts },
  String: unary((value) => scalar("string", toText(value))),
  Boolean: unary((value) => toBoolean(truthOf(value))),
  BigInt: unary((value) => {
    if (isAny(value) || (value.kind === "scalar" && value.type === "bigint")) return value;
    const operand = toNumber(value);
    if (operand.type !== "integer") refuse("'BigInt' can be translated only for integers.", OWN_SQL);
    return calculated("bigint", sql("cast($0 as bigint)", operand.sql), [operand]);
  }),
  "new Date": unary((value) => {
    if (value.kind === "scalar" && (value.type === "string" || isJson(value)))
      refuse("SQL cannot read text as a date as JavaScript does.", OWN_SQL);
    const time = toNumber(value);
    return scalar("date", sql("trunc($0)", asFloat(time)), time.blanks.length > 0 ? ["undefined"] : []);
  }),
};
