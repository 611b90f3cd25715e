// What `xml()` and `add()` take.
import { XmlDocument } from "./document.js";
import { XmlElement, type XmlAttribute } from "./element.js";
import { checkedText, parseName } from "./names.js";

/** A date is written in ISO 8601. */
export type XmlValue = string | number | bigint | boolean | Date | null | undefined;

/** Text, an element, an object of attributes, or any sequence of these. */
export type XmlContent =
  | XmlValue
  | XmlElement
  | XmlAttribute
  | XmlDocument
  | Iterable<XmlContent>
  | { readonly [attribute: string]: XmlValue };

type Item = string | XmlElement | { readonly name: string; readonly value: string };

/** @internal The full names of what `attributes()` gives, which would otherwise pass for three attributes each. */
export const ATTRIBUTE_NAMES = new WeakMap<object, string>();

/**
 * Makes an element. A plain object is attributes, a sequence is flattened, `null` and `undefined` are left out, and
 * text is escaped.
 * @example
 * String(xml("Zip", { id: 3 }, "22678")) // <Zip id="3">22678</Zip>
 */
export function xml(name: string, ...content: XmlContent[]): XmlElement {
  const parsed = parseName(name);
  if (parsed.prefix === "xmlns") throw new TypeError("An element cannot have the prefix 'xmlns'.");
  return new XmlElement(parsed, []).add(content);
}

/** @internal */
export function flatten(content: unknown, items: Item[] = []): Item[] {
  if (content === null || content === undefined || content === "") return items;
  if (content instanceof XmlElement) items.push(content);
  else if (content instanceof XmlDocument) items.push(content.root);
  else if (typeof content !== "object" || content instanceof Date || content instanceof Uint8Array)
    items.push(textOf(content));
  else if (Symbol.iterator in content) for (const item of content as Iterable<unknown>) flatten(item, items);
  else if (ATTRIBUTE_NAMES.has(content))
    items.push({ name: ATTRIBUTE_NAMES.get(content)!, value: (content as XmlAttribute).value });
  else if (isPlain(content)) {
    for (const [name, value] of Object.entries(content))
      if (value !== null && value !== undefined) items.push({ name, value: textOf(value) });
  } else textOf(content);
  return items;
}

/** @internal */
export function textOf(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (value instanceof Date) return value.toISOString();
  if (/^(string|number|bigint|boolean)$/.test(typeof value)) return checkedText(String(value));
  const isLater = typeof value === "object" && (Symbol.asyncIterator in value || "then" in value);
  const advice = isLater ? "Await it first, or its toArray()." : "Give text, a number, a boolean or a date.";
  throw new TypeError(
    `XML cannot hold ${typeof value === "object" ? `this ${value.constructor?.name ?? "object"}` : `a ${typeof value}`}. ${advice}`,
  );
}

/** Of any realm, since test runners have their own `Object`. */
function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return (prototype === null || Object.getPrototypeOf(prototype) === null) && !(Symbol.asyncIterator in value);
}
