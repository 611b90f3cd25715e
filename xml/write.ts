import { prefixDeclaredBy, XmlElement, type XmlNode } from "./element.js";
import { XML_NAMESPACE, XMLNS_NAMESPACE } from "./names.js";

/** The namespace of each prefix, as the markup so far declares it. */
type Scope = ReadonlyMap<string, string>;

const OUTERMOST: Scope = new Map([
  ["", ""],
  ["xml", XML_NAMESPACE],
]);
const ESCAPES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#9;",
  "\n": "&#10;",
  "\r": "&#13;",
};

// A parser turns a bare return into a line feed, and in an attribute all three kinds of space into a space.
const escapeText = (text: string): string => text.replace(/[&<>\r]/g, (sign) => ESCAPES[sign]!);
const escapeValue = (text: string): string => text.replace(/[&<>"\t\n\r]/g, (sign) => ESCAPES[sign]!);

/** Markup that stands alone: a namespace that was declared further out is declared again where it is needed. */
export function markupOf(top: XmlElement): string {
  let markup = "";
  const pending: [XmlNode, Scope][] = [[top, OUTERMOST]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, outer] = next;
    if (typeof node === "string") markup += escapeText(node);
    else if (!(node instanceof XmlElement)) markup += node.markup;
    else {
      const { name, attributes, scope } = startTagOf(node, outer, node === top);
      markup += `<${name}${attributes}${node.nodes.length === 0 ? "/>" : ">"}`;
      if (node.nodes.length > 0) pending.push([{ markup: `</${name}>` }, scope]);
      for (let index = node.nodes.length - 1; index >= 0; index--) pending.push([node.nodes[index]!, scope]);
    }
  }
  return markup;
}

function startTagOf(
  element: XmlElement,
  outer: Scope,
  isTop: boolean,
): { name: string; attributes: string; scope: Scope } {
  const own = new Map<string, string>();
  for (const attribute of element.attributeList) {
    const prefix = prefixDeclaredBy(attribute);
    if (prefix !== undefined) own.set(prefix, attribute.value);
  }
  let declarations = "";
  const used = new Set(own.keys());
  const inScope = (prefix: string): string | undefined => own.get(prefix) ?? outer.get(prefix);
  const declare = (prefix: string, uri: string): void => {
    own.set(prefix, uri);
    declarations += ` xmlns${prefix && `:${prefix}`}="${escapeValue(uri)}"`;
  };

  /** The name with its own prefix if that can mean `uri` here, or else with another. */
  function qualified(wanted: string, local: string, uri: string, needsPrefix: boolean): string {
    if (uri === "" && wanted !== "")
      throw new TypeError(`The prefix of '${wanted}:${local}' is not declared. Add the attribute 'xmlns:${wanted}'.`);
    let prefix = wanted;
    const isFree = (): boolean => !(needsPrefix && prefix === "") && (inScope(prefix) === uri || !used.has(prefix));
    if (wanted === "" && uri !== "" && (needsPrefix || inScope("") !== uri))
      prefix = [...own.keys(), ...outer.keys()].find((other) => other !== "" && inScope(other) === uri) ?? "";
    if (uri === "" && !isFree())
      throw new TypeError(`<${local}> is in no namespace, so it cannot declare a default one.`);
    for (let count = 1; !isFree(); count++) if (inScope(`ns${count}`) === undefined) prefix = `ns${count}`;
    if (inScope(prefix) !== uri) declare(prefix, uri);
    used.add(prefix);
    return prefix ? `${prefix}:${local}` : local;
  }

  const uri = element.uri ?? (isTop ? element.namespace : (inScope(element.prefix) ?? element.namespace));
  const name = qualified(element.prefix, element.name, uri, false);
  let attributes = "";
  for (const attribute of element.attributeList) {
    const { prefix, local, value } = attribute;
    const isAsWritten = attribute.uri === XMLNS_NAMESPACE || (prefix === "" && attribute.uri === "");
    const written = isAsWritten
      ? `${prefix && `${prefix}:`}${local}`
      : qualified(prefix, local, element.namespaceOf(attribute), true);
    attributes += ` ${written}="${escapeValue(value)}"`;
    // A value may be a name too, as in xsi:type="a:Home".
    const named = attribute.uri === XMLNS_NAMESPACE ? undefined : /^([\w.-]+):[\w.-]+$/.exec(value)?.[1];
    const inherited = named && inScope(named) === undefined ? element.lookUp(named) : undefined;
    if (named && inherited) declare(named, inherited);
  }
  return { name, attributes: declarations + attributes, scope: own.size === 0 ? outer : new Map([...outer, ...own]) };
}
