import type { DecimalMark } from "../options.js";

export const PLAIN_INTEGER = /^-?\d{1,15}$/;
export const PLAIN_DECIMAL = /^-?\d{1,15}\.\d+$/;

/** Groups of three, or of two before the last as in India, all with one separator. */
const spelling = (point: string, separator: string): RegExp =>
  new RegExp(
    String.raw`^(\d*|[1-9]\d{0,2}([${separator} '’])(?:(?:\d{3}\2)*|(?:\d{2}\2)+)\d{3})(?:[${point}](\d*))?(e[+-]?\d+)?$`,
    "i",
  );
const SPELLINGS = { ".": spelling(".", ","), ",": spelling(",", ".") };

/** A number as a spreadsheet shows it, in JavaScript's spelling. */
export function plainNumber(cell: string, decimal: DecimalMark): string | undefined {
  // Full-width forms and fixed spaces only: a general normalisation would also turn 10² into 102.
  const text = cell
    .replace(/[\uff01-\uff5e\u00a0\u2009\u202f]/g, (wide) => wide.normalize("NFKC"))
    .replaceAll("\u2212", "-")
    .trim();
  const negative = /^-(.*)$|^\((.*)\)$|^(.*)-$/.exec(text);
  const digits = negative ? (negative[1] ?? negative[2] ?? negative[3]!) : text.replace(/^\+/, "");
  const [, whole = "", , fraction = "", exponent = ""] = SPELLINGS[decimal].exec(digits) ?? [];
  if (whole === "" && fraction === "") return undefined;
  return `${negative ? "-" : ""}${whole.replace(/\D/g, "") || "0"}${fraction && `.${fraction}`}${exponent}`;
}

/** The decimal mark that a cell shows, by being a number with only that one. */
export function decimalShownBy(cell: string): DecimalMark | undefined {
  if (!/[.,．，]/.test(cell)) return undefined;
  const [withPoint, withComma] = [plainNumber(cell, "."), plainNumber(cell, ",")];
  if ((withPoint === undefined) === (withComma === undefined)) return undefined;
  return withPoint === undefined ? "," : ".";
}

/** Whether a number keeps every digit of its text. */
export function isExact(plain: string): boolean {
  const value = Number(plain);
  if (!/e/i.test(plain) && Math.abs(value) > Number.MAX_SAFE_INTEGER) return false;
  if (!Number.isFinite(value)) return false;
  const digits = significantDigits(plain);
  if (digits === significantDigits(String(value))) return true;
  // Programs in C print a double with 17 digits, where JavaScript prints the fewest that identify it.
  return digits.length === 17 && digits === significantDigits(value.toPrecision(17));
}

function significantDigits(plain: string): string {
  const digits = plain.replace(/e.*|\D/gi, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end).replace(/^0+/, "");
}
