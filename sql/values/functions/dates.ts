import type { Functions } from "../../dialects/functions.js";
import { native } from "../../statement/sql.js";
import { toIsoText, toNumber } from "../arithmetic.js";
import { momentOf } from "../storage.js";
import { scalar } from "../values.js";
import { row, type Method } from "./method.js";

function datePart(name: keyof Functions): Method {
  return { takes: [0, 0], translate: (date) => scalar("integer", native(name, momentOf(date))) };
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
  getUTCMilliseconds: row("integer", "(cast($0 as bigint) % 1000 + 1000) % 1000"),
  toISOString: ISO_TEXT,
  toJSON: ISO_TEXT,
};
