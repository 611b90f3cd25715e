export const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";
export const XMLNS_NAMESPACE = "http://www.w3.org/2000/xmlns/";

/** A name as the tree keeps it. No prefix and no namespace are both `""`. */
export interface Name {
  readonly prefix: string;
  readonly local: string;
  readonly uri: string;
}

export interface Attribute extends Name {
  readonly value: string;
}

const START = String.raw`A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\u{10000}-\u{effff}`;
const PART = String.raw`[${START}][\u0300-\u036f${START}\d.\xb7\u203f\u2040-]*`;
const NAME = new RegExp(String.raw`^(?:\{([^{}]*)\})?(?:(${PART}):)?(${PART})$`, "u");
export const NOT_A_CHARACTER = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

/** Reads `Zip`, `a:Zip`, `{uri}Zip` or `{uri}a:Zip`. Without braces, the namespace is left open. */
export function parseName(name: string): { prefix: string; local: string; uri: string | undefined } {
  const [, uri, prefix = "", local] = (typeof name === "string" && NAME.exec(name)) || [];
  if (local === undefined) throw new TypeError(`${JSON.stringify(name)} is not a name that XML allows.`);
  if (name === "xmlns" || prefix === "xmlns") return { prefix, local, uri: XMLNS_NAMESPACE };
  return { prefix, local, uri: prefix === "xml" ? XML_NAMESPACE : uri && checkedText(uri) };
}

/** `Zip` matches in any namespace, `{uri}Zip` in one, `{}Zip` in none, and `a:Zip` by the prefix that it is written with. */
export function hasName(local: string, uri: string, prefix: string, name: string): boolean {
  if (name.length <= local.length) return name === local;
  return name.endsWith(local) && (name === `{${uri}}${local}` || (prefix !== "" && name === `${prefix}:${local}`));
}

export function checkedText(text: string): string {
  const code = NOT_A_CHARACTER.exec(text)?.[0].charCodeAt(0);
  if (code === undefined) return text;
  throw new TypeError(`XML cannot hold the character U+${code.toString(16).toUpperCase().padStart(4, "0")}.`);
}

/** Whether a declaration would take the prefix `xml` or `xmlns` from its namespace, or give that another. */
export function isReserved(prefix: string, uri: string): boolean {
  return prefix === "xmlns" || uri === XMLNS_NAMESPACE || (prefix === "xml") !== (uri === XML_NAMESPACE);
}
