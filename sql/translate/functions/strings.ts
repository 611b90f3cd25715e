import { either, fragment, parameter, sql, type Sql } from "../../statement/sql.js";
import { concatenate, toNumber, toText } from "../arithmetic.js";
import { literal } from "../parameters.js";
import { AFTER_FETCHING, refuse } from "../refusal.js";
import { isAny, scalar, type Scalar, type Value } from "../values.js";
import { greatest, least, row, TO_STRING, type Method } from "./method.js";

function text(value: Value): Sql {
  if (value.kind === "composite" && value.outside?.ask((given) => given instanceof RegExp)) refuseRegExp();
  return toText(value);
}

export function refuseRegExp(): never {
  refuse("Regular expressions have no translation to SQL.", "Use 'includes', 'startsWith' or 'endsWith'.");
}

/** As JavaScript reads a position: cut to a whole number, with NaN as 0. */
function position(value: Value): Sql {
  const number = toNumber(value);
  const isSmall = number.outside?.ask((given) => Math.abs(given) < 1e9) ?? true;
  if (number.type === "integer" && number.blanks.length === 0 && isSmall)
    return sql({ sqlite: "$0", postgres: "$0::integer" }, number.sql);
  const whole = sql("coalesce(trunc($0), 0)", number.sql);
  return sql("cast($0 as integer)", least(greatest(whole, sql("-1e9")), sql("1e9")));
}

const FIND = { sqlite: "instr($0, $1)", postgres: "strpos($0, $1)" };
const find = (within: Sql, sought: Sql): Sql => sql(FIND, within, sought);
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

const WHITESPACE =
  "\t\n\v\f\r \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff";

function trim(sqlite: string, postgres = sqlite): Method {
  const template = { sqlite: `${sqlite}($0, $1)`, postgres: `${postgres}($0, $1)` };
  return {
    takes: [0, 0],
    translate: (receiver) => scalar("string", sql(template, receiver.sql, literal(WHITESPACE).sql)),
  };
}

/** SQLite's own functions know only ASCII, and so do PostgreSQL's under some collations. */
function changeCase(name: "lower" | "upper"): Method {
  const translate = (receiver: Scalar): Scalar => {
    const collated = fragment([`${name}((`, receiver.sql, ")", { kind: "caseCollation" }, ")"]);
    return scalar("string", either(sql(`linqua_${name}($0)`, receiver.sql), sql('($0 collate "C")', collated)));
  };
  return { takes: [0, 0], translate };
}

const REPEAT = { sqlite: "replace(hex(zeroblob($1)), '00', $0)", postgres: "repeat($0, $1)" };

function pad(template: string): Method {
  const translate = (receiver: Scalar, length: Value, filler: Value = literal(" ")): Scalar => {
    const missing = atLeastZero(sql("$0 - length($1)", position(length), receiver.sql));
    const padding = sql("substr($0, 1, $1)", sql(REPEAT, text(filler), missing), missing);
    return scalar("string", sql(template, receiver.sql, padding));
  };
  return { takes: [1, 2], translate };
}

/** `$&` and its kin are not translated, and SQL replaces nothing for an empty pattern. */
function replace(write: (within: Sql, sought: Sql, replacement: Sql) => Sql): Method {
  const translate = (receiver: Scalar, sought: Value, replacement: Value): Scalar => {
    const [from, to] = [text(sought), text(replacement)];
    const holds = (value: Value, test: (given: string) => boolean): boolean =>
      isAny(value) || (value.kind === "scalar" && (value.outside?.ask((given) => test(String(given))) ?? false));
    if (!holds(sought, (given) => given !== "") || !holds(replacement, (given) => !/\$[$&`']/.test(given))) {
      refuse(
        "SQL can replace only a fixed string that is not empty, with a fixed string that has no '$' pattern.",
        AFTER_FETCHING,
      );
    }
    return scalar("string", write(receiver.sql, from, to));
  };
  return { takes: [2, 2], translate };
}

export const STRING_METHODS: Readonly<Record<string, Method>> = {
  includes: row("boolean", { sqlite: `${FIND.sqlite} > 0`, postgres: `${FIND.postgres} > 0` }, text),
  indexOf: row("integer", { sqlite: `${FIND.sqlite} - 1`, postgres: `${FIND.postgres}::bigint - 1` }, text),
  startsWith: {
    takes: [1, 1],
    translate(receiver, prefix) {
      const outside = prefix.kind === "scalar" && prefix.type === "string" && prefix.outside;
      // Unlike LIKE, GLOB minds case, and it can use an index.
      const pattern = outside && parameter((run) => `${outside.read(run).replace(/[*?[]/g, "[$&]")}*`);
      const sqlite = pattern
        ? sql("$0 glob $1", receiver.sql, pattern)
        : sql("instr($0, $1) = 1", receiver.sql, text(prefix));
      return scalar("boolean", either(sqlite, sql("starts_with($0, $1)", receiver.sql, text(prefix))));
    },
  },
  endsWith: row(
    "boolean",
    { sqlite: "substr($0, -length($1), length($1)) = $1", postgres: "right($0, length($1)) = $1" },
    text,
  ),
  toLowerCase: changeCase("lower"),
  toUpperCase: changeCase("upper"),
  trim: trim("trim", "btrim"),
  trimStart: trim("ltrim"),
  trimEnd: trim("rtrim"),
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
