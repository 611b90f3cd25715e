import type { Functions } from "../../dialects/functions.js";
import { native, numberLiteral, ONE, sql, ZERO } from "../../statement/sql.js";
import { calculated, toIsoText, toNumber } from "../arithmetic.js";
import { momentOf } from "../storage.js";
import { scalar, type Scalar, type Value } from "../values.js";
import type { Method } from "./method.js";

/** NaN for a stored date that is endless, or is no date at all. */
function datePart(name: keyof Functions): Method {
  return { takes: [0, 0], translate: (date) => scalar("integer", native(name, momentOf(date)), ["nan"]) };
}

const TIME: Method = { takes: [0, 0], translate: (date) => toNumber(date) };
const ISO_TEXT: Method = { takes: [0, 0], translate: (date) => scalar("string", toIsoText(date)) };

export const DATE_METHODS: Readonly<Record<string, Method>> = {
  getTime: TIME,
  valueOf: TIME,
  getUTCFullYear: datePart("year"),
  getUTCMonth: datePart("month"),
  getUTCDate: datePart("day"),
  getUTCDay: datePart("weekday"),
  getUTCHours: datePart("hour"),
  getUTCMinutes: datePart("minute"),
  getUTCSeconds: datePart("second"),
  getUTCMilliseconds: {
    takes: [0, 0],
    translate: (date) => scalar("integer", sql("($0 % 1000 + 1000) % 1000", toNumber(date).sql), ["nan"]),
  },
  toISOString: ISO_TEXT,
  toJSON: ISO_TEXT,
};

const DAY_PARTS = [86_400_000, 3_600_000, 60_000, 1000, 1];

/** As `Date.UTC`, where a part that is out of its range carries over. */
export function timeFromParts(...given: Value[]): Scalar {
  const operands = given.map(toNumber);
  const [year, month = ZERO, day = ONE, ...time] = operands.map((part) =>
    sql("cast($0 as bigint)", part.type === "integer" ? part.sql : sql("trunc($0)", part.sql)),
  );
  const months = sql("(case when $0 >= 0 and $0 < 100 then $0 - 100 else $0 - 2000 end) * 12 + $1", year!, month);
  const spans = [sql("$0 - 1", day), ...time].map((part, index) =>
    sql("$0 * cast($1 as bigint)", part, numberLiteral(DAY_PARTS[index]!)),
  );
  const total = spans.reduce((sum, span) => sql("$0 + $1", sum, span), native("monthStart", months));
  return calculated("integer", total, operands);
}
