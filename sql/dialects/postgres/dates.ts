// Dates in PostgreSQL's text, in UTC. It counts years before 1 as BC, where JavaScript has a year 0.

/** A column with no zone ignores the `+00`, and a `date` the time as well. */
export function dateText(date: Date): string {
  const year = date.getUTCFullYear();
  const rest = date.toISOString().slice(-20, -1);
  return `${String(year > 0 ? year : 1 - year).padStart(4, "0")}${rest}+00${year > 0 ? "" : " BC"}`;
}

export function parseDate(text: string): Date | undefined {
  const [, year, day, clock = "00:00:00", era] = /^(\d+)(-\d\d-\d\d)(?: ([\d:.]+))?( BC)?$/.exec(text) ?? [];
  if (!year) return undefined;
  const signed = era ? 1 - Number(year) : Number(year);
  return new Date(`${signed < 0 ? "-" : "+"}${String(Math.abs(signed)).padStart(6, "0")}${day}T${clock}Z`);
}
