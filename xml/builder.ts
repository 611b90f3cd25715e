// Turns the events of saxes into elements: a whole document, or only the elements that are asked for.
import { SaxesParser } from "saxes";
import { latin1, type Decoding } from "../files/decoding.js";
import { XmlDocument } from "./document.js";
import { XmlElement, type XmlNode } from "./element.js";
import { Entities } from "./entities.js";
import { XmlError } from "./errors.js";
import { MAX_DEPTH, MAX_ELEMENT_LENGTH, MAX_TOKEN_LENGTH } from "./limits.js";
import { Namespaces, type WrittenAttribute } from "./namespaces.js";

export function decodingOf(file: string | undefined): Decoding {
  return {
    encodingOf(head) {
      const declared = /^\s*<\?xml[^>]*?\sencoding\s*=\s*["']([^"']+)/.exec(latin1(head))?.[1];
      // A declaration that can be read as single bytes is not in UTF-16, whatever .NET's StringWriter made it say.
      return /^utf-?16/i.test(declared ?? "") ? undefined : declared;
    },
    mayBeWindows: false,
    advice: `Save the file as UTF-8, or declare its encoding, as in <?xml version="1.0" encoding="windows-1252"?>.`,
    fail: (reason, line) => new XmlError(file, reason, line),
  };
}

/** saxes adds each handler as a property, and past a few the engine slows every access. A subclass has room for them. */
class Parser extends SaxesParser<{ xmlns: false }> {
  constructor(private readonly failure: (reason: string) => Error) {
    super({ xmlns: false });
  }

  override fail(message: string): never {
    throw this.failure(message);
  }
}

export class Builder {
  /** The elements that were asked for and are complete, in the document's order. */
  private found: XmlElement[] = [];
  private readonly parser = new Parser((message) => this.fail(this.explain(message)));
  private readonly namespaces = new Namespaces((reason) => this.fail(reason));
  private current: XmlElement | undefined;
  private root: XmlElement | undefined;
  private lastClosed: XmlElement | undefined;
  /** Of the start tag that is being read. */
  private attributes: WrittenAttribute[] | undefined;
  private depth = 0;
  private before = "";
  private after = "";
  /** The outermost open element that is being kept, where it started, and how many were found before it. */
  private kept: XmlElement | undefined;
  private keptFrom = 0;
  private keptCount = 0;
  private lastEventAt = 0;
  private written = 0;

  /** Without `isWanted`, the whole document is kept. */
  constructor(
    private readonly file: string | undefined,
    private readonly isWanted?: (element: XmlElement, depth: number) => boolean,
  ) {
    const { parser } = this;
    const entities = new Entities((reason) => this.fail(reason));
    parser.ENTITIES = new Proxy({}, { get: (_, name: string) => entities.textOf(name, parser.position) });
    parser.on("attribute", (attribute) => (this.attributes ??= []).push(attribute));
    parser.on("opentag", (tag) => this.open(tag.name));
    parser.on("closetag", () => this.close());
    parser.on("text", (text) => this.text(text));
    parser.on("cdata", (text) => this.text(text));
    parser.on("comment", (text) => this.verbatim(`<!--${text}-->`));
    parser.on("processinginstruction", ({ target, body }) => this.verbatim(`<?${target}${body && ` ${body}`}?>`));
    parser.on("doctype", (text) => {
      entities.declare(text);
      this.verbatim(`<!DOCTYPE${text}>`);
    });
  }

  write(text: string): void {
    this.parser.write(text);
    this.written += text.length;
    if (this.written - this.lastEventAt > MAX_TOKEN_LENGTH)
      throw this.fail("A text, tag or comment is longer than the limit of 64 MB.");
    if (this.isWanted && this.kept && this.written - this.keptFrom > MAX_ELEMENT_LENGTH)
      throw this.fail(`<${this.kept.name}> is longer than the limit of 256 MB. Read the elements inside it instead.`);
  }

  end(): XmlDocument {
    const { version, encoding, standalone } = this.parser.xmlDecl;
    this.parser.close();
    // The markup is a string, which is saved as UTF-8 whatever it was read from.
    const name = /^utf-8$/i.test(encoding ?? "") ? encoding : "UTF-8";
    const declaration = `<?xml version="${version}"${encoding ? ` encoding="${name}"` : ""}${standalone ? ` standalone="${standalone}"` : ""}?>`;
    return new XmlDocument((version ? declaration : "") + this.before, this.root!, this.after);
  }

  /** Hands over what is complete. What is inside an open element waits for it, to keep the document's order. */
  take(): XmlElement[] {
    const complete = this.found;
    this.found = complete.splice(this.kept ? this.keptCount : complete.length);
    this.keptCount = 0;
    return complete;
  }

  private open(name: string): void {
    if (++this.depth > MAX_DEPTH) throw this.fail("Elements nest beyond the limit of 1,000 levels of depth.");
    this.lastEventAt = this.written;
    const attributes = this.namespaces.enter(this.attributes, this.depth);
    const element = new XmlElement(this.namespaces.nameOfElement(name), attributes, this.current);
    this.attributes = undefined;
    if (this.kept) this.append(element);
    this.root ??= element;
    this.current = element;
    if (this.isWanted ? this.isWanted(element, this.depth) : this.depth === 1) {
      if (!this.kept) [this.kept, this.keptFrom, this.keptCount] = [element, this.written, this.found.length];
      this.found.push(element);
    }
  }

  private close(): void {
    this.namespaces.leave(this.depth--);
    this.lastEventAt = this.written;
    this.lastClosed = this.current;
    if (this.current === this.kept) this.kept = undefined;
    this.current = this.current!.parent;
  }

  private text(text: string): void {
    this.lastEventAt = this.written;
    if (this.kept) this.append(text);
    else this.outside(text);
  }

  private verbatim(markup: string): void {
    this.lastEventAt = this.written;
    if (this.kept) this.append({ markup });
    else this.outside(markup);
  }

  private append(node: XmlNode): void {
    const parent = this.current!;
    // Most elements hold one text, and a first `push` makes room for seventeen.
    if (parent.nodes.length === 0) parent.nodes = [node];
    else parent.nodes.push(node);
  }

  private outside(markup: string): void {
    if (this.isWanted) return;
    if (this.root) this.after += markup;
    else this.before += markup;
  }

  private explain(message: string): string {
    if (message === "document must contain a root element.") return "There is no root element: the document is empty.";
    if (message.startsWith("unclosed tag"))
      return `The document ends before <${this.current?.name}> is closed. Is it cut short, or has it a bare &?`;
    if (message !== "unexpected close tag.")
      return message.replace(/^./, (first) => first.toUpperCase()).replace(/\.?$/, ".");
    // saxes has reported the element as closed, but it is not whole.
    const index = this.found.indexOf(this.lastClosed!);
    if (index >= 0 && !this.kept) this.found.length = index;
    return `The end tag does not match <${this.lastClosed?.name}>, which is still open.`;
  }

  private fail(reason: string): Error {
    return new XmlError(this.file, reason, this.parser.line, this.parser.column);
  }
}
