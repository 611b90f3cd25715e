import { from, type Query } from "../runtime/index.js";
import { ATTRIBUTE_NAMES, flatten, textOf, type XmlContent, type XmlValue } from "./content.js";
import { hasName, parseName, XMLNS_NAMESPACE, type Attribute, type Name } from "./names.js";
import { markupOf } from "./write.js";

/** A comment, an instruction or a DOCTYPE, which is written again as it was read. */
export interface Verbatim {
  readonly markup: string;
}

export type XmlNode = XmlElement | string | Verbatim;

export interface XmlAttribute {
  readonly name: string;
  readonly namespace: string;
  readonly value: string;
}

/**
 * An element, with all that is inside it. A name such as `"Zip"` matches in any namespace, and `"{uri}Zip"` in one.
 * `String(element)` is its markup.
 */
export class XmlElement {
  /** The local name, without a prefix. */
  declare readonly name: string;
  /** The element that it is in. A root has none. */
  declare readonly parent: XmlElement | undefined;
  /** @internal */
  declare prefix: string;
  /** @internal Left open by `xml("Zip")` and `xml("a:Zip")`, which take what is declared where they stand. */
  declare uri: string | undefined;
  /** @internal With the declarations of namespaces. It is replaced and never changed, so elements can share one. */
  declare attributeList: readonly Attribute[];
  /** @internal */
  declare nodes: XmlNode[];

  /** @internal */
  constructor(
    name: Omit<Name, "uri"> & { uri: string | undefined },
    attributes: readonly Attribute[],
    parent?: XmlElement,
  ) {
    this.name = name.local;
    this.parent = parent;
    this.prefix = name.prefix;
    this.uri = name.uri;
    this.attributeList = attributes;
    this.nodes = [];
  }

  /** The namespace's URI, or `""` for none. */
  get namespace(): string {
    return this.uri ?? this.lookUp(this.prefix) ?? "";
  }

  /** All the text inside it, at any depth. Setting it replaces everything inside. */
  get value(): string {
    const first = this.nodes[0];
    if (this.nodes.length === 1 && typeof first === "string") return first;
    if (first === undefined) return "";
    let text = "";
    for (const node of walk(this)) if (typeof node === "string") text += node;
    return text;
  }

  set value(value: XmlValue) {
    const text = textOf(value);
    for (const node of this.nodes) if (node instanceof XmlElement) node.detach();
    this.nodes = text ? [text] : [];
  }

  /** An attribute's value. Of several with one local name, the one in no namespace comes first. */
  attribute(name: string): string | undefined {
    return this.findAttribute(name)?.value;
  }

  /** Its attributes, without the declarations of namespaces. */
  attributes(): Query<XmlAttribute> {
    return lazily(() =>
      this.attributeList
        .filter(({ uri }) => uri !== XMLNS_NAMESPACE)
        .map((attribute) => {
          const { prefix, local, value } = attribute;
          const namespace = this.namespaceOf(attribute);
          const shown = { name: local, namespace, value };
          ATTRIBUTE_NAMES.set(shown, (namespace && `{${namespace}}`) + (prefix && `${prefix}:`) + local);
          return shown;
        }),
    );
  }

  /** The first child with this name. */
  element(name: string): XmlElement | undefined {
    for (const node of this.nodes) if (isNamed(node, name)) return node;
    return undefined;
  }

  /** Its children, or those with this name. */
  elements(name?: string): Query<XmlElement> {
    return lazily(() => this.nodes.filter((node) => isNamed(node, name)));
  }

  /** The elements inside it at any depth, in the document's order. */
  descendants(name?: string): Query<XmlElement> {
    return lazily(() => named(walk(this), name));
  }

  /** The elements that it is in, nearest first. */
  ancestors(name?: string): Query<XmlElement> {
    return lazily(() => named(lineageOf(this.parent), name));
  }

  /** Sets an attribute, or with `null` or `undefined` removes it. */
  setAttribute(name: string, value: XmlValue): this {
    return this.replaceAttribute(this.findAttribute(name), name, value);
  }

  /** Adds content at the end, as `xml()` takes it. An element that already has a parent is copied. */
  add(...content: XmlContent[]): this {
    // All of it is read first, since it may be a query over this element.
    for (const item of flatten(content)) {
      if (typeof item === "string") this.nodes.push(item);
      else if (item instanceof XmlElement) this.nodes.push(this.adopt(item));
      else {
        const { prefix, local, uri = "" } = parseName(item.name);
        const isSame = (old: Attribute): boolean =>
          old.local === local && (uri ? old.uri === uri : old.prefix === prefix && (prefix !== "" || old.uri === ""));
        this.replaceAttribute(this.attributeList.find(isSame), item.name, item.value);
      }
    }
    return this;
  }

