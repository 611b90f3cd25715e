// Gives names their namespaces. saxes can too, but it makes a table for every element and searches them all for every
// name, which takes a third of its time.
import { isReserved, XML_NAMESPACE, XMLNS_NAMESPACE, type Attribute, type Name } from "./names.js";

export interface WrittenAttribute {
  readonly name: string;
  readonly value: string;
}

const NO_ATTRIBUTES: readonly Attribute[] = [];

export class Namespaces {
  private readonly bound = new Map([["xml", XML_NAMESPACE]]);
  private defaultUri = "";
  /** What each declaration in force hides, with the depth of its element. */
  private readonly hidden: { depth: number; prefix: string; uri: string }[] = [];

  constructor(private readonly fail: (reason: string) => Error) {}

  /** Takes in a start tag's declarations, and gives all its attributes. */
  enter(written: readonly WrittenAttribute[] | undefined, depth: number): readonly Attribute[] {
    if (!written) return NO_ATTRIBUTES;
    for (const { name, value } of written)
      if (name === "xmlns" || name.startsWith("xmlns:")) this.declare(name.slice("xmlns:".length), value, depth);
    let seen: Set<string> | undefined;
    return written.map(({ name, value }) => {
      if (!name.includes(":")) return { prefix: "", local: name, uri: name === "xmlns" ? XMLNS_NAMESPACE : "", value };
      const { prefix, local, uri } = this.prefixed(name);
      seen ??= new Set();
      if (seen.size === seen.add(`{${uri}}${local}`).size) throw this.fail(`The attribute '${name}' is given twice.`);
      return { prefix, local, uri, value };
    });
  }

  leave(depth: number): void {
    while (this.hidden.length > 0 && this.hidden[this.hidden.length - 1]!.depth === depth) {
      const { prefix, uri } = this.hidden.pop()!;
      this.bind(prefix, uri);
    }
  }

  nameOfElement(name: string): Name {
    if (!name.includes(":")) return { prefix: "", local: name, uri: this.defaultUri };
    if (name.startsWith("xmlns:")) throw this.fail("An element cannot have the prefix 'xmlns'.");
    return this.prefixed(name);
  }

  private prefixed(name: string): Name {
    const colon = name.indexOf(":");
    const prefix = name.slice(0, colon);
    const local = name.slice(colon + 1);
    if (prefix === "" || !/^[^:\d.-][^:]*$/.test(local))
      throw this.fail(`'${name}' is not a prefix, a colon and a name.`);
    const uri = prefix === "xmlns" ? XMLNS_NAMESPACE : this.bound.get(prefix);
    if (!uri) throw this.fail(`The prefix of '${name}' is not declared. It needs an attribute 'xmlns:${prefix}'.`);
    return { prefix, local, uri };
  }

  private declare(prefix: string, uri: string, depth: number): void {
    if (isReserved(prefix, uri)) throw this.fail("The prefixes 'xml' and 'xmlns' and their namespaces are reserved.");
    this.hidden.push({ depth, prefix, uri: prefix === "" ? this.defaultUri : (this.bound.get(prefix) ?? "") });
    this.bind(prefix, uri);
  }

  private bind(prefix: string, uri: string): void {
    if (prefix === "") this.defaultUri = uri;
    else if (uri === "") this.bound.delete(prefix);
    else this.bound.set(prefix, uri);
  }
}
