import { prefixDeclaredBy, XmlElement, type XmlNode } from "./element.js";
import { isReserved, XML_NAMESPACE, XMLNS_NAMESPACE } from "./names.js";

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
  const pending: [XmlNode, written: Scope, meant: Scope][] = [[top, OUTERMOST, new Map()]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, outer, meantOutside] = next;
    if (typeof node === "string") markup += escapeText(node);
    else if (!(node instanceof XmlElement)) markup += node.markup;
    else {
      const meant = meantInside(node, meantOutside);
      const uri = meant.get(node.prefix) ?? top.lookUp(node.prefix) ?? "";
      const { name, attributes, scope } = startTagOf(node, uri, outer);
      markup += `<${name}${attributes}${node.nodes.length === 0 ? "/>" : ">"}`;
      if (node.nodes.length > 0) pending.push([{ markup: `</${name}>` }, scope, meant]);
      for (let index = node.nodes.length - 1; index >= 0; index--) pending.push([node.nodes[index]!, scope, meant]);
    }
  }
  return markup;
}

/** What `lookUp` finds, without its walk up the tree. The markup's scope differs where it had to use another prefix. */
function meantInside(element: XmlElement, outer: Scope): Scope {
  const changes: [prefix: string, uri: string][] = [];
  for (const attribute of element.attributeList) {
    const prefix = prefixDeclaredBy(attribute);
    if (prefix !== undefined) changes.push([prefix, attribute.value]);
  }
  if (element.uri !== undefined) changes.push([element.prefix, element.uri]);
  return changes.every(([prefix, uri]) => outer.get(prefix) === uri) ? outer : new Map([...outer, ...changes]);
}

function startTagOf(
  element: XmlElement,
  namespace: string,
  outer: Scope,
): { name: string; attributes: string; scope: Scope } {
  const own = new Map<string, string>();
  for (const attribute of element.attributeList) {
    const prefix = prefixDeclaredBy(attribute);
    if (prefix === undefined) continue;
    if (isReserved(prefix, attribute.value))
      throw new TypeError(`XML does not allow xmlns${prefix && `:${prefix}`}="${attribute.value}".`);
    own.set(prefix, attribute.value);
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

  const name = qualified(element.prefix, element.name, namespace, false);
  let attributes = "";
  let seen: Set<string> | undefined;
  for (const attribute of element.attributeList) {
    const { prefix, local, value } = attribute;
    const isAsWritten = attribute.uri === XMLNS_NAMESPACE || (prefix === "" && attribute.uri === "");
    const written = isAsWritten
      ? `${prefix && `${prefix}:`}${local}`
      : qualified(prefix, local, element.namespaceOf(attribute), true);
    // `g:id` and `{uri}id` turn out to be one attribute only where the element is put.
    if (!isAsWritten && (seen ??= new Set()).size === seen.add(`{${element.namespaceOf(attribute)}}${local}`).size)
      throw new TypeError(`<${name}> has the attribute '${written}' twice.`);
    attributes += ` ${written}="${escapeValue(value)}"`;
    // A value may be a name too, as in xsi:type="a:Home".
    const named = attribute.uri === XMLNS_NAMESPACE ? undefined : /^([\w.-]+):[\w.-]+$/.exec(value)?.[1];
    const inherited = named && inScope(named) === undefined ? element.lookUp(named) : undefined;
    if (named && inherited) declare(named, inherited);
  }
  return { name, attributes: declarations + attributes, scope: own.size === 0 ? outer : new Map([...outer, ...own]) };
}
