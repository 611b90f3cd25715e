import type { Literal, QuerySource } from "./syntax.js";

const SINGLE_ESCAPES: Readonly<Record<string, string>> = {
  n: "\n",
  r: "\r",
  t: "\t",
  b: "\b",
  f: "\f",
  v: "\v",
  "0": "\0",
};
const ESCAPE = /\\(?:u\{([\da-fA-F]+)\}|u([\da-fA-F]{4})|x([\da-fA-F]{2})|(\r\n|[\n\r\u2028\u2029])|([\s\S]))/g;
const DIGITS = String.raw`\d+(?:_\d+)*`;
const INTEGER = String.raw`(?:0|[1-9]\d*(?:_\d+)*)`;
const NUMBER = new RegExp(
  String.raw`^(?:(?:0x[\da-f]+(?:_[\da-f]+)*|0o[0-7]+(?:_[0-7]+)*|0b[01]+(?:_[01]+)*|${INTEGER})n?` +
    String.raw`|(?:${INTEGER}(?:\.(?:${DIGITS})?)?|\.${DIGITS})(?:e[-+]?${DIGITS})?)$`,
  "i",
);

/** The value of a string's, a template's or a name's text. */
export function cook(text: string): string {
  if (!text.includes("\\")) return text;
  return text.replace(
    ESCAPE,
    (whole, braced?: string, unit?: string, byte?: string, lineBreak?: string, other = "") => {
      const hex = braced ?? unit ?? byte;
      if (hex === undefined) return lineBreak ? "" : (SINGLE_ESCAPES[other] ?? other);
      const codePoint = Number.parseInt(hex, 16);
      return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : whole;
    },
  );
}

/** The first escape that strict code does not allow in a string. */
export function invalidEscape(text: string): { index: number; text: string } | undefined {
  for (const match of text.matchAll(ESCAPE)) {
    const [whole, braced, , , , other = ""] = match;
    const isOctal = /[1-9]/.test(other) || (other === "0" && /\d/.test(text[match.index + 2] ?? ""));
    const isBadCode = other === "u" || other === "x" || Number.parseInt(braced ?? "0", 16) > 0x10ffff;
    if (isOctal || isBadCode) return { index: match.index, text: whole };
  }
  return undefined;
}

export function isValidNumber(image: string): boolean {
  return NUMBER.test(image) && !image.endsWith("N");
}

export function isClosedString(image: string): boolean {
  return /^(["'])(?:[^\\]|\\[\s\S])*\1$/.test(image);
}

export function literalValue(image: string): Literal["value"] {
  if (image === "null") return null;
  if (image === "true" || image === "false") return image === "true";
  if (image.startsWith('"') || image.startsWith("'")) return cook(image.slice(1, -1));
  if (!isValidNumber(image)) return Number.NaN;
  const digits = image.replaceAll("_", "");
  return digits.endsWith("n") ? BigInt(digits.slice(0, -1)) : Number(digits);
}

/** Undefined while the closing slash is missing. */
export function splitRegExp(image: string): { pattern: string; flags: string } | undefined {
  const [, pattern, flags = ""] = /^\/((?:[^\\/[]|\\.|\[(?:[^\\\]]|\\.)*\])+)\/([\w$]*)$/.exec(image) ?? [];
  if (pattern === undefined) return undefined;
  return { pattern: pattern.replace(/\\(`|\$\{)|\\./g, (whole, escaped?: string) => escaped ?? whole), flags };
}

/** The offsets of the backslashes in `` \` `` and `\${`, which belong to the template and not to the query. */
export function templateEscapes({ text, holes }: QuerySource): number[] {
  if (!text.includes("\\")) return [];
  const offsets = [...text.matchAll(/\\(?:(`|\$\{)|[\s\S])/g)].filter((match) => match[1]).map((match) => match.index);
  return offsets.filter((offset) => !holes.some((hole) => hole.start < offset && offset < hole.end));
}
