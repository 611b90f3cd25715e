// The entities that a document declares in its own DOCTYPE, which saxes leaves to its caller.
import { EXPANSION_RATIO, MAX_ENTITY_DEPTH, MAX_EXPANSION } from "./limits.js";
import { NOT_A_CHARACTER } from "./names.js";

const PREDEFINED = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));
/** Comments, instructions and literals are matched so that a declaration inside one is passed over. */
const DECLARATION =
  /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|<!ENTITY\s+([^\s%"'<>]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)|"[^"]*"|'[^']*'/g;
const CHARACTER = /&#(x[\da-fA-F]+|\d+);/g;
const REFERENCE = /&([^&;\s]+);/g;

export class Entities {
  /** An external entity has no text. */
  private readonly declared = new Map<string, string | undefined>();
  private readonly expanded = new Map<string, string>();
  private total = 0;

  constructor(private readonly fail: (reason: string) => Error) {}

  declare(doctype: string): void {
    for (const [, name, double, single] of doctype.matchAll(DECLARATION))
      if (name !== undefined && !this.declared.has(name)) this.declared.set(name, double ?? single);
  }

  /** The text for a reference that stands `position` characters into the document. */
  textOf(name: string, position: number): string {
    const predefined = PREDEFINED.get(name);
    if (predefined) return predefined;
    const text = this.expand(name, []);
    this.spend(text.length, position);
    return text;
  }

  private spend(length: number, position: number): void {
    this.total += length;
    if (this.total > MAX_EXPANSION + position * EXPANSION_RATIO)
      throw this.fail(`Entities expand beyond the limit of ${EXPANSION_RATIO} times the document's length.`);
  }

  private expand(name: string, within: readonly string[]): string {
    const known = PREDEFINED.get(name) ?? this.expanded.get(name);
    if (known !== undefined) return known;
    if (name.startsWith("#")) return this.character(name.slice(1));
    if (!this.declared.has(name)) {
      const reason = /^[^\s<&]{1,60}$/.test(name)
        ? `The entity &${name}; is not declared in this document.`
        : "An & starts no entity.";
      throw this.fail(
        `${reason} Write an ampersand as &amp;, and another character as itself or by number, like &#160;.`,
      );
    }
    const literal = this.declared.get(name);
    if (literal === undefined)
      throw this.fail(`The entity &${name}; is external, and external entities are never read.`);
    if (within.includes(name)) throw this.fail(`The entity &${name}; refers to itself.`);
    if (within.length === MAX_ENTITY_DEPTH)
      throw this.fail(`Entities nest beyond the limit of ${MAX_ENTITY_DEPTH} levels.`);

    // Characters are replaced where an entity is declared, and the result is parsed where it is used.
    const replacement = literal.replace(CHARACTER, (_, number: string) => this.character(number));
    if (replacement.includes("<"))
      throw this.fail(`The entity &${name}; holds markup, and only entities of text are expanded.`);
    let length = 0;
    const grow = (by: number): void => {
      if ((length += by) > MAX_EXPANSION)
        throw this.fail(`The entity &${within[0] ?? name}; expands beyond the limit of 1,000,000 characters.`);
    };
    grow(replacement.replace(REFERENCE, "").length);
    const text = replacement.replace(REFERENCE, (_, inner: string) => {
      const part = this.expand(inner, [...within, name]);
      grow(part.length);
      return part;
    });
    this.expanded.set(name, text);
    return text;
  }

  private character(number: string): string {
    const code = Number(number.startsWith("x") ? `0${number}` : number);
    if (!(code <= 0x10ffff) || NOT_A_CHARACTER.test(String.fromCodePoint(code)))
      throw this.fail(`&#${number}; is not a character that XML allows.`);
    return String.fromCodePoint(code);
  }
}
