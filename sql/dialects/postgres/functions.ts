import type { Functions } from "../functions.js";

// PostgreSQL throws where a float would be too large or too small, and JavaScript gives an infinity or zero.
const MAGNITUDE = "$1 * ln(abs($0))";
const POWER = `case when $0 = 0 or abs($0) = 1 or ${MAGNITUDE} between -745.13 and 709.7827 then power($0, $1) when ${MAGNITUDE} < 0 then 0 else power(sign($0), $1) * 'Infinity' end`;

const DECIMAL = "^[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]{1,4})?$";
const PARSE_NUMBER = [
  "case when $0 = '' then 0",
  `when $0 ~ '${DECIMAL}' then case when abs($0::numeric) between 3e-324 and 1.7976931348623158e308 then $0::float8`,
  "when abs($0::numeric) < 1 then 0 else sign($0::numeric)::float8 * 'Infinity' end",
  "when $0 ~ '^[+-]?Infinity$' then $0::float8",
  "when $0 ~* '^0x[0-9a-f]{1,15}$' then ('x' || lpad(substr($0, 3), 16, '0'))::bit(64)::bigint",
  "when $0 ~* '^0b[01]{1,63}$' then lpad(substr($0, 3), 64, '0')::bit(64)::bigint end",
].join(" ");

// JavaScript rounds a float's exact value, so 1.005 gives "1.00", but a cast to numeric keeps only 15 digits of it.
// Scaling by a power of two loses nothing, so the fraction is taken apart into two integers of 62 bits.
const UNIT = `0.${(5n ** 62n).toString().padStart(62, "0")}`;
const SCALED = `(abs($0) - trunc(abs($0))) * ${2n ** 62n}`;
const EXACT = `trunc(abs($0))::bigint + (trunc(${SCALED})::bigint + trunc((${SCALED} - trunc(${SCALED})) * ${2n ** 62n})::bigint * ${UNIT}) * ${UNIT}`;
const TO_FIXED = `case when abs($0) < 9e18 then case when $0 < 0 then '-' else '' end || round(${EXACT}, $1)::text when abs($0) < 1e21 then round($0::text::numeric, $1)::text else $0::text end`;

export const functions: Functions = {
  infinity: "'Infinity'::float8",
  noInteger: "null::integer",
  floatLiteral: "$0::float8",
  asFloat: "$0::float8",
  dividend: "$0",
  booleanToInteger: "$0::integer",
  dateToInteger: "case when abs($0) < 1e18 then $0::bigint end",
  wideInteger: "$0::bigint",
  wideBigint: "$0::numeric",
  bigintQuotient: "div($0, $1)",
  remainder: "$0 - $1 * trunc($0 / $2)",
  greatest: "greatest($0)",
  least: "least($0)",
  exp: "case when $0 > 709.782712893384 then 'Infinity' when $0 < -745.1332191019411 then 0 else exp($0) end",
  power: POWER,
  exact: "$0::numeric",
  parseNumber: PARSE_NUMBER,
  toFixed: TO_FIXED,

  integerText: "$0::text",
  floatText: "($0 + 0)::text::numeric::text",
  numericText: "trim_scale($0::numeric)::text",
  position: "$0::integer",
  find: "strpos($0, $1)",
  includes: "strpos($0, $1) > 0",
  indexOf: "strpos($0, $1)::bigint - 1",
  lastIndexOf:
    "coalesce(length($0)::bigint - length($1) + 1 - nullif(strpos(reverse($0), reverse($1)), 0), length(left($0, 0)) - 1)",
  split: "to_json(case when $0 = '' and $1 <> '' then array[''] else string_to_array($0, nullif($1, '')) end)",
  startsWith: "starts_with($0, $1)",
  hasPrefix: "starts_with($0, $1)",
  endsWith: "right($0, length($1)) = $1",
  trim: "btrim($0, $1)",
  repeat: "repeat($0, $1)",
  lower: '(lower(($0)$1) collate "default")',
  upper: '(upper(($0)$1) collate "default")',

  moment: "timestamp 'epoch' + $0 * interval '1 millisecond'",
  instant: "$0 at time zone 'UTC'",
  milliseconds: "floor(round(date_part('epoch', $0) * 1e6) / 1000)",
  monthStart: "(date_part('epoch', timestamp '2000-01-01' + $0 * interval '1 month') * 1000)::bigint",
  isoText: 'to_char($0, \'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"\')',
  year: "case when isfinite($0) then date_part('year', $0)::bigint end",
  month: "floor(date_part('month', $0))::bigint - 1",
  day: "floor(date_part('day', $0))::bigint",
  weekday: "floor(date_part('dow', $0))::bigint",
  hour: "floor(date_part('hour', $0))::bigint",
  minute: "floor(date_part('minute', $0))::bigint",
  second: "floor(date_part('second', $0))::bigint",

  ascending: "$0 nulls first",
  descending: "$0 desc nulls last",

  minOfBooleans: "bool_and",
  maxOfBooleans: "bool_or",
  joinText: "string_agg",
  jsonRows: "json_agg",

  mean: "$1",
  orderedAggregate: "$1",
  jsonArray: "json_build_array($0)",
  json: "$0::jsonb",
  jsonMember: "$0 -> $1::text",
  jsonItem: "$0 #> array[$1::text]",
  jsonArgument: "$0",
  jsonUnquoted: "$0 #>> '{}'",
  jsonIsArray: "jsonb_typeof($0) = 'array'",
  jsonLength: "jsonb_array_length($0)",
  stringInJson: "case when jsonb_typeof($0) = 'string' then $0 #>> '{}' end",
  floatInJson: "case when jsonb_typeof($0) = 'number' then $0::float8 end",
  booleanInJson: "case when jsonb_typeof($0) = 'boolean' then $0::boolean end",
  stringToJson: "to_jsonb($0::text)",
  floatToJson: "to_jsonb($0::float8)",
  booleanToJson: "to_jsonb($0)",
};
