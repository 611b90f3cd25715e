import type { Functions } from "../functions.js";

export const functions: Functions = {
  infinity: "9e999",
  noInteger: "null",
  floatLiteral: "$0",
  asFloat: "cast($0 as real)",
  // A whole float may be held as an integer.
  dividend: "1.0 * $0",
  booleanToInteger: "$0",
  dateToInteger: "$0",
  wideInteger: "$0",
  wideBigint: "$0",
  bigintQuotient: "$0 / $1",
  remainder: "mod($0, $1)",
  greatest: "max($0)",
  least: "min($0)",

  integerText: "cast(cast($0 as integer) as text)",
  floatText: "linqua_text($0)",
  numericText: "linqua_text($0)",
  position: "$0",
  find: "instr($0, $1)",
  includes: "instr($0, $1) > 0",
  indexOf: "instr($0, $1) - 1",
  startsWith: "instr($0, $1) = 1",
  // Unlike LIKE, GLOB minds case.
  hasPrefix: "$0 glob $2",
  endsWith: "substr($0, -length($1), length($1)) = $1",
  trim: "trim($0, $1)",
  repeat: "replace(hex(zeroblob($1)), '00', $0)",
  lower: "linqua_lower($0)",
  upper: "linqua_upper($0)",

  moment: "strftime('%Y-%m-%d %H:%M:%f', $0 / 1000.0, 'unixepoch')",
  instant: "$0",
  milliseconds: "round(unixepoch($0, 'auto', 'subsec') * 1000)",
  isoText: "strftime('%Y-%m-%dT%H:%M:%fZ', $0)",
  year: "cast(strftime('%Y', $0) as integer)",
  month: "cast(strftime('%m', $0) as integer) - 1",
  day: "cast(strftime('%d', $0) as integer)",
  weekday: "cast(strftime('%w', $0) as integer)",
  hour: "cast(strftime('%H', $0) as integer)",
  minute: "cast(strftime('%M', $0) as integer)",
  second: "cast(strftime('%S', $0) as integer)",

  ascending: "$0",
  descending: "$0 desc",

  minOfBooleans: "min",
  maxOfBooleans: "max",
  joinText: "group_concat",
  jsonRows: "json_group_array",

  mean: "$0",
  // SQLite sorts for an aggregate's own ORDER BY even where an index has the order. It keeps a subquery's.
  orderedAggregate: "$0",
  jsonArray: "json_array($0)",
};