  /** Takes it out of its parent. */
  remove(): void {
    const siblings = this.parent?.nodes;
    if (!siblings) throw new TypeError(`<${this.name}> has no parent to be removed from.`);
    const index = siblings.indexOf(this);
    if (index >= 0) siblings.splice(index, 1);
    this.detach();
  }

  toString(): string {
    return markupOf(this);
  }

  toJSON(): string {
    return markupOf(this);
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return markupOf(this);
  }

  /** @internal The namespace that a prefix has here. */
  lookUp(prefix: string): string | undefined {
    for (const element of lineageOf(this)) {
      const declared = element.attributeList.find((attribute) => prefixDeclaredBy(attribute) === prefix);
      if (element.prefix === prefix && element.uri !== undefined) return element.uri;
      if (declared) return declared.value;
    }
    return undefined;
  }

  /** @internal */
  namespaceOf({ prefix, uri }: Attribute): string {
    return uri || (prefix && this.lookUp(prefix)) || "";
  }

  private findAttribute(name: string): Attribute | undefined {
    let found: Attribute | undefined;
    for (const attribute of this.attributeList) {
      const { local, prefix, uri } = attribute;
      if (local === name && prefix === "" && (uri === "" || name === "xmlns")) return attribute;
      if (!(uri === XMLNS_NAMESPACE && local === name) && hasName(local, this.namespaceOf(attribute), prefix, name))
        found ??= attribute;
    }
    return found;
  }

  private replaceAttribute(old: Attribute | undefined, name: string, value: XmlValue): this {
    const { prefix, local, uri = "" } = old ?? parseName(name);
    const added = value === null || value === undefined ? [] : [{ prefix, local, uri, value: textOf(value) }];
    this.attributeList = old
      ? this.attributeList.flatMap((attribute) => (attribute === old ? added : attribute))
      : [...this.attributeList, ...added];
    return this;
  }

  private adopt(element: XmlElement): XmlElement {
    const isTaken = element.parent !== undefined || ROOTS.has(element) || [...lineageOf(this)].includes(element);
    return Object.assign(isTaken ? element.copy() : element, { parent: this });
  }

  private copy(): XmlElement {
    const bare = (element: XmlElement, parent?: XmlElement): XmlElement =>
      new XmlElement({ prefix: element.prefix, local: element.name, uri: element.uri }, element.attributeList, parent);
    const top = bare(this, this.parent);
    top.detach();
    const pending: [from: XmlElement, to: XmlElement][] = [[this, top]];
    for (const [original, copy] of pending) {
      copy.nodes = original.nodes.map((node) => {
        if (!(node instanceof XmlElement)) return node;
        const child = bare(node, copy);
        pending.push([node, child]);
        return child;
      });
    }
    return top;
  }

  /** Leaves its parent, and keeps the namespaces that it had there. */
  private detach(): void {
    if (this.uri === undefined) this.uri = this.lookUp(this.prefix);
    Object.assign(this, { parent: undefined });
  }
}

/** The roots of documents, which are taken although they have no parent. */
export const ROOTS = new WeakSet<XmlElement>();

/** `""` for the default namespace, and `undefined` for an attribute that declares none. */
export function prefixDeclaredBy({ uri, prefix, local }: Attribute): string | undefined {
  return uri === XMLNS_NAMESPACE ? prefix && local : undefined;
}

export function lazily<T>(rows: () => Iterable<T>): Query<T> {
  return from({ [Symbol.iterator]: () => rows()[Symbol.iterator]() });
}

export function isNamed(node: XmlNode, name: string | undefined): node is XmlElement {
  if (!(node instanceof XmlElement)) return false;
  if (name === undefined) return true;
  const before = name.length - node.name.length - 1;
  if (before < 0) return before === -1 && name === node.name;
  return (name[before] === "}" || name[before] === ":") && hasName(node.name, node.namespace, node.prefix, name);
}

function* named(nodes: Iterable<XmlNode>, name: string | undefined): Generator<XmlElement> {
  for (const node of nodes) if (isNamed(node, name)) yield node;
}

function* lineageOf(first: XmlElement | undefined): Generator<XmlElement> {
  for (let element = first; element; element = element.parent) yield element;
}

/** Every node inside. It takes an element's children when it reaches them, so a loop may remove the one that it is at. */
function* walk(top: XmlElement): Generator<XmlNode> {
  const pending = [...top.nodes].reverse();
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    yield node;
    if (node instanceof XmlElement)
      for (let index = node.nodes.length - 1; index >= 0; index--) pending.push(node.nodes[index]!);
  }
}
