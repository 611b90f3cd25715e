import { sql } from "../../statement/sql.js";
import { toIsoText, toNumber } from "../arithmetic.js";
import { momentOf } from "../storage.js";
import { scalar } from "../values.js";
import { row, type Method } from "./method.js";

function datePart(format: string, field: string, adjustment = ""): Method {
  const template = {
    sqlite: `cast(strftime('${format}', $0) as integer)${adjustment}`,
    postgres: `floor(date_part('${field}', $0))::bigint${adjustment}`,
  };
  return { takes: [0, 0], translate: (date) => scalar("integer", sql(template, momentOf(date))) };
}

const TIME: Method = { takes: [0, 0], translate: (date) => toNumber(date) };
const ISO_TEXT: Method = { takes: [0, 0], translate: (date) => scalar("string", toIsoText(date)) };

export const DATE_METHODS: Readonly<Record<string, Method>> = {
  getTime: TIME,
  valueOf: TIME,
  getUTCFullYear: datePart("%Y", "year"),
  getUTCMonth: datePart("%m", "month", " - 1"),
  getUTCDate: datePart("%d", "day"),
  getUTCDay: datePart("%w", "dow"),
  getUTCHours: datePart("%H", "hour"),
  getUTCMinutes: datePart("%M", "minute"),
  getUTCSeconds: datePart("%S", "second"),
  getUTCMilliseconds: row("integer", "(cast($0 as bigint) % 1000 + 1000) % 1000"),
  toISOString: ISO_TEXT,
  toJSON: ISO_TEXT,
};
