// What a file imports, renames and exports, as far as is needed to follow a tag back to the package.
import { readReference, reads, type Reference } from "./references.js";
import type { Token } from "./scanner.js";

/** A variable that is another name for a reference. */
export interface Alias {
  readonly name: string;
  /** Where its name is declared. */
  readonly at: number;
  readonly topLevel: boolean;
  readonly reference: Reference;
}

export interface ModuleLinks {
  readonly aliases: readonly Alias[];
  readonly exports: ReadonlyMap<string, Reference>;
  /** The values whose every property is exported: `export *`, `module.exports = …`. */
  readonly spreadExports: readonly Reference[];
  /** The top-level names that cannot be assigned to. */
  readonly constants: ReadonlySet<string>;
}

/** `a as b` in an import or export list, or `a: b` in a pattern or an object. */
interface Pair {
  readonly left: Token;
  readonly right: Token;
}

const LINKING_WORDS = new Set("class const enum export exports function import let module var".split(" "));

export function readModuleLinks(tokens: readonly Token[]): ModuleLinks {
  const reader = new LinkReader(tokens);
  tokens.forEach((token, index) => {
    if (token.kind === "word" && LINKING_WORDS.has(token.text) && !reads(tokens, index - 1, "."))
      reader.readStatement(token.text, index + 1);
  });
  return reader;
}

const local = ({ text, start }: Token): Reference => ({ root: { name: text, at: start }, path: [] });
const member = ({ root, path }: Reference, name: string): Reference => ({ root, path: [...path, name] });

class LinkReader implements ModuleLinks {
  readonly aliases: Alias[] = [];
  readonly exports = new Map<string, Reference>();
  readonly spreadExports: Reference[] = [];
  readonly constants = new Set<string>();

  constructor(private readonly tokens: readonly Token[]) {}

  readStatement(word: string, next: number): void {
    if (word === "import") this.readImport(next);
    else if (word === "export") this.readExport(next);
    else if (word === "exports") this.readCommonExport(next);
    else if (word === "module" && this.reads(next, ".", "exports")) this.readCommonExport(next + 2);
    else if (word === "const" || word === "let" || word === "var") this.readDeclarators(next);
    if (word === "const" || word === "function" || word === "class" || word === "enum") {
      const name = this.tokens[next + Number(this.reads(next, "*"))];
      if (name?.kind !== "word" || name.depth > 0) return;
      this.constants.add(name.text);
      if (this.isExported(next - 1)) this.exports.set(name.text, local(name));
    }
  }

  private reads(index: number, ...texts: string[]): boolean {
    return reads(this.tokens, index, ...texts);
  }

  private isExported(keyword: number): boolean {
    const hasModifier = this.reads(keyword - 1, "declare") || this.reads(keyword - 1, "async");
    return this.reads(keyword - 1 - Number(hasModifier), "export");
  }

  private addAlias(name: Token, reference: Reference, topLevel: boolean): void {
    this.aliases.push({ name: name.text, at: name.start, topLevel, reference });
  }

  private moduleAt(from: number): Reference | undefined {
    const specifier = this.tokens[from + 1];
    if (!this.reads(from, "from") || specifier?.kind !== "string") return undefined;
    return { root: { module: specifier.text }, path: [] };
  }

  /** The simple entries of the list that opens at `index`, and the index after its closing brace. */
  private readPairs(index: number, separator: string): { pairs: Pair[]; next: number } {
    const { tokens } = this;
    const { depth } = tokens[index]!;
    const pairs: Pair[] = [];
    let at = index + 1;
    for (let entry = at; at < tokens.length; at++) {
      const isEnd = tokens[at]!.depth === depth;
      if (!isEnd && !(this.reads(at, ",") && tokens[at]!.depth === depth + 1)) continue;
      if (at - entry === 1 || (at - entry === 3 && this.reads(entry + 1, separator)))
        pairs.push({ left: tokens[entry]!, right: tokens[at - 1]! });
      if (isEnd) break;
      entry = at + 1;
    }
    return { pairs, next: at + 1 };
  }

  /** A reference that is a whole initializer, not the start of a longer expression. */
  private readValue(index: number): { reference: Reference; next: number } | undefined {
    const read = readReference(this.tokens, index);
    const after = read && this.tokens[read.next];
    return !after || after.kind === "word" || [";", ",", "}"].includes(after.text) ? read : undefined;
  }

