import { fragment, native, parameter, spelled, sql, type Sql, type Template } from "../../statement/sql.js";
import { concatenate, toNumber, toText, WHITESPACE } from "../arithmetic.js";
import { literal } from "../parameters.js";
import { OWN_SQL, refuse } from "../refusal.js";
import { isAny, scalar, type Scalar, type Value } from "../values.js";
import { greatest, least, row, TO_STRING, type Method } from "./method.js";

export function asText(value: Value): Sql {
  if (value.kind === "composite" && value.outside?.ask((given) => given instanceof RegExp)) refuseRegExp();
  return toText(value);
}

export function refuseRegExp(): never {
  refuse(
    "Regular expressions have no translation to SQL.",
    "Use 'includes', 'startsWith' or 'endsWith', or write the match in SQL with 'sqlFunction'.",
  );
}

/** As JavaScript reads a position: cut to a whole number, with NaN as 0. */
export function position(value: Value): Sql {
  const number = toNumber(value);
  const isSmall = number.outside?.ask((given) => Math.abs(given) < 1e9) ?? true;
  if (number.type === "integer" && number.blanks.length === 0 && isSmall) return native("position", number.sql);
  const whole = sql("coalesce(trunc($0), 0)", number.sql);
  return sql("cast($0 as integer)", least(greatest(whole, sql("-1e9")), sql("1e9")));
}

const find = (within: Sql, sought: Sql): Sql => native("find", within, sought);
const atLeastZero = (value: Sql): Sql => greatest(value, sql("0"));
const isNotNegative = (value: unknown): boolean => Number(value) >= 0;
const isFromStart = (value: Value): boolean => value.kind === "scalar" && (value.outside?.ask(isNotNegative) ?? false);
const isOmitted = (value: Value | undefined): boolean =>
  !value || (value.kind === "scalar" && value.type === "none" && !value.blanks.includes("null"));

/** An offset that counts from the end if it is negative. */
function offset(within: Sql, value: Value): Sql {
  if (isFromStart(value)) return position(value);
  const fromEnd = atLeastZero(sql("length($0) + $1", within, position(value)));
  return sql("case when $0 < 0 then $1 else $0 end", position(value), fromEnd);
}

function between(within: Sql, start: Sql, end: Sql | undefined): Scalar {
  if (!end) return scalar("string", sql("substr($0, $1 + 1)", within, start));
  return scalar("string", sql("substr($0, $1 + 1, $2)", within, start, atLeastZero(sql("$0 - $1", end, start))));
}

function trim(template: Template): Method {
  return {
    takes: [0, 0],
    translate: (receiver) => scalar("string", sql(template, receiver.sql, WHITESPACE)),
  };
}

function changeCase(name: "lower" | "upper"): Method {
  const collation = fragment([{ kind: "caseCollation" }]);
  return { takes: [0, 0], translate: (receiver) => scalar("string", native(name, receiver.sql, collation)) };
}

const REPEAT = spelled("repeat");

function pad(template: string): Method {
  const translate = (receiver: Scalar, length: Value, filler: Value = literal(" ")): Scalar => {
    const missing = atLeastZero(sql("$0 - length($1)", position(length), receiver.sql));
    const padding = sql("substr($0, 1, $1)", sql(REPEAT, asText(filler), missing), missing);
    return scalar("string", sql(template, receiver.sql, padding));
  };
  return { takes: [1, 2], translate };
}

/** `$&` and its kin are not translated, and SQL replaces nothing for an empty pattern. */
function replace(write: (within: Sql, sought: Sql, replacement: Sql) => Sql): Method {
  const translate = (receiver: Scalar, sought: Value, replacement: Value): Scalar => {
    const [from, to] = [asText(sought), asText(replacement)];
    const holds = (value: Value, test: (given: string) => boolean): boolean =>
      isAny(value) || (value.kind === "scalar" && (value.outside?.ask((given) => test(String(given))) ?? false));
    if (!holds(sought, (given) => given !== "") || !holds(replacement, (given) => !/\$[$&`']/.test(given))) {
      refuse(
        "SQL can replace only a fixed string that is not empty, with a fixed string that has no '$' pattern.",
        OWN_SQL,
      );
    }
    return scalar("string", write(receiver.sql, from, to));
  };
  return { takes: [2, 2], translate };
}

export const STRING_METHODS: Readonly<Record<string, Method>> = {
  includes: row("boolean", spelled("includes"), asText),
  indexOf: row("integer", spelled("indexOf"), asText),
  lastIndexOf: row("integer", spelled("lastIndexOf"), asText),
  startsWith: {
    takes: [1, 1],
    translate(receiver, prefix) {
      const outside = prefix.kind === "scalar" && prefix.type === "string" && prefix.outside;

      const pattern = outside && parameter((run) => `${outside.read(run).replace(/[*?[]/g, "[$&]")}*`);
      if (!pattern) return scalar("boolean", native("startsWith", receiver.sql, asText(prefix)));
      return scalar("boolean", native("hasPrefix", receiver.sql, asText(prefix), pattern));
    },
  },
  endsWith: row("boolean", spelled("endsWith"), asText),
  toLowerCase: changeCase("lower"),
  toUpperCase: changeCase("upper"),
  trim: trim(spelled("trim")),
  trimStart: trim("ltrim($0, $1)"),
  trimEnd: trim("rtrim($0, $1)"),
  slice: {
    takes: [1, 2],
    translate: ({ sql: within }, start, end) =>
      between(within, offset(within, start), isOmitted(end) ? undefined : offset(within, end)),
  },
  substring: {
    takes: [1, 2],
    translate({ sql: within }, start, end) {
      const from = atLeastZero(position(start));
      if (isOmitted(end)) return between(within, from, undefined);
      const to = atLeastZero(position(end));
      return between(within, least(from, to), greatest(from, to));
    },
  },
  charAt: row("string", "substr($0, $1 + 1, case when $1 < 0 then 0 else 1 end)", position),
  at: {
    takes: [1, 1],
    translate(receiver, index) {
      const from = sql("case when $1 < 0 then length($0) + $1 else $1 end", receiver.sql, position(index));
      return characterAt(receiver, scalar("integer", from));
    },
  },
  replace: replace((within, sought, replacement) =>
    sql(
      "case when $3 = 0 then $0 else substr($0, 1, $3 - 1) || $2 || substr($0, $3 + length($1)) end",
      within,
      sought,
      replacement,
      find(within, sought),
    ),
  ),
  replaceAll: replace((...operands) => sql("replace($0, $1, $2)", ...operands)),
  concat: { takes: [0, Infinity], translate: (...parts) => concatenate(parts) },
  repeat: row("string", REPEAT, position),
  padStart: pad("$1 || $0"),
  padEnd: pad("$0 || $1"),
  toString: TO_STRING,
};

/** As `text[index]`. */
export function characterAt(within: Scalar, index: Value): Scalar {
  const template = "case when $1 >= 0 then nullif(substr($0, $1 + 1, 1), '') end";
  return scalar("string", sql(template, within.sql, position(index)), ["undefined"]);
}

export function lengthOf(value: Scalar): Scalar {
  return scalar("integer", sql("length($0)", value.sql));
}
