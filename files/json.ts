/** Spelt out, since the engine can then skip ahead, which it cannot for `\d{16}`. */
const LONG_INTEGER = new RegExp("\\d".repeat(16));
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** `JSON.parse`, but an integer that a number would round is given as a string. */
export function parseJson(text: string): unknown {
  // Parsing the text as it is comes first, so that an error's position is true.
  const value: unknown = JSON.parse(text);
  if (!LONG_INTEGER.test(text)) return value;
  const isRounded = (token: string): boolean => /^-?\d{16,}$/.test(token) && !Number.isSafeInteger(Number(token));
  return JSON.parse(text.replace(STRING_OR_NUMBER, (token) => (isRounded(token) ? `"${token}"` : token)));
}
