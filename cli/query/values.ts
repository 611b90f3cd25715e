// A query's values as data, whatever the format.
import { XmlElement } from "../../xml/index.js";

/** One level of a value as JSON can hold it. Numbers, big integers and dates stay what they are. */
export function plain(value: unknown): unknown {
  if (typeof value === "function") throw new TypeError("A row holds a function. Call it, as in 'g.count()'.");
  if (typeof value !== "object" || value === null || value instanceof Date) return value;
  if (value instanceof XmlElement || value instanceof RegExp) return String(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (value instanceof Promise) throw new TypeError("A row holds a promise. Put 'await' before it.");
  if (!(Symbol.iterator in value)) return value;
  if ("key" in value) return { key: value.key, items: [...(value as Iterable<unknown>)] };
  return Array.isArray(value) ? value : [...(value as Iterable<unknown>)];
}

/** An absent value is `null`, so that every row has the same keys. A big integer is a string, so that no reader rounds it. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, function (this: Record<string, unknown>, key, converted: unknown) {
    // The original, since a buffer's own JSON is a list of numbers.
    const inner = this[key] instanceof Uint8Array ? plain(this[key]) : plain(converted);
    return typeof inner === "bigint" ? String(inner) : (inner ?? null);
  });
}

/** Data must not drive the terminal, or break a line of it. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (sign) =>
    "\n\r\t".includes(sign)
      ? JSON.stringify(sign).slice(1, -1)
      : `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function isNested(value: unknown): value is object {
  return typeof value === "object" && value !== null && !(value instanceof Date);
}
