import type { DateOrder } from "../options.js";
import { Misfit } from "./misfit.js";

const MONTHS = "january february march april may june july august september october november december".split(" ");
const DAY = 86_400_000;
/** The calendar repeats every 400 years. `Date.UTC` takes a year below 100 for one of the 1900s. */
const FOUR_CENTURIES = 146_097 * DAY;

const ISO = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\d(?:\.\d{3})?Z?)?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const TIME =
  /(?:T|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)? ?(?:Z|UTC|GMT)?(?:([+-])(\d\d?)(?::?(\d\d))?)?$/i;
const YEAR_FIRST = /^(?<year>\d{4})([-/.])(?<month>\d\d?|[a-z]{3,9})\2(?<day>\d\d?)$/i;
const COMPACT = /^(?<year>(?:19|20)\d\d)(?<month>\d\d)(?<day>\d\d)$/;
const DAY_THEN_NAME = /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?<month>[a-z]{3,9})\.?,?[-/ ]?(?<year>\d{4}|\d\d)$/i;
const NAME_THEN_DAY = /^(?<month>[a-z]{3,9})\.?[-/ ](?<day>\d\d?)(?:st|nd|rd|th)?,?[-/ ](?<year>\d{4}|\d\d)$/i;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)/;

const NOT_A_DATE = new Misfit("is not a date.");
const NO_SUCH_DATE = new Misfit("is not a date: the calendar has no such day or time.");
const SERIAL = new Misfit(
  "is not a date. If it is a spreadsheet's serial number, format the column as dates and save again.",
);
const SHORT_YEAR = new Misfit(
  "is ambiguous: its year has two digits. Set the option 'twoDigitYearsFrom', such as to 1950.",
);
export const AMBIGUOUS_DATE = new Misfit(
  `is ambiguous: the day or the month may come first. Set the option 'dateOrder' to "dmy" or "mdy".`,
);

/** The common case, read without a match's allocations. Anything else gives `undefined`. */
export function isoDate(cell: string): Date | undefined {
  if (!ISO.test(cell)) return undefined;
  let time = startOfDay(pair(cell, 0) * 100 + pair(cell, 2), pair(cell, 5), pair(cell, 8));
  if (cell.length > 10) time += timeOfDay(pair(cell, 11), pair(cell, 14), pair(cell, 17));
  if (cell.length > 20) time += pair(cell, 20) * 10 + cell.charCodeAt(22) - 48;
  return Number.isNaN(time) ? undefined : new Date(time);
}

/** A date in any common spelling. It is in UTC unless it has an offset. */
export function parseDate(cell: string, order: DateOrder | undefined, firstYear: number | undefined): Date | Misfit {
  if (cell.length > 80) return NOT_A_DATE;
  const text = cell.replace(/\s+/g, " ").trim().replace(WEEKDAY, "");
  const clock = TIME.exec(text);
  const parts = partsOf(clock ? text.slice(0, clock.index) : text, order);
  if (parts instanceof Misfit) return parts;
  const month = /^\d/.test(parts.month)
    ? Number(parts.month)
    : MONTHS.findIndex((name) => name.startsWith(parts.month.toLowerCase())) + 1;
  let year = Number(parts.year);
  if (parts.year.length === 2) {
    if (firstYear === undefined) return SHORT_YEAR;
    year = firstYear + ((year - (firstYear % 100) + 100) % 100);
  }
  const time = startOfDay(year, month, Number(parts.day)) + (clock ? timeOf(clock) : 0);
  return Number.isNaN(time) ? NO_SUCH_DATE : new Date(time);
}

/** The order that a cell shows, by a day above 12. */
export function orderShownBy(cell: string): DateOrder | undefined {
  const [, first, , second] = YEAR_LAST.exec(cell.trim().replace(WEEKDAY, "")) ?? [];
  if (Number(first) > 12 === Number(second) > 12) return undefined;
  return Number(first) > 12 ? "dmy" : "mdy";
}

type Parts = Record<"year" | "month" | "day", string>;

function partsOf(text: string, order: DateOrder | undefined): Parts | Misfit {
  const named = YEAR_FIRST.exec(text) ?? COMPACT.exec(text) ?? DAY_THEN_NAME.exec(text) ?? NAME_THEN_DAY.exec(text);
  if (named) return named.groups as Parts;
  const [whole, first = "", , second = "", year = ""] = YEAR_LAST.exec(text) ?? [];
  if (whole !== text) return /^\d{5}([.,]\d+)?$/.test(text) ? SERIAL : NOT_A_DATE;
  if (Number(first) > 12 && Number(second) > 12) return NO_SUCH_DATE;
  if (order === undefined && Number(first) !== Number(second)) return AMBIGUOUS_DATE;
  return order === "mdy" ? { year, month: first, day: second } : { year, month: second, day: first };
}

function timeOf(clock: RegExpExecArray): number {
  const [, hour, minute, second = "0", fraction = "", half, sign, zoneHours = "0", zoneMinutes = "0"] = clock;
  if (half && Number(hour) > 12) return NaN;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hour);
  const offset = timeOfDay(Number(zoneHours), Number(zoneMinutes), 0) * (sign === "-" ? -1 : 1);
  return timeOfDay(hours, Number(minute), Number(second)) + Number(fraction.slice(0, 3).padEnd(3, "0")) - offset;
}

function startOfDay(year: number, month: number, day: number): number {
  if (month < 1 || month > 12 || day < 1) return NaN;
  const time = Date.UTC(year + 400, month - 1, day);
  return day > 28 && time >= Date.UTC(year + 400, month, 1) ? NaN : time - FOUR_CENTURIES;
}

function timeOfDay(hours: number, minutes: number, seconds: number): number {
  return hours > 23 || minutes > 59 || seconds > 59 ? NaN : ((hours * 60 + minutes) * 60 + seconds) * 1000;
}

function pair(text: string, at: number): number {
  return (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
}