  private readImport(index: number): void {
    const { tokens } = this;
    if (this.reads(index + 1, "=")) return this.readDeclarators(index);
    if (this.reads(index, "(")) return this.readLoaded(index);
    const names: [Token, string | undefined][] = [];
    let at = index;
    if (tokens[at]?.kind === "word") {
      names.push([tokens[at]!, "default"]);
      at += this.reads(at + 1, ",") ? 2 : 1;
    }
    if (this.reads(at, "*", "as") && tokens[at + 2]) {
      names.push([tokens[at + 2]!, undefined]);
      at += 3;
    } else if (this.reads(at, "{")) {
      const { pairs, next } = this.readPairs(at, "as");
      for (const { left, right } of pairs) names.push([right, left.text]);
      at = next;
    }
    const module = this.moduleAt(at);
    if (module) for (const [name, key] of names) this.addAlias(name, key ? member(module, key) : module, true);
  }

  /** The parameter of the callback in `import("module").then(…)`. */
  private readLoaded(index: number): void {
    const { tokens } = this;
    const specifier = tokens[index + 1];
    if (specifier?.kind !== "string" || !this.reads(index + 2, ")", ".", "then", "(")) return;
    let at = index + 6;
    if (this.reads(at, "async")) at++;
    if (this.reads(at, "function")) at += this.reads(at + 1, "(") ? 1 : 2;
    const isEnclosed = this.reads(at, "(");
    if (isEnclosed) at++;
    const module: Reference = { root: { module: specifier.text }, path: [] };
    if (isEnclosed && this.reads(at, "{")) {
      for (const { left, right } of this.readPairs(at, ":").pairs)
        this.addAlias(right, member(module, left.text), false);
    } else if (tokens[at]?.kind === "word" && (isEnclosed || this.reads(at + 1, "=>")))
      this.addAlias(tokens[at]!, module, false);
  }

  private readExport(index: number): void {
    if (this.reads(index, "*")) {
      const name = this.reads(index + 1, "as") ? this.tokens[index + 2] : undefined;
      const module = this.moduleAt(index + (name ? 3 : 1));
      if (module && name) this.exports.set(name.text, module);
      else if (module) this.spreadExports.push(module);
    } else if (this.reads(index, "{")) {
      const { pairs, next } = this.readPairs(index, "as");
      const module = this.moduleAt(next);
      for (const { left, right } of pairs)
        this.exports.set(right.text, module ? member(module, left.text) : local(left));
    } else if (this.reads(index, "default")) {
      const value = this.readValue(index + 1);
      if (value) this.exports.set("default", value.reference);
    } else this.readCommonExport(index);
  }

  /** Reads what follows `exports`. */
  private readCommonExport(index: number): void {
    if (this.reads(index, "=", "{")) {
      for (const { left, right } of this.readPairs(index + 1, ":").pairs) this.exports.set(left.text, local(right));
    } else if (this.reads(index, "=")) {
      const value = this.readValue(index + 1);
      if (value) this.spreadExports.push(value.reference);
    } else if (this.reads(index, ".") && this.reads(index + 2, "=")) {
      const value = this.readValue(index + 3);
      if (value) this.exports.set(this.tokens[index + 1]!.text, value.reference);
    }
  }

  private readDeclarators(first: number): void {
    for (let index = first; index < this.tokens.length;) {
      const target = this.tokens[index]!;
      const pattern = this.reads(index, "{") ? this.readPairs(index, ":") : undefined;
      const equals = pattern?.next ?? index + 1;
      // A declaration file writes `const q = linq` as `const q: typeof linq`.
      const start = this.reads(equals, "=") ? equals + 1 : this.reads(equals, ":", "typeof") ? equals + 2 : -1;
      const value = this.readValue(start);
      if (!value) return;
      const declared: [Token, Reference][] = pattern
        ? pattern.pairs.map(({ left, right }) => [right, member(value.reference, left.text)])
        : [[target, value.reference]];
      for (const [name, reference] of declared) {
        this.addAlias(name, reference, target.depth === 0);
        if (this.isExported(first - 1)) this.exports.set(name.text, local(name));
      }
      if (!this.reads(value.next, ",")) return;
      index = value.next + 1;
    }
  }
}
